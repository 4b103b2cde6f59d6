"""The time from each position's `at` to its arrival in each browser."""

import time
from collections import defaultdict, deque

import msgspec
import numpy as np
from numpy.typing import NDArray

from deploy.bench.clients import Delta, number_of

_BIN = 0.0001  # seconds
_BINS = 600_000
_decode = msgspec.json.Decoder(Delta).decode


class Stopwatch:
    def __init__(self, browsers: int) -> None:
        self._browsers = browsers
        self._waiting: defaultdict[str, deque[float]] = defaultdict(deque)
        self._shown: dict[int, tuple[NDArray[np.float64], int]] = {}  # by delta: its times, and browsers yet to get it
        self._counts = np.zeros(_BINS, np.int64)
        self.unseen = 0  # positions times browsers
        self.alarms = 0

    def sent(self, train: str, at: float) -> None:
        self._waiting[train].append(at)
        self.unseen += self._browsers

    def take(self, frame: bytes) -> None:
        now, seq = time.time(), number_of(frame)
        times, left = self._shown.pop(seq) if seq in self._shown else (self._covered_by(frame), self._browsers)
        if left > 1:
            self._shown[seq] = times, left - 1
        if len(times):
            np.add.at(self._counts, np.clip(((now - times) / _BIN).astype(int), 0, _BINS - 1), 1)
            self.unseen -= len(times)

    def milliseconds(self, share: float) -> float:
        """A percentile. What never arrived counts as a minute."""
        reached = np.cumsum(self._counts)
        place = int(np.searchsorted(reached, share * (reached[-1] + self.unseen)))
        return round(min(place + 1, _BINS) * _BIN * 1000, 1)

    def _covered_by(self, frame: bytes) -> NDArray[np.float64]:
        changes, times = _decode(frame).changes, []
        self.alarms = max(self.alarms, len(changes.alarms))
        for name, train in changes.trains.items():
            waiting = self._waiting[name]
            while train and waiting and waiting[0] <= train.reported_at:
                times.append(waiting.popleft())
        return np.array(times)
