"""Django's JavaScript catalogue, from which js/core/i18n.js translates."""

import hashlib
from functools import cache

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import translation
from django.utils.translation.trans_real import DjangoTranslation
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import etag, require_safe
from django.views.i18n import JavaScriptCatalog

from ops.language.catalogue import lay_over
from ops.people.guard import public


@cache
def _script(language: str) -> bytes:
    if language not in dict(settings.LANGUAGES):
        raise Http404(f"There is no catalogue for {language!r}.")
    view = JavaScriptCatalog()
    view.translation = lay_over(DjangoTranslation(language, domain="blockpost"))  # without Django's own texts
    with translation.override(language):
        return view.render_to_response(view.get_context_data()).content


@require_safe
@public
@gzip_page
@cache_control(no_cache=True)
@etag(lambda request, language: hashlib.sha256(_script(language)).hexdigest()[:16])
def catalogue(request: HttpRequest, language: str) -> HttpResponse:
    return HttpResponse(_script(language), content_type="text/javascript; charset=utf-8")
