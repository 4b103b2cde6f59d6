"""Translates a finished English sentence into the active language, by matching it against the catalogue's patterns."""

import re
from functools import cache

from django.utils.translation import get_language

from ops.language.catalogue import TRANSLATED, patterns

_BLANK = re.compile(r"\{(\w+)\}")


@cache
def _shapes(language: str) -> list[tuple[re.Pattern[str], list[str], str]]:
    """The pattern with the most words of its own is the most specific, and comes first."""
    entries = sorted(patterns(language), key=lambda entry: -len(_BLANK.sub("", entry.msgid)))
    split = [(_BLANK.split(entry.msgid), entry.msgstr) for entry in entries]
    return [(re.compile("(.+?)".join(map(re.escape, parts[::2])), re.S), parts[1::2], text) for parts, text in split]


def sentence(text: str) -> str:
    """What matches no pattern stays in English."""
    language = get_language()
    for shape, names, translation in _shapes(language) if language in TRANSLATED else ():
        if found := shape.fullmatch(text):
            return translation.format_map(dict(zip(names, found.groups(), strict=True)))
    return text
