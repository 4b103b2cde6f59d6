"""From a location as people give it, or the name of a limit, to places on the track."""

from typing import Annotated

from msgspec import Meta, Struct

from twin.kernel.outcome import Refusal
from twin.kernel.texts import in_a_row, say
from twin.track import geography, kilometres
from twin.track.checks import SLACK
from twin.track.graph import Graph, leaving_by
from twin.track.network import Id, Kilometre, Latitude, Longitude
from twin.track.walk import Cursor

Spot = tuple[str, float]


class Place(Struct, frozen=True):
    """A location as a sender gives it: `track` and `offset`, `line` and `km`, or `lat` and `lon`."""

    track: Id | None = None
    offset: Annotated[float, Meta(ge=-1e9, le=1e9)] | None = None
    line: Id | None = None
    km: Kilometre | Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    def __post_init__(self) -> None:
        if self.km is None and None in (self.track, self.offset) and None in (self.lat, self.lon):
            raise ValueError(say("A location needs `track` and `offset`, `line` and `km`, or `lat` and `lon`"))


def candidates(graph: Graph, place: Place) -> list[Spot]:
    """Every place on the track that this may mean. Raises a Refusal if there is none."""
    if place.track is not None and place.offset is not None:
        if (track := graph.tracks.get(place.track)) is None:
            raise Refusal("not_found", say("There is no track {name} in this area.", name=place.track))
        length = track.length
        if 0 < place.offset < length:
            return [(track.id, place.offset)]
        if not -SLACK <= place.offset <= length + SLACK:
            raise Refusal(
                "not_found",
                say(
                    "Offset {offset:g} is off track {track}, of {length:g} m.",
                    offset=place.offset,
                    track=place.track,
                    length=length,
                ),
            )
        return [(place.track, min(max(place.offset, 0.0), length))]
    if place.lat is not None and place.lon is not None:
        return _by_coordinate(graph, place.lat, place.lon)
    return _by_kilometre(graph, place.line, place.km or 0.0)


def one_for_each_joint(graph: Graph, spots: list[Spot]) -> list[Spot]:
    """Where tracks meet, the same point is the end of each. Keep the track that joins most of the others."""

    def joins(spot: Spot) -> set[Spot]:
        track, offset = spot
        ends = [up for up in (True, False) if abs(offset - (graph.tracks[track].length if up else 0.0)) <= SLACK]
        far = [(w.track, 0.0 if w.up else graph.tracks[w.track].length) for up in ends for w in graph.ways[track, up]]
        return {other for other in spots if any(t == other[0] and abs(o - other[1]) <= SLACK for t, o in far)}

    kept: list[Spot] = []
    for spot in sorted(spots, key=lambda spot: -len(joins(spot))) if len(spots) > 1 else spots:
        if not joins(spot).intersection(kept):
            kept.append(spot)
    return kept


def limit_of(graph: Graph, to: str) -> Cursor:
    """Where a warrant to this signal, border or buffer stop ends, facing the way that the train arrives."""
    if signal := graph.signals.get(to):
        return signal.track, min(signal.offset, graph.tracks[signal.track].length), signal.direction == "up"
    if to in graph.borders or to in graph.network.buffer_stops:
        track, up = leaving_by(to)
        return track, graph.tracks[track].length if up else 0.0, up
    raise Refusal("not_found", say("There is no signal, border or buffer stop {name} in this area.", name=to))


def _by_kilometre(graph: Graph, line: str | None, written: float | str) -> list[Spot]:
    try:
        km = kilometres.parse_km(written)
    except ValueError as error:
        raise Refusal("invalid", str(error)) from None
    if spots := kilometres.places_at(graph, line, km):
        return spots
    lines = kilometres.lines(graph)
    if line is not None and line not in lines:
        raise Refusal("not_found", say("There is no line {line} with kilometres in this area.", line=line))
    where, extent = say("this area"), ""
    if line is not None:
        start, end = map(kilometres.format_km, lines[line])
        where, extent = say("line {name}", name=line), say("It runs from {start} to {end}.", start=start, end=end)
    raise Refusal(
        "not_found", in_a_row(say("There is no km {km} on {where}.", km=kilometres.format_km(km), where=where), extent)
    )


def _by_coordinate(graph: Graph, lat: float, lon: float) -> list[Spot]:
    rules = graph.network.rules
    spots = geography.near(graph, lat, lon, rules.gnss_threshold + rules.position_tolerance)
    if not spots:
        raise Refusal("not_found", say("No track with coordinates passes near {lat:.5f}, {lon:.5f}.", lat=lat, lon=lon))
    return [
        (spot.track, spot.offset) for spot in spots if spot.distance <= spots[0].distance + rules.position_tolerance
    ]
