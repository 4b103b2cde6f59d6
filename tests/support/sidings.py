"""Plain range profiles, made apart from the simulator's. Train 901 of the `line` network stands 10 m from R1."""

import numpy as np

RANGES = 4 + 0.04 * np.arange(512)
VEHICLE = [(10.0, 1.0, 1.5), (10.7, 0.6, 2.0), (12.1, 0.5, 3.0)]
CLUTTER = [(6.0, 4.0, 2.0), (10.35, 3.0, 1.5), (18.0, 5.0, 2.0)]
POSITION = {"type": "position", "at": 0, "train": "901", "direction": "up", "speed": 0, "ahead": 2, "behind": 2}


def stabling(offset=2985):
    return [POSITION | {"front": {"track": "t", "offset": offset}}, {"type": "stable", "at": 1, "train": "901"}]


def profile(seed, shift=0.0, *, fade=1.0, extra=(), vehicle=VEHICLE, clutter=CLUTTER, noise=0.02):
    dice = np.random.default_rng(seed)
    echoes = [*clutter, *extra, *(() if shift is None else ((at + shift, h * fade, w) for at, h, w in vehicle))]
    clean = sum((h * np.exp(-0.5 * ((RANGES - at) / (0.04 * w)) ** 2) for at, h, w in echoes), np.zeros(512))
    samples = np.abs(clean * (1 + dice.normal(0, 2 * noise, 512)) + dice.normal(0, noise, 512))
    return {"start": 4.0, "step": 0.04, "samples": samples.tolist()}
