"""How fast one gateway may send. A socket that is too fast is made to wait, and a request is told when to come back."""

import math
import threading
import time
from typing import Any

from api import limits
from api.intake.appending import Sender
from api.models import Gateway
from api.refusals import Refused


class Pace:
    """A leaky bucket of bytes. Whoever finds it not yet overflowing may pour in a whole batch."""

    def __init__(self, rate: float) -> None:
        self.sockets = 0
        self._rate = rate
        self._empty_at = -math.inf
        self._lock = threading.Lock()

    def wait(self, now: float) -> float:
        """Seconds until the next batch may come."""
        return max(0.0, self._empty_at - limits.BURST_BYTES / self._rate - now)

    def count(self, size: int, now: float) -> None:
        with self._lock:
            self._empty_at = max(self._empty_at, now) + size / self._rate

    def count_rejected(self, acknowledgement: dict[str, Any], now: float) -> None:
        """Two bytes of rubbish cost more to answer than a sound event."""
        if rejected := acknowledgement["rejected"]:
            self.count(len(rejected) * limits.REJECTION_BYTES, now)


_paces: dict[str, Pace] = {}


def pace_of(gateway: Gateway) -> Pace:
    """Shared by all of a token's sockets and requests in this process."""
    if (pace := _paces.get(gateway.token_hash)) is None:
        rate = min(gateway.scope.device_count * limits.DEVICE_RATE or limits.RATE, limits.RATE)
        pace = _paces.setdefault(gateway.token_hash, Pace(rate))
    return pace


def take_request(gateway: Gateway, body: bytes) -> dict[str, Any]:
    """The acknowledgement of a batch that came by HTTP; or Refused."""
    pace = pace_of(gateway)
    if wait := pace.wait(time.monotonic()):
        seconds = math.ceil(wait)
        raise Refused(429, "too_fast", f"This gateway is over its rate. Send again in {seconds} s.", seconds)
    pace.count(len(body) + limits.FRAME_OVERHEAD, time.monotonic())
    acknowledgement = Sender(gateway).submit_and_wait(body)
    pace.count_rejected(acknowledgement, time.monotonic())
    return acknowledgement
