"""Noticing that the server's clock was set back, so that the journal's stamps need not wait for it to catch up."""

from ops.journal.entries import Event
from ops.journal.live import LIVE_WITHIN

# A stamp in the future that still moves comes from another server, whose clock disagrees with ours. Following each in
# turn would blind the twin over and over.
STOOD_FOR = 2.0
_SLACK = 1.0  # added to the gap, which must never be understated


class Lookout:
    """Watches one journal's latest stamp from one process."""

    def __init__(self) -> None:
        self._sound_at: float | None = None
        self._ahead: tuple[float, float] | None = None  # the stamp, and since when it has stood

    def look(self, stamp: float, now: float, steady: float) -> Event | None:
        """The event to journal at `now`, if it is time to follow the clock. `steady` is a monotonic clock."""
        if stamp - now < LIVE_WITHIN:
            self._sound_at, self._ahead = steady - max(0.0, now - stamp), None
        elif self._ahead is None or self._ahead[0] != stamp:
            self._ahead = stamp, steady
        elif steady - self._ahead[1] >= STOOD_FOR:
            # A process that started after the step cannot know how long the journal has stood still.
            gap = None if self._sound_at is None else round(steady - self._sound_at + _SLACK, 1)
            return {"type": "clock.set_back", "gap": gap}
        return None
