"""A language that nobody speaks: every text of the product in other letters, so that any Latin word stands out."""

import re
import string
from pathlib import Path

from ops.language import catalogue, locales

_LETTERS = "абцдефґгійклмнопщрстувшхиз"
_OTHER = str.maketrans(string.ascii_letters, _LETTERS + _LETTERS.upper())
_KEPT = re.compile(r"(\{\w+\}|%\(\w+\)\w|%[sd]|<[^<>]*>|&\w+;)")


def disguised(text: str) -> str:
    return "".join(bit if n % 2 else bit.translate(_OTHER) for n, bit in enumerate(_KEPT.split(text)))


def translate(data_folder: Path, locale: str) -> None:
    """Do what a translator does to the file that `blockpost catalogue` wrote."""
    path = locales.path_of(data_folder / "locale", locale)
    file = catalogue.read(path)
    file.metadata["Language-Team"] = disguised("Pseudo")
    for entry in file:
        if entry.msgid_plural:
            entry.msgstr_plural = {0: disguised(entry.msgid), 1: disguised(entry.msgid_plural)}
        else:
            entry.msgstr = entry.msgid if "H:i" in entry.msgid else disguised(entry.msgid)  # a date's format
    file.save(str(path))
