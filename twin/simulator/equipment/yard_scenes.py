"""What a simulated radar sees of a siding. It shares nothing with the comparison."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.kernel.outcome import Json

BINS, STEP = 512, 0.04


class Weather(NamedTuple):
    """What disturbs one scan."""

    fade: float = 1.0  # the share of the echo, or of the light, that is left
    leaves: int = 0
    person: float | None = None  # where somebody is, from 0 to 1 across the scene
    passing: bool = False  # a train on the next track
    blind: bool = False


CALM = Weather()


class ProfileScene:
    """A vehicle whose near end is `near` metres off, among fixed clutter that is stronger than it."""

    def __init__(self, seed: int, near: float) -> None:
        self.dice = dice = np.random.default_rng([seed, 1])
        self.start = round(max(0.0, near - dice.uniform(3, 10)), 2)
        self.ranges = self.start + STEP * np.arange(BINS)
        self.tails = dice.choice([0.0, 0.0, 0.15])  # not every radar's echo is a bell
        places = near + np.cumsum([0, *dice.uniform(0.35, 1.8, dice.integers(1, 5))])
        self.vehicle = [(place, dice.uniform(0.5, 1), dice.uniform(1, 3)) for place in places]
        if dice.random() < 0.25:  # a reflector
            self.vehicle[0] = (near, dice.uniform(1.5, 2.5), dice.uniform(1, 1.5))
        fixed = list(dice.uniform(self.start + 0.5, self.ranges[-1] - 0.5, dice.integers(2, 6)))
        if dice.random() < 0.4:  # on the flank of one of the vehicle's echoes
            fixed.append(dice.choice(places) + dice.choice([-1, 1]) * dice.uniform(0.1, 0.4))
        self.clutter = [(place, dice.uniform(1.2, 4), dice.uniform(1, 3)) for place in fixed]
        quiet = dice.random() < 0.1
        self.noise, self.speckle = (0.0, 0.0) if quiet else (dice.uniform(0.005, 0.03), dice.uniform(0, 0.06))
        self.clutter_fades = dice.random() < 0.5

    def scan(self, shift: float | None = 0.0, weather: Weather = CALM) -> Json:
        """The fields of a `scan`, with the vehicle `shift` metres further off; None if it has been towed away."""
        dice, span = self.dice, (self.ranges[0], self.ranges[-1])
        echo = self._echoes(self.clutter) * (weather.fade if self.clutter_fades else 1)
        if shift is not None:
            echo += weather.fade * self._echoes([(place + shift, *rest) for place, *rest in self.vehicle])
        if weather.person is not None:
            place = span[0] + weather.person * (span[1] - span[0]) + dice.normal(0, 0.05)
            echo *= np.where(self.ranges > place, dice.uniform(0.7, 1), 1)
            echo += self._echoes([(place, dice.uniform(0.3, 1.5), dice.uniform(1.5, 4))])
        for _ in range(weather.leaves):
            echo += self._echoes([(dice.uniform(*span), dice.uniform(0.05, 0.4), dice.uniform(0.5, 1.5))])
        if weather.passing:
            echo += self._echoes([(dice.uniform(*span), dice.uniform(0.5, 3), dice.uniform(2, 6)) for _ in range(5)])
        echo *= 0 if weather.blind else 1 + dice.normal(0, self.speckle, BINS)
        samples = np.hypot(echo + dice.normal(0, self.noise, BINS), dice.normal(0, self.noise, BINS))
        return {"start": self.start, "step": STEP, "samples": samples.round(4).tolist()}

    def _echoes(self, echoes: list[tuple[float, ...]] | list[tuple[float, float, float]]) -> NDArray[np.float64]:
        total = np.zeros(BINS)
        for place, height, width in echoes:
            away = ((self.ranges - place) / (width * STEP)) ** 2
            total += height * ((1 - self.tails) * np.exp(-np.minimum(away, 80) / 2) + self.tails / (1 + away))
        return total
