"""Every way in which one train could finish its journey, if it had the line to itself."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from twin.planning.atlas import Atlas, Hop, Runs, TooIntricate, last_part, short_of, turned
from twin.planning.search import Stand
from twin.track.interval import EPSILON
from twin.track.places import limit_of

_MOST_STOPS = 5000
_MOST_REVERSALS = 2  # away from its calls, and only for a destination that cannot be reached with fewer
_NEAR = 300.0  # metres from a platform, in its block, within which a standing train is at the station


class Itinerary(NamedTuple):
    targets: tuple[str, ...]  # stations or limits, in order. With none, it stays where it is
    length: float
    put_away: bool = False  # it is out of everybody's way once it has arrived
    clamped: tuple[tuple[str, str, int], ...] = ()  # switch, position, and the bit of the closure that holds it so
    keeps: tuple[tuple[int, int], ...] = ()  # while it is on any of the first blocks, it also holds the second
    beside: tuple[tuple[Runs, int], ...] = ()  # a train in its own block, and the bit which that keeps while there

    def holding(self, blocks: int) -> int:
        held = blocks
        for on, kept in self.keeps:
            held |= kept if blocks & on else 0
        return held


class Move(NamedTuple):
    hop: Hop
    runs: Runs  # short of the hop's limit if it stops at a halt
    turns: bool
    stop: "Stop"


@dataclass(slots=True, eq=False)
class Stop(Stand):
    body: Runs = ()
    reached: int = 0  # how many of its targets
    calling: bool = False  # it is at the last of those
    ways_on: list[Move] = field(default_factory=list)  # one for each of `moves`


_Key = tuple[Runs, int, bool, int]  # body, targets reached, whether calling, reversals to spare


@lru_cache(maxsize=256)
def journey(atlas: Atlas, itinerary: Itinerary, body: Runs, reached: int, blocks: int) -> list[Stop]:
    """The stops that lead to the destination, each before those that follow it. The first is where it stands.

    Results are shared, so must not be changed.
    """
    targets, calling = itinerary.targets, False
    while reached < len(targets) and is_at(atlas, body, targets[reached]):
        reached, calling = reached + 1, True
    for spare in range(_MOST_REVERSALS + 1):
        start = Stop(itinerary.holding(blocks), reached == len(targets), [], body, reached, calling)
        if stops := _explore(atlas, itinerary, start, spare):
            return stops
    return [start]


def is_at(atlas: Atlas, body: Runs, target: str) -> bool:
    if target not in atlas.names:
        return target not in atlas.graph.borders and body[-1].tip == limit_of(atlas.graph, target)
    return any(
        station == target and min(run.start, run.end) - _NEAR <= high and low <= max(run.start, run.end) + _NEAR
        for run in (body[0], body[-1])
        for station, low, high in atlas.roads.get(run.piece, ())
    )


def calls_along(atlas: Atlas, runs: Runs, targets: tuple[str, ...], reached: int) -> Iterator[Runs]:
    """For each target in turn that these runs pass, the part of them that leads up to its stopping place."""
    for index, run in enumerate(runs):
        for station, low, high in atlas.roads.get(run.piece, ()):
            if reached < len(targets) and station == targets[reached] and run.covers((low + high) / 2):
                reached += 1
                yield (*runs[:index], run._replace(end=min(high, run.end) if run.up else max(low, run.end)))
    last = targets[reached] if reached < len(targets) else None
    if last and last not in atlas.names and runs[-1].tip == limit_of(atlas.graph, last):
        yield runs


def _explore(atlas: Atlas, itinerary: Itinerary, start: Stop, spare: int) -> list[Stop]:
    known: dict[_Key, Stop] = {}
    useful: dict[Stop, None] = {}  # filled from the destination backwards, so a way round in a circle is left out
    options = {start: list(_moves(atlas, itinerary, start, spare, True, known))}
    stack = [(start, iter(options[start]))]
    while stack:
        stop, untried = stack[-1]
        for move, left in untried:
            if move.stop not in options:
                options[move.stop] = list(_moves(atlas, itinerary, move.stop, left, move.stop.calling, known))
                stack.append((move.stop, iter(options[move.stop])))
                break
        else:
            stack.pop()
            stop.ways_on = [move for move, _ in options[stop] if move.stop in useful]
            stop.moves = [(_needs(atlas, itinerary, move.hop, stop), move.stop) for move in stop.ways_on]
            if stop.finished or stop.moves:
                useful[stop] = None
        if len(known) > _MOST_STOPS:
            raise TooIntricate
    return list(reversed(useful))


def _moves(
    atlas: Atlas, itinerary: Itinerary, stop: Stop, spare: int, may_turn: bool, known: dict[_Key, Stop]
) -> Iterator[tuple[Move, int]]:
    targets = itinerary.targets
    if stop.finished:
        return
    for turns in (False, True):
        if (left := spare - (turns and not may_turn)) < 0:
            continue
        body = turned(stop.body) if turns else stop.body
        front = body[-1]
        if not left and (front.piece, front.up) not in atlas.leading_to(targets[stop.reached]):
            continue
        for hop in atlas.hops(front.piece, front.up, front.end):
            runs, reached = hop.runs, stop.reached
            for part in calls_along(atlas, hop.runs, targets, reached):
                reached += 1
                if part[-1].piece.block != hop.runs[-1].piece.block:  # a halt with no signal of its own
                    runs = part
                    break
            leaves, finished = hop.to in atlas.graph.borders and runs is hop.runs, reached == len(targets)
            if leaves and not finished:
                continue
            after = last_part((*body, *(run for run in runs if run.length > EPSILON)), itinerary.length)
            if runs[-1].length <= EPSILON:
                after = (*after, runs[-1])
            key = (after, reached, reached > stop.reached, left)
            if key not in known:
                gone = finished and (itinerary.put_away or targets[-1] in atlas.graph.borders)
                known[key] = Stop(0 if gone else itinerary.holding(atlas.under(after)), finished, [], *key[:3])
            yield Move(hop, runs, turns, known[key]), left


def _needs(atlas: Atlas, itinerary: Itinerary, hop: Hop, stop: Stop) -> int:
    need = hop.blocks & ~stop.blocks
    for body, bit in itinerary.beside:
        need |= bit if short_of(hop.runs, body) else 0
    for switch, held, bit in itinerary.clamped:
        for way in hop.ways:
            flanks = atlas.graph.switches[str(way.switch)].flank.get(way.positions[0], {})
            if held not in way.positions if way.switch == switch else flanks.get(switch, held) != held:
                need |= bit
    return need
