"""A yard sensor's own computer: it watches what the twin tells it to, and reports as it is told."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import msgspec

from twin.features.yard.events import Scan
from twin.scans.comparer import Comparer
from twin.scans.verdict import Verdict
from twin.track.network import YardSensor

Json = dict[str, Any]


@dataclass
class _Watch:
    comparer: Comparer
    since: float | None = None  # the start of the latest unbroken watch
    seen_at: float | None = None
    direction: str | None = None
    asked: bool = False


class SensorComputer:
    """Give `on_message` to the `GatewayClient`, pass that client's `send`, and call `scan` with each reading.

    It remembers nothing over a restart: the old reference would say nothing of the time for which it was down.
    """

    def __init__(
        self,
        sensor: YardSensor,
        send: Callable[[Json], object],
        *,
        scan_timeout: float = 30.0,
        raw: bool = False,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self._sensor, self._send, self._timeout, self._raw, self._clock = sensor, send, scan_timeout, raw, clock
        self._watches: dict[int, _Watch] = {}
        self.mode: str = sensor.mode

    @property
    def on(self) -> bool:
        """Whether there is anything to watch. While there is not, the sensor may be powered down."""
        return bool(self._watches)

    def on_message(self, message: Mapping[str, Any]) -> None:
        if message.get("to") != self._sensor.id:
            return
        match message["type"]:
            case "sensor_on":
                comparer = Comparer(message["near"], message["far"], message["error"], self._timeout)
                self._watches.setdefault(message["watch"], _Watch(comparer))  # it may be delivered twice
                self.mode = message["mode"]
            case "sensor_off":
                self._watches.clear()
            case "sensor_mode":
                self.mode = message["mode"]
            case "sensor_query" if message["watch"] in self._watches:
                # Answered from the next scan: the last one says nothing of the seconds since.
                self._watches[message["watch"]].asked = True
            case "sensor_query":
                unknown = Verdict(moved=False, distance=None, watching=False, suspect=True)  # it may have seen it move
                self._send(unknown.event(self._sensor.id, message["watch"], self._clock()))

    @property
    def asked(self) -> bool:
        """Whether a train is waiting for the next scan."""
        return any(watch.asked for watch in self._watches.values())

    def scan(self, reading: Mapping[str, Any], *, at: float | None = None, direction: str | None = None) -> None:
        """Take `start`, `step` and `samples`, or `image`. `direction` is the way the nearest vehicle faces, if known.

        Raises ValueError, naming the field, for a reading that the server would refuse too.
        """
        event = {**reading, "type": "scan", "sensor": self._sensor.id, "at": self._clock() if at is None else at}
        scan = msgspec.convert(event, Scan)
        if self._raw and self.on:
            self._send(event)
        nearest = min(self._watches.values(), key=lambda watch: watch.comparer.near, default=None)
        for number, watch in self._watches.items():
            if not self._raw:
                watch.direction = (direction if watch is nearest else None) or watch.direction
                self._judge(number, watch, scan)
            watch.asked = False

    def _judge(self, number: int, watch: _Watch, scan: Scan) -> None:
        verdict = watch.comparer.judge(scan, self._sensor)
        if verdict.watching:
            if watch.seen_at is None or not 0 <= scan.at - watch.seen_at <= self._timeout:
                watch.since = scan.at
            watch.seen_at = scan.at
        if self.mode == "push" or watch.asked:
            facts = {"watched_since": watch.since, "direction": watch.direction}
            self._send(verdict.event(self._sensor.id, number, scan.at) | facts)
