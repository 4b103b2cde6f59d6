"""Whether what a driver said, as the dispatcher typed it, is a certain name."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from twin.features.radio_block import templates
from twin.features.radio_block.wording import BUILT_IN
from twin.railway import Railway

_WORD = r"[^\W\d_]+"
_LONGEST_LEAD_IN = 4  # words, as in "el extremo de vía"
_NAMES_OF_A_LIMIT = ("limit", "border", "buffer", "stop", "frontera", "topera")


def is_train(railway: Railway, right: str, heard: str) -> bool:
    return _is_said(right, heard, railway.vehicles, _lead_ins(railway, "train"))


def is_limit(railway: Railway, right: str, heard: str) -> bool:
    graph = railway.graph
    limits = (*graph.signals, *graph.borders, *graph.network.buffer_stops)
    own = _folded(templates.term(railway, "limit")).split()
    return _is_said(right, heard, limits, {*_lead_ins(railway, "limit|signal|end"), *own, *_NAMES_OF_A_LIMIT})


def _is_said(right: str, heard: str, names: Iterable[str], lead_ins: Collection[str]) -> bool:
    """Speech has no capitals, hyphens or spaces. They count only where nothing else tells two names apart."""
    while heard != right:
        if (sound := _sound(heard)) and (alike := {name for name in names if _sound(name) == sound}):
            return alike == {right}
        first = re.match(rf"\W*({_WORD})\s*", heard)
        if first is None or _folded(first[1]) not in lead_ins:
            return False
        heard = heard[first.end() :]
    return True


def _lead_ins(railway: Railway, blanks: str) -> set[str]:
    """The words that the wording puts just before those blanks, such as "train" or "la señal"."""
    found: set[str] = set()
    for template in (*BUILT_IN, *templates.in_use(railway).values()):
        for before in re.findall(rf"([\w ]*)\{{(?:{blanks})\}}", template.text) if template.kind == "warrant" else ():
            words = re.findall(_WORD, _folded(before))
            found.update(words if len(words) <= _LONGEST_LEAD_IN else words[-1:])
    return found


def _sound(name: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]", name.casefold())


def _folded(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
