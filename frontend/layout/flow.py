"""Step 2: make every run lead from left to right. One that cannot (ring, balloon loop, wye) is given turns."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from frontend.layout.runs import End, Run, Topology

_TURN_WIDTH = 40.0


@dataclass(eq=False)
class Edge:
    """A stretch drawn from node `tail` on the left to node `head` on the right. At a turn it has no track end."""

    tail: int
    head: int
    width: float
    run: Run
    tail_end: End | None
    head_end: End | None


@dataclass
class Flow:
    """One connected piece of railway, free of cycles. Turns are the nodes with negative numbers."""

    edges: list[Edge] = field(default_factory=list)
    # Each run's edges from its first end to its last, and whether it goes rightwards along them.
    routes: list[tuple[Run, list[tuple[Edge, bool]]]] = field(default_factory=list)
    leaving: dict[int, list[Edge]] = field(default_factory=lambda: defaultdict(list))
    arriving: dict[int, list[Edge]] = field(default_factory=lambda: defaultdict(list))

    def add(self, run: Run, stops: list[int], rightwards: bool) -> None:
        """Lead `run` through the nodes `stops`, changing direction at each one between its ends."""
        route = []
        last = len(stops) - 2
        for i in range(last + 1):
            near = stops[i], run.ends[0] if i == 0 else None
            far = stops[i + 1], run.ends[1] if i == last else None
            tail, head = (near, far) if rightwards else (far, near)
            width = run.width if last == 0 else _TURN_WIDTH + (run.width / 2 if last == 1 else 0)
            edge = Edge(tail[0], head[0], width, run, tail[1], head[1])
            self.edges.append(edge)
            self.leaving[edge.tail].append(edge)
            self.arriving[edge.head].append(edge)
            route.append((edge, rightwards))
            rightwards = not rightwards
        self.routes.append((run, route))

    def open_wyes(self) -> None:
        """Lengthen the two sides of each wye, so that its turn fits between them before they meet."""
        for _, route in self.routes:
            if len(route) == 2:
                turn = [edge for edge, _ in route]
                rightwards = route[0][1]
                one, other = (self.leaving[e.tail] if rightwards else self.arriving[e.head] for e in turn)
                for a, b in product(one, other):
                    if a not in turn and a is not b and (a.head == b.head if rightwards else a.tail == b.tail):
                        a.width, b.width = (max(side.width, turn[0].width + 3 * _TURN_WIDTH) for side in (a, b))

    def ordered(self) -> list[int]:
        """The nodes, each after all that lie to its left."""
        waiting = {node: len(self.arriving[node]) for edge in self.edges for node in (edge.tail, edge.head)}
        order = [node for node, count in waiting.items() if not count]
        for node in order:
            for edge in self.leaving[node]:
                waiting[edge.head] -= 1
                if not waiting[edge.head]:
                    order.append(edge.head)
        return order


def flows(topology: Topology) -> Iterator[Flow]:
    for runs, faces_right in _oriented(topology):
        closing = _ring_closers(topology, runs, faces_right)
        flow = Flow()
        for i, run in enumerate(runs):
            first, last = run.ends
            turns = [-2 * i - 1, -2 * i - 2][: 2 if i in closing else faces_right[first] == faces_right[last]]
            flow.add(run, [topology.node[first], *turns, topology.node[last]], faces_right[first])
        flow.open_wyes()
        yield flow


def _oriented(topology: Topology) -> Iterator[tuple[list[Run], dict[End, bool]]]:
    """Each connected piece's runs, and for each of their ends whether the run leaves it to the right."""
    run_at = {end: i for i, run in enumerate(topology.runs) for end in run.ends}
    settled: set[int] = set()
    for seed in topology.runs:
        faces_right: dict[End, bool] = {}
        # Short runs are settled first, so that it falls to a long one to turn round.
        queue = [(0.0, seed.ends[0], True)]
        while queue:
            _, end, right = heapq.heappop(queue)
            if topology.node[end] in settled:
                continue
            settled.add(topology.node[end])
            for member in topology.members[topology.node[end]]:
                faces_right[member] = right == (topology.side[member] == topology.side[end])
                run = topology.runs[run_at[member]]
                heapq.heappush(queue, (run.length, run.ends[run.ends[0] == member], not faces_right[member]))
        runs = [topology.runs[i] for i in sorted({run_at[end] for end in faces_right})]
        if sum(_rise(topology, run) * (1 if faces_right[run.ends[0]] else -1) for run in runs) < 0:
            faces_right = {end: not right for end, right in faces_right.items()}
        if runs:
            yield runs, faces_right


def _rise(topology: Topology, run: Run) -> float:
    """Positive if kilometres (or, failing those, offsets) rise along the run. They should rise to the right."""
    rise = 0.0
    for piece in run.pieces:
        km = topology.graph.tracks[piece.track].km
        rise += (piece.end - piece.start) * (0.001 if km is None else 1 if km[1] >= km[0] else -1)
    return rise


def _ring_closers(topology: Topology, runs: list[Run], faces_right: dict[End, bool]) -> set[int]:
    """The runs that a depth-first search finds leading back to where it came from."""
    leaving: dict[int, list[tuple[int, int]]] = defaultdict(list)
    arriving: dict[int, list[float]] = defaultdict(list)
    for i, run in enumerate(runs):
        tail, head = run.ends if faces_right[run.ends[0]] else run.ends[::-1]
        if faces_right[tail] != faces_right[head]:
            leaving[topology.node[tail]].append((i, topology.node[head]))
            arriving[topology.node[head]].append(run.length)
    closers = set()
    on_path: dict[int, bool] = {}
    # Starting just after long single track makes that the way back, rather than a station's loops.
    for root in sorted(arriving, key=lambda node: (len(arriving[node]), -max(arriving[node]))):
        if root in on_path:
            continue
        on_path[root] = True
        stack = [(root, iter(leaving[root]))]
        while stack:
            node, onward = stack[-1]
            for i, following in onward:
                if following not in on_path:
                    on_path[following] = True
                    stack.append((following, iter(leaving[following])))
                    break
                if on_path[following]:
                    closers.add(i)
            else:
                on_path[node] = False
                stack.pop()
    return closers
