"""What a simulated camera sees of a siding, from the side."""

import base64
import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from twin.kernel.outcome import Json
from twin.simulator.equipment.yard_scenes import CALM, Weather

WIDTH, HEIGHT = 192, 96
_TOP, _BOTTOM = 26, 70  # of the vehicle


class ImageScene:
    def __init__(self, seed: int) -> None:
        self.dice = dice = np.random.default_rng([seed, 2])
        self.scale = round(dice.uniform(0.008, 0.03), 4)
        self.away = str(dice.choice(["right", "left"]))
        self.camera: Json = {"region": (16, 22, 160, 52), "scale": self.scale, "away": self.away}
        self.background = self._panels(HEIGHT, WIDTH, 0.4)
        self.vehicle = self._panels(_BOTTOM - _TOP, 3 * WIDTH, dice.uniform(0.15, 0.35))
        self.vehicle *= 1 + dice.choice([0, 0.08]) * np.sin(np.arange(3 * WIDTH) / dice.uniform(1.5, 3))  # ribs
        self.post = int(dice.integers(20, WIDTH - 30))  # fixed, in front, and brighter than the vehicle
        self.noise = dice.uniform(1, 4)
        self.format = str(dice.choice(["PNG", "JPEG"]))

    def scan(self, shift: float | None = 0.0, weather: Weather = CALM) -> Json:
        """The fields of a `scan`, with the vehicle `shift` metres further off; None if it has been towed away."""
        dice, across = self.dice, np.arange(WIDTH)
        scene = self.background.copy()
        if weather.passing:
            scene[4:50] = self._panels(46, WIDTH, 0.4)
        if shift is not None:
            seen = np.clip(WIDTH + across - shift / self.scale * (1 if self.away == "right" else -1), 0, 3 * WIDTH - 2)
            whole, part = seen.astype(int), seen % 1
            scene[_TOP:_BOTTOM] = self.vehicle[:, whole] * (1 - part) + self.vehicle[:, whole + 1] * part
        scene[:, self.post : self.post + 6] = 220
        if weather.person is not None:
            left = int(weather.person * (WIDTH - 28))
            scene[30:90, left : left + 28] = self._panels(60, 28, 0.4) * 0.6
        for _ in range(4 * weather.leaves):
            x, y = dice.integers(0, WIDTH), dice.integers(0, HEIGHT)
            scene[y : y + 3, x : x + 4] = dice.uniform(20, 200)
        shadow = 1 - dice.uniform(0, 0.4) / (1 + np.exp((dice.uniform(0, WIDTH) - across) / 2))
        scene = 255 * (scene * shadow * weather.fade / 255) ** dice.uniform(0.85, 1.15)
        if weather.blind:
            scene[:] = dice.choice([6, 128, 250])
        grey = np.clip(scene + dice.normal(0, self.noise, scene.shape), 0, 255).astype(np.uint8)
        file = io.BytesIO()
        Image.fromarray(grey).save(file, self.format, quality=80, compress_level=1)
        return {"image": base64.b64encode(file.getvalue()).decode()}

    def _panels(self, height: int, width: int, contrast: float) -> NDArray[np.float64]:
        shade = np.zeros((height, width))
        for _ in range(height * width // 120):
            x, y, wide, high = self.dice.integers([-10, -10, 3, 4], [width, height, 24, 20])
            shade[max(y, 0) : max(y + high, 0), max(x, 0) : max(x + wide, 0)] = self.dice.normal(0, contrast)
        return np.asarray(np.clip(110 * np.exp(shade), 10, 245), np.float64)
