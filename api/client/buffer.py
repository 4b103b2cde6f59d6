"""Numbers events and keeps them until they are acknowledged."""

import json
import secrets
import time
from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

from api import limits

FRAME_BYTES = 64 * 1024
WINDOW = 32  # frames sent and not yet acknowledged


class Entry(NamedTuple):
    seq: int
    text: str


class Buffer:
    def __init__(self, capacity: int) -> None:
        self.boot = secrets.token_hex(8)
        self.seq = 0
        self.dropped = 0
        self.unsent: deque[Entry] = deque()
        self.in_flight: deque[list[Entry]] = deque()
        self._capacity = capacity

    @property
    def oldest(self) -> int:
        """The lowest number still to be acknowledged, or else the next one to be given."""
        if self.in_flight:
            return self.in_flight[0][0].seq
        return self.unsent[0].seq if self.unsent else self.seq + 1

    def add(self, event: Mapping[str, Any]) -> None:
        text = json.dumps({"at": time.time(), **event, "boot": self.boot, "seq": self.seq + 1}, separators=(",", ":"))
        if len(text) > limits.EVENT_BYTES:
            raise ValueError(f"An event may be at most {limits.EVENT_BYTES} bytes; this one has {len(text)}.")
        self.seq += 1
        self.unsent.append(Entry(self.seq, text))
        if len(self.unsent) > self._capacity:
            # The newest reports matter most. The very oldest stays too, since a server that has heard nothing of
            # this boot could not otherwise see the gap, which is what tells it not to trust us.
            del self.unsent[1]
            self.dropped += 1

    def next_frame(self) -> str | None:
        if not self.unsent or len(self.in_flight) >= WINDOW:
            return None
        entries, size = [], 0
        while self.unsent and size < FRAME_BYTES:
            entries.append(self.unsent.popleft())
            size += len(entries[-1].text)
        self.in_flight.append(entries)
        return f"[{','.join(entry.text for entry in entries)}]"

    def rewind(self) -> None:
        """The connection is gone: whatever it did not acknowledge goes again."""
        while self.in_flight:
            self.unsent.extendleft(reversed(self.in_flight.pop()))
