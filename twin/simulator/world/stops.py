"""Where a vehicle can stand: at platforms, in loops, at the ends of the line, and failing those anywhere it fits."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from twin.track.graph import Graph, Piece, end_name, leaving_by
from twin.track.walk import walk

CLEAR = 6.0  # least room left at each end of a standing vehicle
SHORT_OF_BORDER = 120.0
SPACING = 400.0  # between places to wait on plain line
LOOP_TRACKS = 12  # a way round of more tracks than this is another line, not a loop

Kind = Literal["platform", "loop", "line"]


class Stop(NamedTuple):
    piece: Piece  # under the front
    up: bool
    front: float  # offset
    kind: Kind


class Stops:
    """The stopping places of one network for vehicles of one length."""

    def __init__(self, graph: Graph, length: float) -> None:
        self._graph = graph
        self._length = length
        self._room = length + 2 * CLEAR
        self._on: dict[tuple[Piece, bool], list[Stop]] = {}
        self._last: dict[Stop, bool] = {}
        loops = _loop_tracks(graph)
        platforms: dict[str, list[float]] = {}
        for station in graph.network.stations:
            for platform in station.platforms:
                platforms.setdefault(platform.track, []).append((platform.start + platform.end) / 2)
        for track in graph.tracks:
            for middle, kind in self._middles(track, platforms.get(track, []), track in loops):
                self._add(track, True, middle + length / 2, kind)
                self._add(track, False, middle - length / 2, kind)
            if track not in platforms:
                self._add_ends(track)
        self._keep_off_unwatched_borders()
        if len(self.all()) <= 2:
            # Hardly any track holds the vehicle, so it has to stand across several.
            for track, laid in graph.tracks.items():
                for up in (True, False):
                    self._add(track, up, laid.length / 2, "line")
        for (_, up), stops in self._on.items():
            stops.sort(key=lambda stop: stop.front, reverse=not up)

    def all(self) -> list[Stop]:
        return [stop for stops in self._on.values() for stop in stops]

    def on(self, piece: Piece, up: bool) -> list[Stop]:
        """In running order."""
        return self._on.get((piece, up), [])

    def is_last(self, stop: Stop) -> bool:
        """Whether there is nowhere to go on to."""
        if stop not in self._last:
            self._last[stop] = stop == self.on(stop.piece, stop.up)[-1] and not self._any_beyond(stop.piece, stop.up)
        return self._last[stop]

    def _any_beyond(self, piece: Piece, up: bool) -> bool:
        queue, seen = [(piece, up)], set()
        while queue:
            for following, onward, _ in self._graph.beyond(*queue.pop()):
                if self.on(following, onward):
                    return True
                if (following, onward) not in seen:
                    seen.add((following, onward))
                    queue.append((following, onward))
        return False

    def _middles(self, track: str, platforms: list[float], loop: bool) -> Iterator[tuple[float, Kind]]:
        """Where the middle of a standing vehicle may be: inside one block if any is long enough."""
        whole = self._graph.tracks[track].length
        roomy = [(p.start, p.end) for p in self._graph.pieces[track] if p.end - p.start >= self._room]
        if whole < self._room:
            return
        taken: list[float] = []
        for middle in platforms:
            low, high = next(((low, high) for low, high in roomy if low <= middle <= high), (0.0, whole))
            middle = min(max(middle, low + self._room / 2), high - self._room / 2)
            if all(abs(middle - other) > self._room for other in taken):
                taken.append(middle)
                yield middle, "platform"
        roomy = roomy or [(0.0, whole)]
        if loop and not taken:
            taken.append(sum(max(roomy, key=lambda span: span[1] - span[0])) / 2)
            yield taken[0], "loop"
        for low, high in roomy:
            parts = max(int((high - low) / max(SPACING, 2 * self._room)), 1)
            for part in range(parts):
                middle = low + (high - low) * (part + 0.5) / parts
                if all(abs(middle - other) > max(SPACING / 2, self._room) for other in taken):
                    yield middle, "line"

    def _add_ends(self, track: str) -> None:
        pieces = self._graph.pieces[track]
        all_short = all(piece.end - piece.start < self._room for piece in pieces)
        for up in (True, False):
            last = pieces[-1 if up else 0]
            short = SHORT_OF_BORDER if self._graph.at_border(last, up) else CLEAR
            room = self._graph.tracks[track].length if all_short else last.end - last.start
            if not self._graph.ways[track, up] and room >= self._room + 2 * short:
                sign = 1 if up else -1
                front = last.edge(up) - sign * short
                for piece in pieces:
                    self._on[piece, up] = [stop for stop in self.on(piece, up) if (front - stop.front) * sign > CLEAR]
                self._add(track, up, front, "line")

    def _keep_off_unwatched_borders(self) -> None:
        """Beyond the last detector a vehicle has as good as left the area, so it turns back before that."""
        graph = self._graph
        outside = [
            block
            for block in sorted(graph.border_blocks)
            if graph.blocks[block].detection == "none"
            and any(graph.blocks[other].detection != "none" for other in graph.neighbours[block])
        ]
        edges = [(piece.track, piece.edge(up), up) for block in outside for piece, up in graph.exits[block]]
        near = walk(graph, edges, SHORT_OF_BORDER / 2).stretches + graph.track_of(outside)
        kept = {
            key: [s for s in stops if not any(t == s.piece.track and low <= s.front <= high for t, low, high in near)]
            for key, stops in self._on.items()
        }
        if sum(map(len, kept.values())) > 2:
            self._on = kept

    def _add(self, track: str, up: bool, front: float, kind: Kind) -> None:
        piece = self._graph.piece_at(track, front, up)
        self._on.setdefault((piece, up), []).append(Stop(piece, up, front, kind))


def _loop_tracks(graph: Graph) -> set[str]:
    """The tracks that have a short way round them, so that a vehicle waiting there leaves the line open."""

    def has_way_round(track: str) -> bool:
        reached, seen = [end_name(track, True)], set()
        for _ in range(LOOP_TRACKS):
            near = [end_name(way.track, not way.up) for end in reached for way in graph.ways[leaving_by(end)]]
            # Stepping back over the switch reaches its other legs, which is where a loop's other track begins.
            near += [end_name(way.track, not way.up) for end in near for way in graph.ways[leaving_by(end)]]
            if end_name(track, False) in near:
                return True
            fresh = [leaving_by(end) for end in dict.fromkeys(near) if end not in seen]
            seen.update(near)
            reached = [end_name(other, not up) for other, up in fresh if other != track]
        return False

    return {track for track in graph.tracks if has_way_round(track)}
