"""Finds the template and values of the finished English that release 0.1.0 stored.

stored.txt has what that release could say, one `context|pattern` on a line. In a pattern, {name} is kept as it is,
{#name} is a number, and {*name} is a phrase or a list of them. A line that starts with ~ is only ever such a phrase.
"""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from twin.kernel import texts
from twin.kernel.texts import Number, Sentence, changed, gather, joined, listed, say, say_as, verbatim

BLANK = re.compile(r"\{([*#]?\w+)\}")
BETWEEN_SENTENCES = re.compile(r"((?<=[.?]) +|\n)")
_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)"
# A blank never ends inside brackets, and a name never runs on past a colon or into the next item of a list.
_FILLING = {"*": rf"((?:[^()]|{_BRACKETS})+?)", "#": r"(-?\d[\d.,e+]*)", "": rf"((?:[^();:]|[;:](?! )|{_BRACKETS})+?)"}
_ITEM = re.compile(rf"{_FILLING['*']}(, | and | or )(.+)", re.DOTALL)
_LONGEST = 3000  # characters of one sentence; matching takes more than linear time
_DEEPEST = 100  # items of one list


class Pattern(NamedTuple):
    english: str
    context: str
    is_part: bool
    template: str
    clue: str  # its longest words, which are quicker to look for


@cache
def patterns() -> list[Pattern]:
    """The one with the most words of its own is the most specific, and comes first."""
    found = []
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        context, _, english = line.removeprefix("~").partition("|")
        clue = max(BLANK.split(english.removesuffix("."))[::2], key=len)
        found.append(Pattern(english, context, line.startswith("~"), re.sub(r"\{[*#]", "{", english), clue))
    return sorted(found, key=lambda pattern: -len(BLANK.sub("", pattern.english.removesuffix("."))))


def recognised(text: str) -> Sentence:
    """The same English. Whatever matches no pattern is kept as it is."""
    if isinstance(text, Sentence):
        return text
    pieces, done = BETWEEN_SENTENCES.split(text), list[str]()
    while pieces:
        size = _span(pieces)
        whole = "".join(pieces[:size])
        done += [_phrase(whole, False) or whole, *pieces[size : size + 1]]
        del pieces[: size + 1]
    return verbatim(done[0]) if len(done) == 1 else joined("", done)


def recall(document: dict[str, Any], key: str) -> Any:
    """The sentence, or list of them, that `spread` left under this key, or that 0.1.0 stored there."""
    value = gather({key: document[key], "screen": document.get("screen")})[key]
    return list(map(recognised, value)) if isinstance(value, list) else value and recognised(value)


def revive(kind: type, data: Any) -> Any:
    """msgspec's `dec_hook` for a field whose type is `Sentence`, and in which 0.1.0 stored bare English."""
    return recognised(data) if kind is Sentence and isinstance(data, str) else texts.revive(kind, data)


def _span(pieces: list[str]) -> int:
    """How many pieces the first sentence takes: a name such as St. Pölten has a full stop of its own."""
    if not all(_phrase(piece, False) for piece in pieces[:3:2]):
        for size in range(3, min(len(pieces), 7) + 1, 2):
            if _phrase("".join(pieces[:size]), False):
                return size
    return 1


@lru_cache(maxsize=4000)
def _phrase(text: str, inside: bool) -> Sentence | None:
    """A capital at the start and a full stop at the end do not matter."""
    body = text.removesuffix(".")
    if not body or len(body) > _LONGEST:
        return None
    found = _match(body, inside)
    if found is None and (found := _match(body[0].swapcase() + body[1:], inside)):
        found = changed("capital" if body[0].isupper() else "small", found)
    found = found or _heading(body, inside)
    if found is None or found == text:
        return found
    found = say("{text}.", text=found) if found == body else changed("unstopped", found)
    return found if found == text else None


def _match(text: str, inside: bool) -> Sentence | None:
    for english, context, is_part, template, clue in patterns():
        if clue in text and (inside or not is_part) and (found := _shape(english).fullmatch(text)):
            blanks = zip(BLANK.findall(english), found.groups(), strict=True)
            values = {name.lstrip("*#"): _fill(name, value) for name, value in blanks}
            return say_as(context, template, **values) if context else say(template, **values)
    return None


@cache
def _shape(english: str) -> re.Pattern[str]:
    bits = enumerate(BLANK.split(english.removesuffix(".")))
    return re.compile("".join(_FILLING.get(bit[0], _FILLING[""]) if n % 2 else re.escape(bit) for n, bit in bits))


def _heading(text: str, inside: bool) -> Sentence | None:
    """A finding and its cases, or a place and what is wrong there."""
    head, colon, rest = text.partition(": ")
    if not colon:
        return None
    if heading := _phrase(head, inside):
        return joined(": ", (heading, _part(rest)))
    return (told := _phrase(rest, False)) and joined(": ", (head, told))


def _fill(blank: str, value: str) -> str:
    if blank.startswith("#"):
        return Number(value)
    return joined("; ", map(_part, value.split("; "))) if blank.startswith("*") else value


def _part(text: str) -> str:
    """A phrase, or else a list of them."""
    items: list[str] = []
    joint = ", "
    for _ in range(_DEEPEST):
        whole = _phrase(text, True)
        item = None if whole else _ITEM.fullmatch(text)
        items.append(whole or (_phrase(item[1], True) or item[1] if item else text))
        if joint != ", ":
            items = [listed(items, "or" if joint == " or " else "and")]
        if item is None:
            return joined(", ", items)
        joint, text = item[2], item[3]
    return joint.join((joined(", ", items), text))
