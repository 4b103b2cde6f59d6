"""Ways from one place to another without reversing."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

from twin.track.graph import Graph, Piece, Way
from twin.track.interval import EPSILON
from twin.track.walk import Cursor

Leg = tuple[str, float, float, bool]  # track, offset entered at, offset left at, whether running up
Step = tuple[Piece, bool]


@dataclass(slots=True, frozen=True)
class Path:
    """A run from a start to `offset` on its last piece, held as a chain so that paths share their beginnings."""

    piece: Piece
    up: bool
    entered: float  # the offset at which it starts on this piece
    before: "Path | None"
    way: Way | None  # by which it came onto this piece
    length: float  # up to `entered`

    def chain(self) -> list["Path"]:
        links: list[Path] = []
        link: Path | None = self
        while link:
            links.append(link)
            link = link.before
        return links[::-1]

    def reaches(self, place: Cursor, graph: Graph) -> bool:
        """Whether its last piece leads up to that place, running the way that the place faces."""
        ahead = place[1] - self.entered if self.up else self.entered - place[1]
        return self.up == place[2] and ahead >= -EPSILON and graph.piece_at(*place) is self.piece

    def blocks(self) -> list[str]:
        """In running order. A block that the path crosses twice is there twice."""
        names = [link.piece.block for link in self.chain()]
        return [name for index, name in enumerate(names) if index == 0 or name != names[index - 1]]

    def legs(self, end: float) -> list[Leg]:
        legs: list[Leg] = []
        for link in self.chain():
            start = legs.pop()[1] if link.before and not link.way else link.entered
            legs.append((link.piece.track, start, end if link is self else link.piece.edge(link.up), link.up))
        return legs

    def choices(self, graph: Graph) -> list[str]:
        """The blocks that tell it from the other ways: after each facing switch, the first that they do not share."""
        found, undecided = [], None
        for link in self.chain():
            if link.before and link.way and len(graph.ways[link.before.piece.track, link.before.up]) > 1:
                others = [following for following, _, way in graph.beyond(link.before.piece, link.before.up) if way]
                shared = sum(piece.block == link.piece.block for piece in others) > 1
                if undecided is None or undecided == link.piece.block or not shared:
                    undecided = link.piece.block if shared else ""
            if undecided is not None and link.piece.block != undecided:
                found.append(link.piece.block)
                undecided = None
        return list(dict.fromkeys(found))


def shortest_paths(
    graph: Graph, starts: Iterable[Cursor], toll: Callable[[Piece, Way | None], float | None]
) -> Iterator[Path]:
    """The cheapest path to each piece, nearest first. `toll` adds to a step's length, or bars it with None."""
    queue = [(0.0, index, _start(graph, start)) for index, start in enumerate(starts)]
    count, done = len(queue), set()
    while queue:
        cost, _, path = heappop(queue)
        if (path.piece, path.up) in done:
            continue
        done.add((path.piece, path.up))
        yield path
        for step in _onward(graph, path):
            turning_back = (step.piece, not step.up) in done and _crosses(path, step.piece)
            if not turning_back and (extra := toll(step.piece, step.way)) is not None:
                count += 1
                heappush(queue, (cost + step.length - path.length + extra, count, step))


def paths_to(graph: Graph, starts: Iterable[Cursor], goal: Cursor, via: Collection[str]) -> list[Path]:
    """The two shortest ways to a place through all the `via` blocks, if there are that many.

    Ways through the same blocks count as one, since nothing could choose between them. None uses a piece twice.
    """
    leads_to_goal = leading_to(graph, [(graph.piece_at(*goal), goal[2])])
    leads_to = {
        name: leading_to(graph, [(p, up) for p in graph.block_pieces[name] for up in (True, False)]) for name in via
    }
    queue = [(0.0, index, _start(graph, start), frozenset(via), 0) for index, start in enumerate(starts)]
    count = len(queue)
    sequences: dict[tuple[int, str], int] = {}  # a number for each sequence of blocks
    kept: dict[tuple[Piece, bool, frozenset[str]], set[int]] = {}
    visited: set[Piece] = set()
    found: dict[int, Path] = {}
    while queue and len(found) < 2:
        _, _, path, wanted, sequence = heappop(queue)
        step, block = (path.piece, path.up), path.piece.block
        wanted -= {block}
        if path.before is None or path.before.piece.block != block:
            sequence = sequences.setdefault((sequence, block), len(sequences) + 1)
        if step not in leads_to_goal or any(step not in leads_to[name] for name in wanted):
            continue
        here = kept.setdefault((*step, wanted), set())
        if sequence in here or len(here) == 2 or (path.piece in visited and _crosses(path.before, path.piece)):
            continue
        here.add(sequence)
        visited.add(path.piece)
        if path.reaches(goal, graph):
            if not wanted:
                found.setdefault(sequence, path)
            continue
        for onward in _onward(graph, path):
            count += 1
            heappush(queue, (onward.length, count, onward, wanted, sequence))
    return list(found.values())


def _start(graph: Graph, start: Cursor) -> Path:
    return Path(graph.piece_at(*start), start[2], start[1], None, None, 0.0)


def _onward(graph: Graph, path: Path) -> Iterator[Path]:
    length = path.length + abs(path.piece.edge(path.up) - path.entered)
    for piece, up, way in graph.beyond(path.piece, path.up):
        yield Path(piece, up, piece.edge(not up), path, way, length)


def _crosses(path: Path | None, piece: Piece) -> bool:
    while path and path.piece is not piece:
        path = path.before
    return path is not None


def leading_to(graph: Graph, goals: list[Step]) -> set[Step]:
    found, queue = set(goals), list(goals)
    while queue:
        piece, up = queue.pop()
        for earlier, back, _ in graph.beyond(piece, not up):
            if (earlier, not back) not in found:
                found.add((earlier, not back))
                queue.append((earlier, not back))
    return found
