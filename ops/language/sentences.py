"""Translating finished English by matching it against patterns (docs/languages.md).

frontend/static/frontend/js/core/sentences.js does the same for scripts, and a browser test holds the two together.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from django.utils.translation import get_language

from ops.language.catalogue import TRANSLATED, patterns

BLANK = re.compile(r"\{([*#]?\w+)\}")
BETWEEN_SENTENCES = re.compile(r"((?<=[.?]) +|\n)")
_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)"
# A blank never ends inside brackets, and a name never runs on past a colon or into the next item of a list.
_FILLING = {"*": rf"((?:[^()]|{_BRACKETS})+?)", "#": r"(-?\d[\d.,e+]*)", "": rf"((?:[^();:]|[;:](?! )|{_BRACKETS})+?)"}
_ITEM = re.compile(rf"{_FILLING['*']}(, | and | or )(.+)", re.DOTALL)
_LONGEST = 3000  # characters of one sentence; matching takes more than linear time
_DEEPEST = 100  # items of one list


class _Pattern(NamedTuple):
    shape: str
    clue: str  # its longest words, which are quicker to look for
    blanks: list[str]
    translation: str
    is_part: bool


def sentence(text: object) -> str:
    """In the active language. Whatever matches no pattern stays in English."""
    language = (get_language() or "").partition("-")[0]
    english = "" if text is None else str(text)
    return _translator(language).text(english) if language in TRANSLATED else english


class _Translator:
    def __init__(self, language: str) -> None:
        # The pattern with the most words of its own is the most specific.
        entries = sorted(patterns(language), key=lambda entry: -len(BLANK.sub("", entry.msgid.removesuffix("."))))
        self._patterns = [_compile(entry.msgid, entry.msgstr, entry.msgctxt == "part") for entry in entries]
        self._phrase = lru_cache(maxsize=4000)(self._find_phrase)

    def text(self, text: str) -> str:
        pieces, done = BETWEEN_SENTENCES.split(text), []
        while pieces:
            size = self._span(pieces)
            whole = "".join(pieces[:size])
            done += [self._phrase(whole, False) or whole, *pieces[size : size + 1]]
            del pieces[: size + 1]
        return "".join(done)

    def _span(self, pieces: list[str]) -> int:
        """How many pieces the first sentence takes: a name such as St. Pölten has a full stop of its own."""
        if not all(self._phrase(piece, False) for piece in pieces[:3:2]):
            for size in range(3, min(len(pieces), 7) + 1, 2):
                if self._phrase("".join(pieces[:size]), False):
                    return size
        return 1

    def _find_phrase(self, text: str, inside: bool) -> str | None:
        body = text.removesuffix(".")
        if not body or len(body) > _LONGEST:
            return None
        found = self._match(body, inside)
        if found is None and (found := self._match(body[0].swapcase() + body[1:], inside)):
            found = (
                found if found[:2].isupper() else (str.upper if body[0].isupper() else str.lower)(found[0]) + found[1:]
            )
        found = found or self._heading(body, inside)
        return found and found + text[len(body) :]

    def _match(self, text: str, inside: bool) -> str | None:
        for pattern in self._patterns:
            if (
                pattern.clue in text
                and (inside or not pattern.is_part)
                and (found := _regex(pattern.shape).fullmatch(text))
            ):
                values = {
                    name: self._fill(name, value) for name, value in zip(pattern.blanks, found.groups(), strict=True)
                }
                return "".join(values[bit] if n % 2 else bit for n, bit in enumerate(BLANK.split(pattern.translation)))
        return None

    def _heading(self, text: str, inside: bool) -> str | None:
        """A finding and its cases, or a place and what is wrong there."""
        head, colon, rest = text.partition(": ")
        if not colon:
            return None
        if heading := self._phrase(head, inside):
            return f"{heading}: {self._part(rest)}"
        return (told := self._phrase(rest, False)) and f"{head}: {told}"

    def _fill(self, blank: str, value: str) -> str:
        if blank.startswith("#"):
            return value.translate(str.maketrans(".,", ",."))
        return "; ".join(map(self._part, value.split("; "))) if blank.startswith("*") else value

    def _part(self, text: str) -> str:
        """A phrase, or else a list of them."""
        done = []
        for _ in range(_DEEPEST):
            if (whole := self._phrase(text, True)) or not (item := _ITEM.fullmatch(text)):
                text = whole or text
                break
            first, joint, text = item.groups()
            done += [self._phrase(first, True) or first, self._phrase(joint, True) or joint]
        return "".join(done) + text


def _compile(english: str, translation: str, is_part: bool) -> _Pattern:
    bits = BLANK.split(english.removesuffix("."))
    shape = "".join(_FILLING.get(bit[0], _FILLING[""]) if n % 2 else re.escape(bit) for n, bit in enumerate(bits))
    return _Pattern(shape, max(bits[::2], key=len), bits[1::2], translation.removesuffix("."), is_part)


_regex = cache(re.compile)
_translator = cache(_Translator)
