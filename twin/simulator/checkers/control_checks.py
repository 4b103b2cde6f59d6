"""Checks of what the controllers promise, against where the trains and switches really are."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from twin.features.discrimination.protection import protect, unidentified
from twin.features.discrimination.view import occupancies
from twin.onboard.controller import Controller
from twin.railway import Railway
from twin.simulator.checkers.promises import unprotected
from twin.simulator.world.world import World
from twin.track.interval import Interval, to_json

SLACK = 0.01  # metres


def violations(world: World, controllers: Mapping[str, Controller]) -> Iterator[tuple[str, str]]:
    """Each as its kind and a sentence. An authority runs from the train's true rear to the end that it is using."""
    yield from (("derailment", f"train {text}") for text in world.derailments)
    world.derailments.clear()
    bodies = world.truth()
    claims = dict(bodies)
    for name, controller in controllers.items():
        body, route = world.bodies[name], controller.unit.locator.route
        if controller.handed_over:
            continue
        front = body.head.front
        if front > controller.end + SLACK:
            yield "overrun", f"train {name} is {front - controller.end:.1f} m past its authority"
        claims[name] = route.spans(body.rear, max(controller.end, front))
        for chainage, way in route.between(body.rear, max(controller.end - SLACK, front)).joints():
            if way.switch and world.switches.lie[way.switch] not in way.positions:
                where = "before" if chainage > front else "under"
                yield "switch", f"switch {way.switch} is not set {where} train {name}, which is authorised over it"
    for name, body in world.bodies.items() if world.thrown else ():
        for _, way in body.route.between(body.rear, body.head.front).joints():
            if way.switch in world.thrown:
                yield "switch", f"switch {way.switch} moved under train {name}"
    for one, other in combinations(bodies, 2):
        if track := _common(bodies[one], bodies[other]):
            yield "collision", f"trains {one} and {other} have collided on track {track}"
        elif track := _common(claims[one], claims[other]):
            yield "overlap", f"the authorities of trains {one} and {other} overlap on track {track}"


def uncontained(world: World, railway: Railway) -> Iterator[tuple[str, str]]:
    """Only the part of the state that bears on it is worked out: the whole would take a quarter of a run's time."""
    truth, found = world.truth(), {name: protect(railway, train) for name, train in railway.trains.items()}
    near = {piece.block for spans in truth.values() for track, _, _ in spans for piece in world.graph.pieces[track]}
    state = {
        "trains": {name: {"s2": to_json(protection.s2)} for name, protection in found.items()},
        "unidentified": occupancies(railway, unidentified(railway, found.values())),
        "blocks": {name: {"state": railway.blocks[name].state} for name in near},
    }
    for train, (track, start, end) in unprotected(world.graph, state, truth):
        yield "containment", f"train {train} is outside protection on track {track} from {start:.2f} to {end:.2f} m"


def meetings(world: World) -> Iterator[tuple[tuple[str, str, str], str]]:
    """The trains whose fronts are in one block. A run in which there are none says nothing about sharing."""
    fronts = {name: body.route.place(body.head.front) for name, body in world.bodies.items()}
    for (one, here), (other, there) in combinations(fronts.items(), 2):
        if here[0] == there[0] and (block := world.graph.piece_at(*here).block) == world.graph.piece_at(*there).block:
            yield (block, one, other), "following" if here[2] == there[2] else "facing"


def _common(one: Interval, other: Interval) -> str | None:
    shared = (
        a for a, low, high in one for b, start, end in other if a == b and min(high, end) - max(low, start) > SLACK
    )
    return next(shared, None)
