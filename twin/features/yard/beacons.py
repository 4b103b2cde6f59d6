"""The localisation run: two different beacons give a train's place and direction."""

from twin.features.positioning import comparison
from twin.features.trains import body, envelope, presence
from twin.features.trains.consist import consist, need_train
from twin.features.trains.motion import furthest
from twin.features.yard import events
from twin.features.yard.state import Passing, Yard
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Report
from twin.track.walk import Cursor, distance_to

_BEACON_ERROR = 5.0  # metres
_FURTHEST_APART = 50_000.0


def passed(railway: Railway, event: events.BeaconPassed) -> None:
    need_train(railway, event.train)
    earlier = railway.parts[Yard].beacons.get(event.train)
    if earlier and event.at < earlier.at:
        raise Refusal("stale", say("Train {train} has passed a beacon since.", train=event.train))
    railway.speaks_for(event.train)
    railway.parts[Yard].beacons[event.train] = Passing(event.beacon, event.at)
    front = _heading(railway, event, earlier) if earlier and earlier.beacon != event.beacon else None
    if front is None:
        return
    train = railway.trains.get(event.train)
    own_word = train is not None and envelope.is_fresh(train) and train.report.source == "onboard"
    if train is None or (event.at >= train.position_at and (train.moved or not own_word)):
        vehicle = consist(railway, event.train)
        spans, rears = body.behind(railway.graph, front, vehicle.length, railway.lie_since(event.at))
        # A beacon says nothing of speed, so it must be taken to be the highest.
        ahead = _BEACON_ERROR + furthest(vehicle, vehicle.max_speed, railway.rules.cycle)
        report = Report(
            "beacon", event.at, railway.received, front, rears, spans, vehicle.max_speed, ahead, _BEACON_ERROR
        )
        train = comparison.take(railway, event.train, report)
    presence.relocalised(railway, train)


def _heading(railway: Railway, event: events.BeaconPassed, earlier: Passing) -> Cursor | None:
    """The second beacon, facing the way that the train came to it, unless it can have come either way."""
    graph = railway.graph
    first, second = graph.beacons[earlier.beacon], graph.beacons[event.beacon]
    ways = sorted(
        found
        for up in (True, False)
        if (found := distance_to(graph, (first.track, first.offset, up), second.track, second.offset, _FURTHEST_APART))
    )
    possible = consist(railway, event.train).max_speed * (event.at - earlier.at)
    if not ways or any(gone <= possible and up != ways[0][1] for gone, up in ways[1:]):
        return None
    return second.track, min(second.offset, graph.tracks[second.track].length), ways[0][1]
