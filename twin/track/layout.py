"""A drawing board for making up networks: lay tracks, join them, then equip what lies between the switches."""

from collections.abc import Mapping, Sequence
from typing import Literal

from twin.track.network import (
    FORMAT,
    Beacon,
    Block,
    Detection,
    Direction,
    Joint,
    Network,
    Signal,
    Span,
    Station,
    Switch,
    Track,
    TrackEnd,
    YardSensor,
)

SIGNAL_SETBACK = 10.0  # a signal stands this far inside the block that it ends
BEACON_SPACING = 600.0  # keeps an odometry error of 5 m + 5 % at 35 m or less


class Layout:
    def __init__(self) -> None:
        self.tracks: dict[str, Track] = {}
        self.links: list[Joint] = []
        self.switches: list[Switch] = []
        self.buffer_stops: list[TrackEnd] = []
        self.blocks: list[Block] = []
        self.beacons: list[Beacon] = []
        self.signals: list[Signal] = []
        self.stations: list[Station] = []
        self.yard_sensors: list[YardSensor] = []
        self._taken: dict[TrackEnd, float] = {}  # metres at each track end that belong to a switch's block

    def lay(self, track: Track) -> tuple[TrackEnd, TrackEnd]:
        self.tracks[track.id] = track
        return f"{track.id}:start", f"{track.id}:end"

    def turnout(self, switch: str, toe: TrackEnd, normal: TrackEnd, reverse: TrackEnd) -> None:
        self.switches.append(Switch(switch, {"normal": ((toe, normal),), "reverse": ((toe, reverse),)}))

    def throat(self, block: str, ends: Sequence[TrackEnd], reach: float, detection: Detection = "axle_counter") -> None:
        """One block over the last `reach` metres before each of these track ends."""
        spans = []
        for end in ends:
            self._taken[end] = reach
            track, edge, _ = self._point(end, 0)
            spans.append(Span(track, *sorted((edge, self._point(end, reach)[1]))))
        self.blocks.append(Block(block, detection, tuple(spans)))

    def clear_part(self, track: str) -> tuple[float, float]:
        """The offsets between which a track is in no throat."""
        return self._taken.get(f"{track}:start", 0.0), self.tracks[track].length - self._taken.get(f"{track}:end", 0.0)

    def divide(self, track: str, blocks: Mapping[str, float], detection: Detection = "axle_counter") -> None:
        """Share the clear part of a track among blocks, in proportion to their weights."""
        low, high = self.clear_part(track)
        start, done, total = low, 0.0, sum(blocks.values())
        for number, (block, weight) in enumerate(blocks.items(), 1):
            done += weight
            end = high if number == len(blocks) else float(round(low + (high - low) * done / total))
            self.blocks.append(Block(block, detection, (Span(track, start, end),)))
            start = end

    def guard(self, signal: str, end: TrackEnd) -> None:
        """A signal or stop board for trains that run towards this track end."""
        self.signals.append(Signal(signal, *self._point(end, self._taken.get(end, 0.0) + SIGNAL_SETBACK)))

    def watch(self, sensor: str, end: TrackEnd, mode: Literal["push", "query"] = "push") -> None:
        """A radar on the buffer stop at this end, looking along the track."""
        track, offset, towards = self._point(end, 0)
        away: Direction = "down" if towards == "up" else "up"
        self.yard_sensors.append(YardSensor(sensor, "radar", track, offset, away, 100.0, mode))

    def mark(self, track: str, spacing: float = BEACON_SPACING) -> None:
        """Beacons near both ends of the clear part, and no further apart than `spacing` between them."""
        low, high = self.clear_part(track)
        low, high = low + 2 * SIGNAL_SETBACK, high - 2 * SIGNAL_SETBACK
        gaps = max(1, -int(-(high - low) // spacing))
        for number in range(gaps + 1):
            self.beacons.append(
                Beacon(f"{track}.{number + 1}", track, float(round(low + (high - low) * number / gaps)))
            )

    def network(self, area: str, name: str, timezone: str = "UTC") -> Network:
        return Network(
            FORMAT,
            area,
            tuple(self.tracks.values()),
            name,
            timezone,
            links=tuple(self.links),
            switches=tuple(self.switches),
            buffer_stops=tuple(self.buffer_stops),
            blocks=tuple(self.blocks),
            beacons=tuple(self.beacons),
            signals=tuple(self.signals),
            stations=tuple(self.stations),
            yard_sensors=tuple(self.yard_sensors),
        )

    def _point(self, end: TrackEnd, distance: float) -> tuple[str, float, Direction]:
        """The place `distance` short of a track end, and the direction that leads to that end."""
        track, _, side = end.rpartition(":")
        return (
            (track, float(distance), "down") if side == "start" else (track, self.tracks[track].length - distance, "up")
        )
