"""A language's catalogue, as the script from which js/core/i18n.js reads it."""

import hashlib
import json
from functools import cache

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import etag, require_safe

from ops.language.catalogue import TRANSLATED, patterns, texts
from ops.people.guard import public


@cache
def _script(language: str) -> bytes:
    if language not in TRANSLATED:
        raise Http404(f"There is no catalogue for {language!r}.")
    marked = {entry.msgid_with_context: list(entry.msgstr_plural.values()) or entry.msgstr for entry in texts(language)}
    sentences = [
        (entry.msgid, entry.msgstr, entry.msgctxt == "part") for entry in patterns(language) if entry.translated()
    ]
    whole = json.dumps({"texts": marked, "sentences": sentences}, ensure_ascii=False)
    return f"globalThis.catalogue = {whole};".encode()


@require_safe
@public
@gzip_page
@cache_control(no_cache=True)
@etag(lambda request, language: hashlib.sha256(_script(language)).hexdigest()[:16])
def catalogue(request: HttpRequest, language: str) -> HttpResponse:
    return HttpResponse(_script(language), content_type="text/javascript; charset=utf-8")
