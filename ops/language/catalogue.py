"""Gives Django the catalogues. A .po file is read as it is: nobody compiles it, and nothing can be stale."""

import logging
import re
from functools import cache
from gettext import GNUTranslations
from io import BytesIO
from pathlib import Path

import polib
from django.conf import settings
from django.utils.translation import trans_real

from ops.language import locales

log = logging.getLogger(__name__)
TWO_FORMS = "nplurals=2; plural=(n != 1);"
_BLANK = re.compile(r"\{\{|\}\}|(\{[^{}]*\}|[{}]|%\(\w+\)\w|%[sd]|</?\w+)")


def blanks(text: str) -> set[str]:
    return set(_BLANK.findall(text)) - {""}


def forms(entry: polib.POEntry) -> list[str]:
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def fits(entry: polib.POEntry) -> bool:
    """Whether the translation has the English's blanks. One form of a plural may do without some."""
    wanted, given = blanks(entry.msgid) | blanks(entry.msgid_plural), [blanks(form) for form in forms(entry)]
    return set().union(*given) == wanted


def read(path: Path) -> polib.POFile:
    """Raises OSError or ValueError."""
    return polib.pofile(path.read_text(encoding="utf-8-sig"), wrapwidth=0, encoding="utf-8")


def _compiled(path: Path) -> GNUTranslations:
    file, usable = read(path), polib.POFile()
    usable.metadata = {
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": file.metadata.get("Plural-Forms", TWO_FORMS),
    }
    for entry in file.translated_entries():
        if fits(entry):
            usable.append(entry)
        else:
            log.warning("%s: the translation of %r has other blanks, so it is not used.", path, entry.msgid)
    return GNUTranslations(BytesIO(usable.to_binary()))


@cache
def _catalogues(language: str) -> list[GNUTranslations]:
    """The strongest last. A damaged one must not keep a control room from starting."""
    found = []
    for path in reversed(locales.files(settings.LOCALE_PATHS).get(language, [])):
        try:
            found.append(_compiled(path))
        except (OSError, ValueError, IndexError) as error:
            log.error("%s is not a catalogue, so it is not used: %s", path, error)
    return found


def lay_over(translation: trans_real.DjangoTranslation) -> trans_real.DjangoTranslation:
    for catalogue in _catalogues(translation.language()):
        translation.merge(catalogue)
    return translation


def install() -> None:
    for language in locales.files(settings.LOCALE_PATHS):
        lay_over(trans_real.translation(language))
