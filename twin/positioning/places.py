"""Turning a kilometre point or a coordinate into a place on one track."""

from twin.events import Place
from twin.motion import furthest, furthest_back
from twin.outcome import Refusal
from twin.railway import Railway
from twin.track import geography, kilometres
from twin.track.checks import SLACK
from twin.track.graph import Graph
from twin.track.interval import Interval
from twin.track.walk import walk
from twin.trains.consist import consist

Spot = tuple[str, float]


def candidates(graph: Graph, place: Place) -> list[Spot]:
    """Every place on the track that this may mean. Raises a Refusal if there is none."""
    if place.track is not None and place.offset is not None:
        if (track := graph.tracks.get(place.track)) is None:
            raise Refusal("not_found", f"There is no track {place.track} in this area.")
        length = track.length
        if 0 < place.offset < length:
            return [(track.id, place.offset)]
        if not -SLACK <= place.offset <= length + SLACK:
            raise Refusal("not_found", f"Offset {place.offset:g} is off track {place.track}, of {length:g} m.")
        return [(place.track, min(max(place.offset, 0.0), length))]
    if place.lat is not None and place.lon is not None:
        return _by_coordinate(graph, place.lat, place.lon)
    return _by_kilometre(graph, place.line, place.km or 0.0)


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
    raise Refusal("ambiguous_position", f"That fits {len(spots)} places, on {tracks}. Say which.", places=places)


def _by_kilometre(graph: Graph, line: str | None, written: float | str) -> list[Spot]:
    try:
        km = kilometres.parse_km(written)
    except ValueError as error:
        raise Refusal("invalid", str(error)) from None
    if spots := kilometres.places_at(graph, line, km):
        return spots
    lines = kilometres.lines(graph)
    if line is not None and line not in lines:
        raise Refusal("not_found", f"There is no line {line} with kilometres in this area.")
    where = "this area" if line is None else f"line {line}"
    extent = "" if line is None else " It runs from {} to {}.".format(*map(kilometres.format_km, lines[line]))
    raise Refusal("not_found", f"There is no km {kilometres.format_km(km)} on {where}.{extent}")


def _by_coordinate(graph: Graph, lat: float, lon: float) -> list[Spot]:
    rules = graph.network.rules
    spots = geography.near(graph, lat, lon, rules.gnss_threshold + rules.position_tolerance)
    if not spots:
        raise Refusal("not_found", f"No track with coordinates passes near {lat:.5f}, {lon:.5f}.")
    return [
        (spot.track, spot.offset) for spot in spots if spot.distance <= spots[0].distance + rules.position_tolerance
    ]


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


def one_for_each_joint(graph: Graph, spots: list[Spot]) -> list[Spot]:
    """Where tracks meet, the same point is the end of each. Keep the track that joins most of the others."""

    def joined(spot: Spot) -> set[Spot]:
        track, offset = spot
        ends = [up for up in (True, False) if abs(offset - (graph.tracks[track].length if up else 0.0)) <= SLACK]
        far = [(w.track, 0.0 if w.up else graph.tracks[w.track].length) for up in ends for w in graph.ways[track, up]]
        return {other for other in spots if any(t == other[0] and abs(o - other[1]) <= SLACK for t, o in far)}

    kept: list[Spot] = []
    for spot in sorted(spots, key=lambda spot: -len(joined(spot))) if len(spots) > 1 else spots:
        if not joined(spot).intersection(kept):
            kept.append(spot)
    return kept
