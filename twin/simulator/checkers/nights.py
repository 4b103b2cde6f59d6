"""Seeded nights in a siding, and how the comparison fares on them."""

import random
from collections.abc import Iterator
from typing import Literal, NamedTuple

from twin.features.yard.events import Scan
from twin.scans.comparer import Comparer
from twin.simulator.equipment.yard_scenes import ProfileScene, Weather
from twin.simulator.equipment.yard_scenes_images import ImageScene
from twin.track.network import YardSensor

Story = Literal["still", "nudge", "creep", "return", "tow"]
MOVEMENTS: tuple[Story, ...] = ("nudge", "creep", "return", "tow")
_TIMEOUT = 30.0


class Morning(NamedTuple):
    result: Literal["restored", "alarm", "doubted", "unmonitored"]  # all but the first relocalise
    error: float | None  # of the distance in the first verdict of a movement


class Night:
    """Scans 5 to 25 s apart: 8 to 16 of them, unless `length` says otherwise.

    `size` is in metres; by default half the movements are exactly 4 cm, and the rest up to 1 m.
    """

    def __init__(
        self, seed: int, story: Story, pictures: bool = False, size: float | None = None, length: int | None = None
    ) -> None:
        self.dice = dice = random.Random(seed)
        true_near, self.error = dice.uniform(4, 25), dice.choice([0.5, 1.0, 2.0])
        self.near = true_near + dice.uniform(-1, 1) * self.error
        self.scene = ImageScene(seed) if pictures else ProfileScene(seed, true_near)
        camera = self.scene.camera if isinstance(self.scene, ImageScene) else {}
        self.sensor = YardSensor("Y", "optical" if pictures else "radar", "t", 0.0, "up", 50.0, **camera)
        self.period, count = dice.uniform(5, 25), dice.randint(8, 16)
        count = length or count
        usual = dice.choice([0.04, 0.04 * 25 ** dice.random()])
        moved = dice.choice([-1, 1]) * (usual if size is None else size)
        first, lasts = dice.randint(1, count - 1), dice.randint(1, 2)
        self.shifts: list[float | None] = [0.0] * count
        for index in range(first, count):
            creep = moved * (index - first + 1) / (count - first)
            back = moved if index < first + lasts else 0.0
            self.shifts[index] = {"still": 0.0, "nudge": moved, "creep": creep, "return": back, "tow": None}[story]

    def scans(self) -> Iterator[Scan]:
        dice = self.dice
        rain, ramp = dice.uniform(-3, 1.5 * len(self.shifts)), dice.choice([1, 4])
        clearing, windy = dice.random() < 0.25, dice.random() < 0.4
        person: float | None = None
        for index, shift in enumerate(self.shifts):
            wet = min(1.0, max(0.0, (index - rain) / ramp))
            if person is None or dice.random() < 0.6:
                person = dice.random() if dice.random() < 0.12 else None
            leaves = dice.randint(0, 3) if windy else 0
            weather = Weather(1 - 0.4 * (1 - wet if clearing else wet), leaves, person, dice.random() < 0.05)
            yield Scan(at=index * self.period, sensor=self.sensor.id, **self.scene.scan(shift, weather))

    def watch(self) -> Morning:
        """Compare every scan, and wake straight after the last."""
        comparer = Comparer(self.near, self.near + 40, self.error, _TIMEOUT)
        seen_at, gap = 0.0, False
        for shift, scan in zip(self.shifts, self.scans(), strict=True):
            verdict = comparer.judge(scan, self.sensor)
            if verdict.moved:
                return Morning("alarm", None if shift is None or verdict.distance is None else verdict.distance - shift)
            gap = gap or scan.at - seen_at > _TIMEOUT
            seen_at = scan.at if verdict.watching else seen_at
        return Morning("unmonitored" if gap else "doubted" if verdict.suspect else "restored", None)
