"""The demo's trains under their controllers: to its timetable where it has one, and otherwise to and fro."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count, repeat

from twin.onboard.journey import Call
from twin.onboard.planner import plan
from twin.onboard.refuges import refuges
from twin.onboard.route import Route
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.field import Field
from twin.simulator.people.cab import fit_controller
from twin.simulator.people.journeys import DWELL, Journey, made_up_journeys, not_passed, standing, starting_places
from twin.simulator.world.fleet import trains_of
from twin.simulator.world.timetable import DAY, TURNROUND, Calls, made_up_timetable
from twin.simulator.world.world import Whereabouts, World, dice
from twin.track.graph import Graph
from twin.track.network import Vehicle

SOON = 1800.0  # seconds
FASTEST = 0.8  # of its timetabled time, in which a train can make a journey


def why_not_controlled(graph: Graph) -> str | None:
    """What keeps the trains on this network from running under controllers, if anything does."""
    if any(block.detection == "track_circuit" for block in graph.blocks.values()):
        return "track circuits cannot keep a train discriminated"
    longest = sorted(trains_of(graph.network), key=lambda train: -train.length)[:1]
    if not made_up_journeys(graph, longest, dice(0, "journeys"), back=True):
        return "it has no two places, joined by axle-counter blocks, where a train can be discriminated"
    return None


def demo_field(
    graph: Graph,
    seed: int,
    clock: tuple[float, float],
    resume: Mapping[str, Whereabouts] | None = None,
    faulty_odometer: str | None = None,
) -> Field:
    """`clock` is the time now, and that of the last local midnight."""
    trains, equipment = trains_of(graph.network), Equipment(faulty_odometer=faulty_odometer)
    if why_not_controlled(graph) or not (found := rosters(graph, seed, *clock, resume)):
        return Field(World(graph, trains, seed, resume), seed, equipment)
    world = World(graph, trains, seed, {train: roster.start for train, roster in found.items()})
    field = Field(world, seed, replace(equipment, interlocked=False))
    for train, roster in found.items():
        fit_controller(field, train, journeys=roster.then).load(roster.calls)
    return field


def rosters(
    graph: Graph, seed: int, now: float, midnight: float, resume: Mapping[str, Whereabouts] | None = None
) -> dict[str, Journey]:
    trains = trains_of(graph.network)
    found = _timetabled(graph, trains, now, midnight)
    if len(found) < min(len(trains), 2):
        journeys = made_up_journeys(graph, trains, dice(seed, "journeys"), back=True)
        found = {train: journey._replace(then=repeat(journey.calls)) for train, journey in journeys.items()}
    if resume:
        return {
            train: Journey(was, not_passed(Route(graph, was.legs), was.front, journey.calls), journey.then)
            for train, journey in found.items()
            if (was := resume.get(train))
        }
    return found


def _timetabled(graph: Graph, trains: list[Vehicle], now: float, midnight: float) -> dict[str, Journey]:
    """Each train starts at the last station that it should have reached."""
    workings = made_up_timetable(graph)
    usable = starting_places(graph, max(train.length for train in trains))
    places = {call.name: tuple(c.places[0] for c in usable if c.name == call.name) for call in usable}

    def journeys(train: str) -> Iterator[list[Call]]:
        own = [working.calls for working in workings if working.train == train]
        for day in count(-1) if own and all(calls[0][0] in places and calls[-1][0] in places for calls in own) else ():
            for calls in (*own, *_night_turn(own)):
                yield [
                    Call(name, places[name], midnight + day * DAY + leaves, DWELL if n else 0, n in (0, len(calls) - 1))
                    for n, (name, _, leaves) in enumerate(calls)
                    if name in places
                ]

    def not_over(calls: list[Call]) -> bool:
        return calls[-1].depart > now

    later = {train.id: filter(not_over, journeys(train.id)) for train in trains}
    first = {train: calls for train, rest in later.items() if (calls := next(rest, None))}
    departures = sorted(calls[0].depart for calls in first.values())
    idle = [depart for depart in departures if depart > now + TURNROUND]
    if departures and departures[0] > now:
        idle = departures
    early = idle if 2 * len(idle) > len(departures) else []  # most would stand, so the next few go at once
    found, taken = {}, set[str]()
    for train, calls in first.items():
        if early and early[0] <= calls[0].depart < early[0] + SOON:
            calls = [replace(call, depart=-math.inf) for call in calls]
        left = max((n for n, call in enumerate(calls[:-1]) if -math.inf < call.depart <= now), default=0)
        for index in (*range(left, -1, -1), *range(left + 1, len(calls) - 1)):
            if start := _road(graph, graph.vehicles[train], calls[index], calls[index + 1 :], taken):
                found[train] = Journey(start, [replace(calls[index], dwell=0), *calls[index + 1 :]], later[train])
                break
    return found


def _night_turn(day: list[Calls]) -> list[Calls]:
    """Out and back with no service, between a train's last working and its first: the timetable leaves hours there."""
    opens, start = day[0][0][2], day[-1][-1][1] + TURNROUND
    share = min(1.0, (DAY + opens - TURNROUND - start) / (day[1][-1][1] - opens))

    def shifted(time: int) -> int:
        return start + round((time - opens) * share)

    turn = [[(name, shifted(arrives), shifted(leaves)) for name, arrives, leaves in calls] for calls in day[:2]]
    # Only those that open the day: the others stand at the termini, and a road must be left there.
    return turn if share >= FASTEST and opens < TURNROUND else []


def _road(graph: Graph, vehicle: Vehicle, at: Call, onward: list[Call], taken: set[str]) -> Whereabouts | None:
    """A free platform, facing the way that it is to go; its own direction's refuge if that is free."""
    choices = [
        ((piece, up) not in refuges(graph), way.cost, spot, up, piece.block)
        for spot, piece in zip(at.places, at.pieces(graph), strict=True)
        for up in (True, False)
        if piece.block not in taken and (way := plan(graph, (piece, up), onward, refuges(graph), {}))
    ]
    if not choices:
        return None
    _, _, spot, up, block = min(choices)
    taken.add(block)
    return standing(graph, vehicle, spot, up)
