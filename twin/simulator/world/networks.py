"""Small seeded networks with every shape of track that the twin must cope with."""

import random

from msgspec.structs import replace

from twin.track.layout import Layout
from twin.track.network import Detection, Network, Platform, Station, Switch, Track, TrackEnd, Vehicle

ROOMY = 150.0  # clear length in which any generated vehicle can stand with its margins


def generate(seed: int, *, axle_counters_only: bool = False) -> Network:
    """A connected network of 2 to 8 km. The same seed gives the same track, whatever the detection."""
    return _Generator(seed, axle_counters_only).network()


class _Generator:
    """Grows a line from one end. Each piece takes the loose track end and returns the next one."""

    def __init__(self, seed: int, axle_counters_only: bool) -> None:
        self.seed = seed
        self.random = random.Random(f"network {seed}")
        self.layout = Layout()
        self.km = 10.0
        self.mixed = self.random.random() < 0.3 and not axle_counters_only
        self.undetected: list[str] = []

    def network(self) -> Network:
        target = self.random.uniform(2000, 5000)
        first, loose = self.track(400, 800, onward=True)
        pieces = [
            self.loop,
            self.loop,
            self.siding,
            self.junction,
            self.slip,
            self.crossing,
            self.three_way,
            self.plain,
        ]
        loose = self.loop(loose)  # somewhere for trains to pass
        while sum(track.length for track in self.layout.tracks.values()) < target:
            loose = self.random.choice(pieces)(loose)
        ending = self.random.random()
        if ending < 0.15:
            self.layout.links.append((loose, first))  # a ring
        else:
            self.finish(first)
            (self.balloon if ending < 0.35 else self.finish)(loose)
        for track in self.layout.tracks:
            self.equip(track)
        network = self.layout.network(f"generated-{self.seed}", f"Generated network {self.seed}")
        return replace(network, vehicles=self.vehicles())

    def track(self, shortest: int, longest: int, onward: bool = False) -> tuple[TrackEnd, TrackEnd]:
        """Lay a track either way round, and return its near and far ends."""
        length = float(self.random.randint(shortest, longest))
        km = (self.km, round(self.km + length / 1000, 3))
        if onward:
            self.km = km[1]
        turned = self.random.random() < 0.4
        start, end = self.layout.lay(
            Track(
                f"t{len(self.layout.tracks) + 1}",
                length,
                line="L1" if onward else None,
                km=(km[::-1] if turned else km) if onward else None,
                speed_limit=self.random.choice((14.0, 20.0, 25.0)),
            )
        )
        return (end, start) if turned else (start, end)

    def detection(self) -> Detection:
        return "track_circuit" if self.random.random() < 0.25 and self.mixed else "axle_counter"

    def throat(self, *ends: TrackEnd) -> None:
        self.layout.throat(f"X{len(self.layout.blocks) + 1}", ends, self.random.randint(12, 45), self.detection())

    def switch(self, **positions: tuple[TrackEnd, TrackEnd]) -> None:
        joints = {name: (joint,) for name, joint in positions.items()}
        self.layout.switches.append(Switch(f"P{len(self.layout.switches) + 1}", dict(joints)))
        self.throat(*dict.fromkeys(end for joint in positions.values() for end in joint))

    def turnout(self, toe: TrackEnd, normal: TrackEnd, reverse: TrackEnd) -> None:
        self.switch(normal=(toe, normal), reverse=(toe, reverse))

    def finish(self, end: TrackEnd) -> None:
        """Leave an end as a border, or give it a buffer stop."""
        if self.random.random() < 0.5:
            self.layout.buffer_stops.append(end)

    def stub(self) -> TrackEnd:
        near, far = self.track(250, 450)
        self.finish(far)
        return near

    def plain(self, loose: TrackEnd) -> TrackEnd:
        for shortest, longest in ((8, 40), (300, 700)):  # the first is shorter than a train
            near, far = self.track(shortest, longest, onward=True)
            self.layout.links.append((loose, near))
            loose = far
        return loose

    def loop(self, loose: TrackEnd) -> TrackEnd:
        side, main = self.track(320, 450), self.track(320, 450, onward=True)
        near, far = self.track(300, 700, onward=True)
        self.turnout(loose, main[0], side[0])
        self.turnout(near, main[1], side[1])
        tracks = [self.layout.tracks[ends[0].partition(":")[0]] for ends in (main, side)]
        platforms = tuple(Platform(str(n), t.id, t.length / 2 - 50, t.length / 2 + 50) for n, t in enumerate(tracks, 1))
        number = len(self.layout.stations) + 1
        self.layout.stations.append(Station(f"ST{number}", f"Station {number}", platforms))
        return far

    def fork(self, loose: TrackEnd, leg: TrackEnd) -> TrackEnd:
        near, far = self.track(100, 600, onward=True)
        toe, normal = (loose, near) if self.random.random() < 0.5 else (near, loose)
        self.turnout(toe, normal, leg)
        return far

    def siding(self, loose: TrackEnd) -> TrackEnd:
        near, far = self.track(220, 300)
        self.layout.buffer_stops.append(far)
        self.layout.watch(f"R{len(self.layout.yard_sensors) + 1}", far)
        if self.random.random() < 0.6 and self.mixed:
            self.undetected.append(near.partition(":")[0])
        return self.fork(loose, near)

    def junction(self, loose: TrackEnd) -> TrackEnd:
        return self.fork(loose, self.stub())

    def three_way(self, loose: TrackEnd) -> TrackEnd:
        near, far = self.track(300, 600, onward=True)
        self.switch(normal=(loose, near), left=(loose, self.stub()), right=(loose, self.stub()))
        return far

    def slip(self, loose: TrackEnd) -> TrackEnd:
        (near, far), one, other = self.track(300, 600, onward=True), self.stub(), self.stub()
        self.switch(normal=(loose, near), across=(one, other), leaving=(loose, other), joining=(one, near))
        return far

    def crossing(self, loose: TrackEnd) -> TrackEnd:
        (near, far), one, other = self.track(300, 600, onward=True), self.stub(), self.stub()
        self.layout.links += [(loose, near), (one, other)]
        self.throat(loose, near, one, other)
        return far

    def balloon(self, loose: TrackEnd) -> None:
        self.turnout(loose, *self.track(450, 700))

    def equip(self, track: str) -> None:
        low, high = self.layout.clear_part(track)
        has_platform = any(p.track == track for station in self.layout.stations for p in station.platforms)
        lengths = [high - low]
        if high - low > 2 * ROOMY + 40 and not has_platform:
            short = self.random.choice(([], [], [self.random.randint(10, 40)]))
            spare = high - low - sum(short) - 2 * ROOMY
            first = ROOMY + self.random.uniform(0, spare)
            lengths = [first, *short, high - low - first - sum(short)]
        name = track.upper()
        blocks = {name + ("abc"[n] if len(lengths) > 1 else ""): length for n, length in enumerate(lengths)}
        detection = self.detection()
        self.layout.divide(track, blocks, "none" if track in self.undetected else detection)
        if high - low >= 100:
            self.layout.guard(f"{name}D", f"{track}:start")
            self.layout.guard(f"{name}U", f"{track}:end")
            self.layout.mark(track, 250.0)

    def vehicles(self) -> tuple[Vehicle, ...]:
        pick = self.random
        trains = (
            Vehicle(
                id=f"{101 + n}",
                length=float(pick.randint(20, 60)),
                axles=pick.choice((4, 4, 6, 8)),
                front_overhang=pick.choice((2.0, 3.0)),
                rear_overhang=pick.choice((2.0, 3.0)),
                max_speed=float(pick.randint(14, 25)),
                max_reverse_speed=5.0,
                acceleration=pick.choice((0.6, 0.8, 1.0)),
                braking=pick.choice((0.8, 1.0, 1.2)),
            )
            for n in range(pick.randint(2, 4))
        )
        return (*trains, Vehicle("trolley", 4.0, 2, 1.0, 1.0, 10.0, 10.0, 0.8, 1.0))
