"""Ids that would come to mean another place. Gateways, timetables and trains know an element by nothing else."""

from collections.abc import Iterator
from typing import NamedTuple

from ops.track_words import noun
from twin.kernel.texts import capital, say
from twin.track.findings import Finding
from twin.track.geography import lonlat_at, metres_between
from twin.track.graph import leaving_by
from twin.track.kilometres import km_at
from twin.track.network import Network, Track

MOVED = say("Ids that have moved")
CHANGED_HANDS = say("Ids that have passed to another element")
FAR = 50.0  # metres; less is a better survey
SAME_PLACE = 5.0
_RIVALS = 200  # moved ids of a kind for which the heir is sought, since each is tried against all the others
_NOUNS = {
    "stations": "station",
    "blocks": "block",
    "switches": "switch",
    "signals": "signal",
    "beacons": "beacon",
    "yard_sensors": "yard sensor",
}


class _Place(NamedTuple):
    track: Track  # with the offset, an element's middle
    offset: float
    on: frozenset[str]  # every track that it touches
    km: float | None
    lonlat: tuple[float, float] | None


def moves(old: Network | None, new: Network) -> list[Finding]:
    return [finding for table in _NOUNS for finding in _moves(old, new, table)] if old else []


def _moves(old: Network, new: Network, table: str) -> Iterator[Finding]:
    before, after = _places(old, table), _places(new, table)
    lengths = {track.id: track.length for track in new.tracks}
    moved: dict[str, str] = {}
    for name, now in after.items():
        if was := before.get(name):
            who = {"noun": capital(noun(_NOUNS[table])), "name": name}
            if (gap := _gap(was, now) or 0) > FAR:
                moved[name] = say("{noun} {name} is {gap:.0f} m from where it was.", **who, gap=gap)
            elif not was.on & now.on and lengths.get(was.track.id) == was.track.length:
                moved[name] = say(
                    "{noun} {name} was on track {was}, and is on {now}.", **who, was=was.track.id, now=now.track.id
                )
    arrivals = {name: place for name, place in after.items() if name in moved or name not in before}
    for number, (name, text) in enumerate(moved.items()):
        rivals = [other for other in arrivals if other != name] if number < _RIVALS else []
        heir = next((other for other in rivals if _coincide(before[name], arrivals[other])), None)
        mend = (
            say("What is now in its old place is called {other}. Give that its id back.", other=heir)
            if heir
            else say("Check that gateways and timetables mean the new place.")
        )
        yield Finding(
            CHANGED_HANDS if heir else MOVED, table, name, text, mend, (after[name].track.id, after[name].offset)
        )


def _coincide(one: _Place, other: _Place) -> bool:
    return (gap := _gap(one, other)) is not None and gap <= SAME_PLACE


def _gap(one: _Place, other: _Place) -> float | None:
    if one.lonlat and other.lonlat:
        return metres_between(one.lonlat, other.lonlat)
    if one.km is not None and other.km is not None and one.track.line == other.track.line:
        return abs(one.km - other.km) * 1000
    return abs(one.offset - other.offset) if one.track.id == other.track.id else None


def _places(network: Network, table: str) -> dict[str, _Place]:
    tracks, found = {track.id: track for track in network.tracks}, {}
    for element in getattr(network, table):
        if table == "switches":
            ends = sorted(leaving_by(end) for lie in element.positions.values() for joint in lie for end in joint)
            spans = [(track, tracks[track].length * up, tracks[track].length * up) for track, up in ends]
        elif stretches := getattr(element, "spans", None) or getattr(element, "platforms", None):
            spans = [(span.track, span.start, span.end) for span in stretches]
        else:
            point = getattr(element, "location", element)
            spans = [(point.track, point.offset, point.offset)] if point else []
        if spans:
            name, start, end = max(spans, key=lambda span: span[2] - span[1])
            track, middle, on = tracks[name], (start + end) / 2, frozenset(span[0] for span in spans)
            found[element.id] = _Place(track, middle, on, km_at(track, middle), lonlat_at(track, middle))
    return found
