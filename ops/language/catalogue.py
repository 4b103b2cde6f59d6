"""The translations: a folder of .po files for each language. They are read as they are, so none can be stale."""

from functools import cache
from gettext import GNUTranslations
from io import BytesIO
from pathlib import Path

import polib
from django.utils.translation import trans_real

TRANSLATED = ("es",)


@cache
def catalogues(language: str) -> dict[str, polib.POFile]:
    """By the file's name without its ending."""
    return {path.stem: polib.pofile(str(path)) for path in sorted((Path(__file__).parent / language).glob("*.po"))}


def patterns(language: str) -> list[polib.POEntry]:
    """For sentences that arrive finished, in English: the entries of the files named sentences*.po."""
    return [entry for name, file in catalogues(language).items() if name.startswith("sentences") for entry in file]


def texts(language: str) -> list[polib.POEntry]:
    """Those that the source marks."""
    files = catalogues(language).items()
    return [entry for name, file in files if not name.startswith("sentences") for entry in file.translated_entries()]


def install() -> None:
    """Lays them over Django's own."""
    for language in TRANSLATED:
        merged = polib.POFile()
        merged.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Plural-Forms": "nplurals=2; plural=(n != 1);"}
        merged.extend(texts(language))
        trans_real.translation(language).merge(GNUTranslations(BytesIO(merged.to_binary())))
