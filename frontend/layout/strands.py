"""Step 4: comb the edges into strands, each drawn as one straight horizontal line. The first is the main line."""

from collections import deque
from dataclasses import dataclass, field

from frontend.layout.flow import Edge, Flow
from frontend.layout.runs import Topology

LEG = 26.0  # how far across a switch leg goes to climb one level
_END_ROOM = 44.0  # kept clear beyond a buffer stop, border or turn
_CROSSOVER_WIDTH = 150.0
_BRANCH_WIDTH = 160.0


@dataclass(eq=False)
class Strand:
    left: float
    right: float
    stations: frozenset[str]
    branch: int  # strands of different branches are drawn further apart, leaving room for station names
    dead_end: bool


@dataclass(frozen=True)
class Tie:
    """Track that goes from one strand's level to another's: a switch leg, a crossover or a turn."""

    one: Strand
    other: Strand
    left: float
    right: float
    reach: float = 0.0  # how much further right it meets `other` than it leaves `one`


@dataclass
class Comb:
    strands: list[Strand] = field(default_factory=list)
    ties: list[Tie] = field(default_factory=list)
    of_node: dict[int, Strand] = field(default_factory=dict)
    of_edge: dict[Edge, Strand] = field(default_factory=dict)  # a crossover has none: it is one diagonal


def comb(topology: Topology, flow: Flow, x: dict[int, float]) -> Comb:
    result = Comb()
    diagonals: set[tuple[int, int]] = set()
    groups = deque([flow.edges])
    while groups:
        group = groups.popleft()
        path = _straightest(topology, flow, x, group, result.of_node)
        tail, head = path[0].tail, path[-1].head
        one, other = result.of_node.get(tail), result.of_node.get(head)
        short = len(path) == 1 and x[head] - x[tail] <= _CROSSOVER_WIDTH and not path[0].run.stations
        if short and one and other and one is not other and (tail, head) not in diagonals:
            diagonals.add((tail, head))
            result.ties.append(Tie(one, other, x[tail], x[head], x[head] - x[tail]))
        else:
            _add_strand(result, path, x)
        taken = set(path)
        groups.extend(_connected(flow, [edge for edge in group if edge not in taken], result.of_node))
    for node, at in x.items():
        if node < 0:
            first, second = flow.arriving[node] + flow.leaving[node]
            result.ties.append(Tie(result.of_edge[first], result.of_edge[second], at, at))
    return result


def _add_strand(result: Comb, path: list[Edge], x: dict[int, float]) -> None:
    tail, head = path[0].tail, path[-1].head
    parents = [(result.of_node[n], x[n], reach) for n, reach in ((tail, LEG), (head, -LEG)) if n in result.of_node]
    stations = frozenset(station for edge in path for station in edge.run.stations)
    branch = parents[0][0].branch if parents else 0
    if len(parents) == 1 and stations - parents[0][0].stations and x[head] - x[tail] > _BRANCH_WIDTH:
        branch = len(result.strands)
    elif parents:
        stations |= parents[0][0].stations
    left = x[tail] - (0 if tail in result.of_node else _END_ROOM)
    right = x[head] + (0 if head in result.of_node else _END_ROOM)
    strand = Strand(left, right, stations, branch, dead_end=len(parents) < 2)
    result.strands.append(strand)
    result.ties += [Tie(parent, strand, at, at, reach) for parent, at, reach in parents]
    for edge in path:
        result.of_edge[edge] = strand
        for node in (edge.tail, edge.head):
            if node >= 0:
                result.of_node.setdefault(node, strand)


def _straightest(
    topology: Topology, flow: Flow, x: dict[int, float], group: list[Edge], taken: dict[int, Strand]
) -> list[Edge]:
    """The path through free nodes that gets furthest with the fewest diverging moves."""
    worth: dict[Edge, float] = {}
    onward: dict[Edge, Edge] = {}
    for edge in sorted(group, key=lambda edge: -x[edge.tail]):
        worth[edge] = x[edge.head] - x[edge.tail]
        options = [
            (worth[after] - topology.bend.get((edge.head_end, after.tail_end), 1000.0), after)
            for after in ([] if edge.head in taken else flow.leaving[edge.head])
            if edge.head_end and after.tail_end
        ]
        if options:
            gain, onward[edge] = max(options, key=lambda option: option[0])
            worth[edge] += gain
    path = [max((edge for edge in group if edge.tail in taken or not flow.arriving[edge.tail]), key=worth.__getitem__)]
    while path[-1] in onward:
        path.append(onward[path[-1]])
    return path


def _connected(flow: Flow, edges: list[Edge], taken: dict[int, Strand]) -> list[list[Edge]]:
    """Split edges into the groups that still hang together through free nodes."""
    left = set(edges)
    groups = []
    for first in edges:
        if first not in left:
            continue
        left.remove(first)
        group = [first]
        for edge in group:
            for node in (edge.tail, edge.head):
                for other in [] if node in taken else flow.leaving[node] + flow.arriving[node]:
                    if other in left:
                        left.remove(other)
                        group.append(other)
        groups.append(group)
    return groups
