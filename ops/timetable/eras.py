"""The past is recorded in the ids of the track data of its time, and drawn along today's line."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass

from ops.track.models import Area, Revision
from ops.track.store import graph_of
from twin.features.services.lines import Line, lines
from twin.track.graph import Graph

_SAME = 1.0  # metres


@dataclass(frozen=True)
class Era:
    """One revision's track, laid against today's line."""

    graph: Graph
    line: Line
    marks: list[tuple[float, float]]  # places on both its line and today's, and their distances along each

    def distance(self, track: str, offset: float) -> float | None:
        if track not in self.graph.tracks or (then := self.line.distance((track, offset))) is None:
            return None
        if not self.marks:
            return then
        after = min(max(bisect_right(self.marks, (then,)), 1), len(self.marks) - 1)
        (low, low_now), (high, high_now) = self.marks[after - 1 : after + 1]
        return low_now + (then - low) / (high - low) * (high_now - low_now)

    def extent(self, blocks: Iterable[str]) -> tuple[float, float] | None:
        pieces = [piece for block in blocks for piece in self.graph.block_pieces.get(block, ())]
        found = [d for p in pieces for at in (p.start, p.end) if (d := self.distance(p.track, at)) is not None]
        return (round(min(found)), round(max(found))) if found else None


class Eras:
    """Each is laid against today's line when first asked for, since that takes a search of its network."""

    def __init__(self, area: Area, graph: Graph, line: Line) -> None:
        self._today = Era(graph, line, [])
        self._laid: dict[int, Era] = {}
        revisions = {r.number: r for r in area.revisions.only("area", "number", "based_on", "created")}
        self._accepted: list[Revision] = []
        revision = next((each for each in revisions.values() if each.pk == area.live_revision_id), None)
        while revision:
            self._accepted.insert(0, revision)
            revision = revisions.get(revision.based_on or revision.number - 1)
        self._starts = [revision.created.timestamp() for revision in self._accepted[1:]]

    def at(self, time: float) -> Era:
        if (index := bisect_right(self._starts, time)) == len(self._starts):
            return self._today
        if index not in self._laid:
            graph = graph_of(self._accepted[index])
            marks, line = max(
                ((_marks(line, self._today.line), line) for line in lines(graph)),
                key=lambda found: len(found[0]),
                default=([], self._today.line),
            )
            self._laid[index] = Era(graph, line, marks) if len(marks) > 1 else self._today
        return self._laid[index]


def _marks(then: Line, now: Line) -> list[tuple[float, float]]:
    old, new = ({line.ends[0]: 0.0, line.ends[1]: line.length} | line.stations for line in (then, now))
    marks = {at: new[name] for name, at in old.items() if name in new}
    if not then.stations and len(marks) < 2 and abs(then.length - now.length) <= _SAME:
        # The ends are tracks' own, which splitting renames.
        turned = any(abs(at - other) > _SAME for at, other in marks.items())
        marks = {0.0: now.length, then.length: 0.0} if turned else {0.0: 0.0, then.length: now.length}
    return sorted(marks.items())
