"""Turning a kilometre point or a coordinate into a place on one track."""

from twin.features.trains.consist import consist
from twin.features.trains.motion import furthest, furthest_back
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.checks import SLACK
from twin.track.interval import Interval
from twin.track.places import Place, Spot, candidates, one_for_each_joint
from twin.track.walk import walk


def resolve(railway: Railway, train: str, place: Place, at: float) -> Spot:
    """The one place meant: where the CTC has the train, or else where it can have got to."""
    spots = found = candidates(railway.graph, place)
    if len(spots) == 1:
        return spots[0]
    if shown := railway.labelled[train]:
        spots = _within(spots, railway.graph.track_of(shown), 0.0) or _near_blocks(railway, spots, shown) or spots
    if len(spots) > 1 and train in railway.trains:
        spots = _within(spots, _reachable(railway, train, at), SLACK) or spots
    if len(spots := one_for_each_joint(railway.graph, spots)) == 1:
        return spots[0]
    tracks = ", ".join(dict.fromkeys(track for track, _ in spots))
    places = [{"track": track, "offset": round(offset, 3)} for track, offset in found]
    raise Refusal(
        "ambiguous_position",
        say("That fits {n} places, on {tracks}. Say which.", n=len(spots), tracks=tracks),
        places=places,
    )


def _within(spots: list[Spot], interval: Interval, slack: float) -> list[Spot]:
    return [spot for spot in spots if any(t == spot[0] and a - slack <= spot[1] <= b + slack for t, a, b in interval)]


def _near_blocks(railway: Railway, spots: list[Spot], blocks: set[str]) -> list[Spot]:
    """The front runs ahead of what the CTC shows."""
    slack = railway.rules.position_tolerance + railway.top_speed * railway.rules.detection_delay
    starts = [(piece.track, piece.edge(up), up) for name in sorted(blocks) for piece, up in railway.graph.exits[name]]
    return _within(spots, walk(railway.graph, starts, slack, railway.lie_since(railway.now)).stretches, 0.0)


def _reachable(railway: Railway, name: str, at: float) -> Interval:
    report, vehicle = railway.trains[name].report, consist(railway, name)
    if not report.exact:
        return report.body
    age, slack, lie = at - report.since, railway.rules.position_tolerance, railway.lie_since(report.at)
    back = max(vehicle.max_reverse_speed * age, furthest_back(vehicle, report.speed, age))
    found = list(report.body)
    for one in (report, *report.others):
        found += walk(railway.graph, [one.front], slack + one.ahead + furthest(vehicle, one.speed, age), lie).stretches
        found += walk(railway.graph, one.rears, slack + one.behind + back, lie).stretches
    return found
