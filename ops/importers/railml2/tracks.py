"""A railML track, and the pieces it is cut into: a network's tracks have switches only at their ends."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ops.importers.findings import Notes
from ops.importers.names import Names
from ops.importers.xml_tree import Element
from twin.kernel.texts import say

OVERSHOOT = 1.0  # exports round positions and lengths separately
CONNECTOR = 1.0  # the length given to track that has none in the file
LONGEST = 1e7


class Piece(NamedTuple):
    id: str
    start: float  # metres from the beginning of the railML track
    end: float

    @property
    def length(self) -> float:
        return round(self.end - self.start, 3)


@dataclass(eq=False)
class SourceTrack:
    element: Element
    id: str
    begin: Element
    end: Element
    origin: float  # the `pos` of its beginning, which need not be 0
    length: float
    pieces: list[Piece] = field(default_factory=list)

    def offset(self, element: Element) -> float | None:
        """How far along the track an element is; None if it is off the track."""
        offset = round(element.number("pos") - self.origin, 3)
        return min(max(offset, 0.0), self.length) if -OVERSHOOT <= offset <= self.length + OVERSHOOT else None

    def placed(self, path: str, notes: Notes) -> Iterator[tuple[Element, float]]:
        for element in self.element.all(path):
            if (offset := self.offset(element)) is None:
                notes.add(say("Left out, because `pos` is beyond the ends of the track"), str(element))
            else:
                yield element, offset

    def locate(self, offset: float, up: bool = True) -> tuple[str, float]:
        """The piece and the offset on it. On a cut, the piece by which a train running that way arrives."""
        index = (bisect_left if up else bisect_right)(self.pieces, offset, key=lambda piece: piece.start)
        piece = self.pieces[max(index - 1, 0)]
        return piece.id, round(offset - piece.start, 3)


def read_tracks(infrastructure: Element, names: Names, notes: Notes) -> list[SourceTrack]:
    elements = infrastructure.all("tracks/track")
    tracks = []
    for element, name in zip(elements, choose_ids(elements, names), strict=True):
        begin, end = element.first("trackTopology/trackBegin"), element.first("trackTopology/trackEnd")
        if begin is None or end is None:
            raise element.error(
                say("{element} needs a trackTopology with a trackBegin and a trackEnd", element=element.name)
            )
        origin = begin.number("pos", 0.0)
        length = round(end.number("pos") - origin, 3)
        if not 0 <= length <= LONGEST:
            raise element.error(
                say(
                    "{element} runs from pos {start:g} to pos {end:g}, which is no possible length",
                    element=element.name,
                    start=origin,
                    end=end.number("pos"),
                )
            )
        if length == 0:
            notes.add(say("Tracks of no length were made {metres:g} m long", metres=CONNECTOR), str(element))
        in_use(element, notes)  # for its warning: a vehicle can stand on closed track too
        tracks.append(SourceTrack(element, name, begin, end, origin, length or CONNECTOR))
    return tracks


def choose_ids(elements: Sequence[Element], names: Names | None = None) -> list[str]:
    candidates = [(e.get("name"), e.get("code"), e.get("id", f"{e.tag}{n}")) for n, e in enumerate(elements, 1)]
    return (names or Names()).choose(candidates)


def label(element: Element) -> str:
    return element.get("name")[:200]


def in_use(element: Element, notes: Notes) -> bool:
    """What is only planned is kept: a file that has it describes the layout as it will then be."""
    states = element.all("states/state") + element.all("state")
    standing = [state for state in states if state.get("status") not in ("disabled", "closed")]
    planned = [state for state in standing if state.get("status") in ("planned", "conceptual")]
    if not states or any(not state.flag("disabled") for state in standing if state not in planned):
        return True
    if planned or element.tag == "track":
        notes.add(say("Kept, though marked as planned or out of use"), str(element))
        return True
    notes.add(say("Left out, because it is marked as out of use"), str(element))
    return False
