"""A network as an importer gathers it, and the steps that finish it whatever the format."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from msgspec.structs import replace

from ops.importers.blocks import BESIDE, Limit, derive_blocks, settle_signals
from ops.importers.cutting import Cutter, Range
from ops.importers.findings import Notes, Warn
from ops.importers.names import Names, slug
from ops.importers.source import Source
from ops.importers.speeds import Zone, flatten, lowest_limit, with_speed_cuts
from twin.kernel.texts import say
from twin.track.file import dump_network, load_network
from twin.track.graph import leaving_by
from twin.track.network import FORMAT, Beacon, Joint, Network, Signal, Station, Switch, Track, TrackEnd

NO_TIME_ZONE = say("The time zone is set to UTC and no vehicles are read; add both before going live")
_OVERRUN = 50.0  # this much dead-end track behind a buffer stop is of no use to anyone


@dataclass
class Draft:
    notes: Notes = field(default_factory=Notes)
    tracks: dict[str, Track] = field(default_factory=dict)
    links: list[Joint] = field(default_factory=list)
    switches: list[Switch] = field(default_factory=list)
    crossings: list[list[TrackEnd]] = field(default_factory=list)
    stops: list[tuple[str, float]] = field(default_factory=list)  # buffer stops, anywhere along a track
    limits: list[Limit] = field(default_factory=list)
    beacons: list[Beacon] = field(default_factory=list)
    signals: list[Signal] = field(default_factory=list)
    stations: list[Station] = field(default_factory=list)
    zones: dict[str, list[Zone]] = field(default_factory=lambda: defaultdict(list))

    def join(self, name: str, joints: Sequence[Joint]) -> None:
        """All the ways through one place, the straightest first: a link, a plain crossing or a switch."""
        ends = [end for joint in joints for end in joint]
        if len(set(ends)) == len(ends):
            self.links += joints
            self.crossings += [ends] if len(joints) > 1 else []
            return
        first, names = joints[0], Names()
        is_slip = any(not set(joint) & set(first) for joint in joints)
        positions: dict[str, tuple[Joint, ...]] = {names.claim("normal"): (first,)}
        for joint in joints[1:]:
            slip = "leaving" if first[0] in joint else "joining" if first[1] in joint else "across"
            positions[names.claim(slip if is_slip else "reverse")] = (joint,)
        self.switches.append(Switch(name, positions))

    def joints(self) -> Iterator[Joint]:
        yield from self.links
        yield from (joint for switch in self.switches for made in switch.positions.values() for joint in made)

    def network(self, name: str = "area") -> Network:
        """What there is so far: unchecked, and with no blocks or buffer stops."""
        return Network(
            FORMAT,
            slug(name),
            tuple(self.tracks.values()),
            name[:200],
            links=tuple(self.links),
            switches=tuple(self.switches),
            beacons=tuple(self.beacons),
            signals=settle_signals(self.signals, self.limits, self.notes),
            stations=tuple(self.stations),
        )

    def finish(self, source: Source, warn: Warn) -> Network:
        source.progress(0.7, say("Making blocks"))
        joined = {end for joint in self.joints() for end in joint}
        ranges, stops = self._ranges(joined)
        name = re.sub(r"(\.(osm|overpass|xml|json|geojson|railjson))+$", "", source.path.stem, flags=re.IGNORECASE)
        cutter = Cutter(self.network(name), ranges)
        network = cutter.network()
        speeds: dict[str, float | None] = {}
        stopped: dict[TrackEnd, None] = {}
        for track, parts in cutter.parts.items():
            for part, start, end in parts:
                speeds[part] = lowest_limit(self.zones[track], start, end)
                stopped |= {
                    f"{part}:{side}": None for side, at in (("start", start), ("end", end)) if at in stops[track]
                }
        limits = [Limit(*place, kind) for track, at, kind in self.limits if (place := cutter.locate(track, at))]
        network = replace(
            network,
            tracks=tuple(replace(track, speed_limit=speeds[track.id]) for track in network.tracks),
            links=tuple(link for link in network.links if link[0] not in stopped),
            buffer_stops=tuple(stopped),
        )
        crossings = [[cutter.end(end) for end in ends] for ends in self.crossings]
        network = replace(network, blocks=derive_blocks(network, limits, crossings, self.notes))
        if any(speeds.values()) and (unlimited := [track for track, limit in speeds.items() if not limit]):
            self.notes.add(say("Tracks for which the file gives no speed limit have none"), *unlimited)
        self._note_pieces()
        self.notes.add(NO_TIME_ZONE)
        source.progress(0.8, say("Checking the network"))
        self.notes.tell(warn)
        return load_network(dump_network(network), warn)

    def _ranges(self, joined: set[TrackEnd]) -> tuple[dict[str, list[Range]], dict[str, set[float]]]:
        """How each track is cut, at buffer stops and changes of speed; and the offsets of its buffer stops."""
        stops: dict[str, set[float]] = defaultdict(set)
        for track, offset in self.stops:
            length = self.tracks[track].length
            side, edge = ("start", 0.0) if offset < length / 2 else ("end", length)
            if abs(offset - edge) > BESIDE:
                self.notes.add(say("Tracks were cut at a buffer stop that is not at their end"), f"{track}@{offset:g}")
                stops[track].add(offset)
            elif f"{track}:{side}" in joined:
                self.notes.add(say("Buffer stops left out, because the track goes on there"), f"{track}:{side}")
            else:
                stops[track].add(edge)
        ranges = {}
        for track in self.tracks:
            here, length = stops[track], self.tracks[track].length
            parts = list(pairwise(with_speed_cuts({0.0, length, *here}, flatten(self.zones[track], length))))
            for index, side, stop in ((0, "start", parts[0][1]), (-1, "end", parts[-1][0])):
                short = parts[index][1] - parts[index][0] <= min(_OVERRUN, length / 2)
                if len(parts) > 1 and short and stop in here and f"{track}:{side}" not in joined:
                    self.notes.add(say("Short ends behind a buffer stop are left out"), f"{track}:{side}")
                    del parts[index]
            ranges[track] = parts
        return ranges, stops

    def _note_pieces(self) -> None:
        groups = gather([(track, track) for track in self.tracks] + [_tracks_of(joint) for joint in self.joints()])
        metres: Counter[str] = Counter()
        for track in self.tracks.values():
            metres[groups[track.id]] += round(track.length)
        if len(metres) > 1:
            pieces = (
                say("{km:.1f} km with {track}", km=length / 1000, track=track) for track, length in metres.most_common()
            )
            self.notes.add(say("The track is in {n} pieces with no way between them", n=len(metres)), *pieces)


def gather(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """For everything in the pairs, the first member of the group that they join it to."""
    beside = defaultdict(list)
    for one, other in pairs:
        beside[one].append(other)
        beside[other].append(one)
    groups: dict[str, str] = {}
    for first in beside:
        waiting = [first]
        while waiting:
            if (member := waiting.pop()) not in groups:
                groups[member] = first
                waiting += beside[member]
    return groups


def _tracks_of(joint: Joint) -> tuple[str, str]:
    return leaving_by(joint[0])[0], leaving_by(joint[1])[0]
