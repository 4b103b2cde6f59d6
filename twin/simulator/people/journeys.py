"""Made-up journeys for any network, and putting trains under their controllers."""

import math
from collections.abc import Collection, Iterable, Sequence
from random import Random
from typing import NamedTuple

from twin.onboard.journey import Call, Spot
from twin.onboard.planner import Plan, plan
from twin.onboard.refuges import berths, refuges
from twin.onboard.route import Route
from twin.simulator.world.world import Whereabouts
from twin.track.graph import Graph, Piece
from twin.track.network import Vehicle
from twin.track.paths import Step

DWELL = 15.0
ENOUGH_PLATFORMS = 8
_TRIES = 20


class Journey(NamedTuple):
    start: Whereabouts
    calls: list[Call]
    then: Iterable[list[Call]] = ()  # those that follow


def standing(graph: Graph, vehicle: Vehicle, middle: Spot, up: bool) -> Whereabouts:
    route = Route.along(graph, middle[0], up)
    front = route.legs[0].chainage(middle[1]) + vehicle.length / 2
    return Whereabouts(route.legs, front, front)


def not_passed(route: Route, front: float, calls: list[Call]) -> list[Call]:
    """A train that has been moved does not go back for a call, if a later one lies ahead."""
    graph, (track, offset, up) = route.graph, route.place(front)
    here = graph.piece_at(track, offset, up)
    ahead = (
        index
        for index, call in enumerate(calls)
        if here in call.pieces(graph) or plan(graph, (here, up), [call], refuges(graph), {})
    )
    return calls[next(ahead, 0) :]


def starting_places(graph: Graph, length: float) -> list[Call]:
    """Where a train can stand and be discriminated: the platforms if there are enough, else any berth."""
    roomy, sidings = berths(graph, length), {sensor.track for sensor in graph.sensors.values()}

    def will_do(piece: Piece, offset: float) -> bool:
        blocks = (piece.block, *graph.neighbours[piece.block])
        fits = piece.start + length / 2 + 10 < offset < piece.end - length / 2 - 10
        counted = all(graph.blocks[block].detection == "axle_counter" for block in blocks)
        return fits and counted and piece.block in roomy and piece.track not in sidings

    platforms = [(s.id, p.track, (p.start + p.end) / 2) for s in graph.network.stations for p in s.platforms]
    plain = [(p.block, p.track, (p.start + p.end) / 2) for pieces in graph.pieces.values() for p in pieces]
    found: dict[str, Call] = {}
    for places in (platforms, plain):
        for name, track, offset in places if len(found) < ENOUGH_PLATFORMS else ():
            if will_do(piece := graph.piece_at(track, offset, False), offset):
                found.setdefault(piece.block, Call(name, ((track, offset),), dwell=DWELL, terminus=True))
    return list(found.values())


def made_up_journeys(
    graph: Graph, vehicles: Sequence[Vehicle], random: Random, reach: float = math.inf, back: bool = False
) -> dict[str, Journey]:
    """For as many of the trains as there is room for, close together so that they meet; with `back`, out and home.

    All can be made: none ends on another's way, and no two each need the other to leave first.
    """
    places = starting_places(graph, max((vehicle.length for vehicle in vehicles), default=0.0))
    best: dict[str, Journey] = {}
    for tried in range(1, 3 * _TRIES if len(places) > 1 else 0):
        chosen: list[_Run] = []
        for _vehicle in vehicles:
            runs = (_run(graph, places, chosen, random, reach, back) for _ in range(10 * _TRIES))
            if run := next(filter(None, runs), None):
                chosen.append(run)
        if len(chosen) > len(best):
            best = {v.id: _journey(graph, v, run, random, back) for v, run in zip(vehicles, chosen, strict=False)}
        if len(best) >= min(len(vehicles), len(places) // 2) or (tried >= _TRIES and len(best) > 1):
            break
    return best


class _Run(NamedTuple):
    origin: Call
    up: bool
    destination: Call
    ends: tuple[Piece, Piece]
    blocks: frozenset[str]  # on its way
    steps: frozenset[Step]


def _run(graph: Graph, places: list[Call], others: list[_Run], random: Random, reach: float, back: bool) -> _Run | None:
    origin, up = random.choice(places), random.random() < 0.5
    start = origin.pieces(graph)[0]
    near = _within(graph, start, up, reach)
    if not (choices := [call for call in places if call is not origin and call.pieces(graph)[0] in near]):
        return None
    destination = random.choice(choices)
    end = destination.pieces(graph)[0]
    taken = {piece.block for run in others for piece in run.ends}
    gone = {run.ends[0].block for run in others if not back} - {run.ends[1].block for run in others}
    if {start.block, *graph.neighbours[start.block]} & taken or end.block in taken - gone:
        return None
    tolls = dict.fromkeys(taken - gone, math.inf)
    if not (out := plan(graph, (start, up), [destination], refuges(graph), tolls)):
        return None
    arrives_up = out.moves[-1].up
    # Others may wait in their direction's refuge on their way through, so no journey counts on ending there.
    if _others_wait_in(graph, places, end, arrives_up) or (back and _others_wait_in(graph, places, start, not up)):
        return None
    ways: list[Plan | None] = [out]
    if back:
        ways.append(plan(graph, (end, not arrives_up), [origin], refuges(graph), tolls))
    moves = [move for way in ways if way for move in way.moves]
    blocks = frozenset(move.piece.block for move in moves)
    steps = frozenset((move.piece, move.up) for move in moves)
    waits = {(start, up), *steps} & refuges(graph)
    head_on = any((piece, not heading) in run.steps for piece, heading in waits for run in others)
    in_the_way = {end.block} if not back and (start, up) in refuges(graph) else {start.block, end.block}
    if None in ways or head_on or any(run.blocks & in_the_way for run in others):
        return None
    meets = not others or reach == math.inf or any(run.blocks & blocks for run in others)
    return _Run(origin, up, destination, (start, end), blocks, steps) if meets else None


def _others_wait_in(graph: Graph, places: list[Call], piece: Piece, up: bool) -> bool:
    if (piece, not up) not in refuges(graph):
        return False
    beyond = _within(graph, piece, up, math.inf)
    return any(other is not piece and other in beyond for call in places for other in call.pieces(graph))


def _within(graph: Graph, start: Piece, up: bool, reach: float) -> Collection[Piece]:
    found, queue = {start: 0.0}, [(start, up)]
    for piece, heading in queue:
        for following, onward, _ in graph.beyond(piece, heading):
            if following not in found and found[piece] <= reach:
                found[following] = found[piece] + following.end - following.start
                queue.append((following, onward))
    return found


def _journey(graph: Graph, vehicle: Vehicle, run: _Run, random: Random, back: bool) -> Journey:
    facing = run.up if back or random.random() < 0.8 else not run.up  # some must change ends first
    start = standing(graph, vehicle, run.origin.places[0], facing)
    return Journey(start, [run.destination, run.origin] if back else [run.destination])
