"""Cutting a network's tracks into parts, and carrying everything on them over to the parts."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from ops.importers.names import Names
from twin.track.geography import lonlat_at, metres_between
from twin.track.graph import leaving_by
from twin.track.kilometres import mileage
from twin.track.network import Beacon, Block, Location, Network, Platform, Signal, Span, Station, Track, YardSensor

Range = tuple[float, float]
Spot = TypeVar("Spot", Beacon, Signal, YardSensor, Location)
Extent = TypeVar("Extent", Span, Platform)


class Part(NamedTuple):
    id: str
    start: float
    end: float


class Cutter:
    """`ranges` says what remains of a track, in order. A track that it does not name stays whole."""

    def __init__(self, network: Network, ranges: Mapping[str, Sequence[Range]]) -> None:
        self._network = network
        self._lengths = {track.id: track.length for track in network.tracks}
        names = Names(self._lengths)
        self.parts: dict[str, list[Part]] = {}
        for track, length in self._lengths.items():
            kept = ranges.get(track, [(0.0, length)])
            self.parts[track] = [
                Part(names.claim(f"{track}.{n}") if len(kept) > 1 else track, *part) for n, part in enumerate(kept, 1)
            ]

    def end(self, end: str) -> str:
        """What a track end is now called; empty if it has been cut off."""
        track, far = leaving_by(end)
        parts = self.parts[track]
        if far:
            return f"{parts[-1].id}:end" if parts and parts[-1].end == self._lengths[track] else ""
        return f"{parts[0].id}:start" if parts and parts[0].start == 0 else ""

    def locate(self, track: str, offset: float, up: bool = True) -> tuple[str, float] | None:
        """On a cut, the part by which a train running that way arrives."""
        offset = min(offset, self._lengths[track])
        found = [part for part in self.parts[track] if part.start <= offset <= part.end]
        part = found[0 if up else -1] if found else None
        return (part.id, round(offset - part.start, 3)) if part else None

    def network(self) -> Network:
        old, end = self._network, self.end
        links = [(end(a), end(b)) for a, b in old.links if end(a) and end(b)]
        for parts in self.parts.values():
            links += [(f"{a.id}:end", f"{b.id}:start") for a, b in pairwise(parts) if a.end == b.start]
        whole = {s.id: s for s in old.switches if all(end(e) for p in s.positions.values() for j in p for e in j)}
        switches = [
            replace(
                switch,
                positions={name: tuple((end(a), end(b)) for a, b in made) for name, made in switch.positions.items()},
                flank={name: {s: p for s, p in needs.items() if s in whole} for name, needs in switch.flank.items()},
            )
            for switch in whole.values()
        ]
        blocks = [Block(block.id, block.detection, tuple(self._extents(block.spans))) for block in old.blocks]
        uncut = {track for track, parts in self.parts.items() if parts == [(track, 0, self._lengths[track])]}
        return replace(
            old,
            tracks=tuple(_part_of(track, part) for track in old.tracks for part in self.parts[track.id]),
            links=tuple(links),
            switches=tuple(switches),
            buffer_stops=tuple(filter(None, map(end, old.buffer_stops))),
            blocks=tuple(block for block in blocks if block.spans),
            beacons=tuple(self._spots(old.beacons)),
            signals=tuple(self._spots(old.signals)),
            yard_sensors=tuple(self._spots(old.yard_sensors)),
            stations=tuple(self._stations()),
            diagram={track: moved for track, moved in (old.diagram or {}).items() if track in uncut} or None,
        )

    def _spots(self, spots: Sequence[Spot]) -> Iterator[Spot]:
        for spot in spots:
            if place := self.locate(spot.track, spot.offset, getattr(spot, "direction", "up") == "up"):
                yield replace(spot, track=place[0], offset=place[1])

    def _extents(self, extents: Sequence[Extent]) -> Iterator[Extent]:
        for extent in extents:
            for part in self.parts[extent.track]:
                low, high = max(extent.start, part.start), min(extent.end, part.end)
                if high > low:
                    yield replace(
                        extent, track=part.id, start=round(low - part.start, 3), end=round(high - part.start, 3)
                    )

    def _stations(self) -> Iterator[Station]:
        for station in self._network.stations:
            names = Names()
            platforms = tuple(replace(p, id=names.unique(p.id)) for p in self._extents(station.platforms))
            location = next(self._spots([station.location] if station.location else []), None)
            if platforms or location:
                yield replace(station, platforms=platforms, location=location)


def vertex_offsets(track: Track) -> list[float]:
    """The offset of each point of a track's geometry, which is stretched to the track's length."""
    reached = [0.0]
    for one, other in pairwise(track.geometry):
        reached.append(reached[-1] + metres_between(one, other))
    return [at / (reached[-1] or 1) * track.length for at in reached]


def _part_of(track: Track, part: Part) -> Track:
    name, start, end = part
    if (start, end) == (0, track.length):
        return track
    runs = [run for run in mileage(track) if run[0] < end and run[1] > start]

    def km(run: tuple[float, float, float, float], at: float) -> float:
        return round(run[2] + (run[3] - run[2]) * (at - run[0]) / (run[1] - run[0]), 6)

    points = []
    if (first := lonlat_at(track, start)) and (last := lonlat_at(track, end)):
        between = (p for p, at in zip(track.geometry, vertex_offsets(track), strict=True) if start < at < end)
        points = [(round(lon, 8), round(lat, 8)) for lon, lat in (first, *between, last)]
    return replace(
        track,
        id=name,
        length=round(end - start, 3),
        km=(km(runs[0], start), km(runs[-1], end)) if runs else None,
        km_breaks=tuple((round(a[1] - start, 3), a[3], b[2]) for a, b in pairwise(runs)),
        geometry=tuple(points),
    )
