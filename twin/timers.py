"""Time-outs, on a heap, so that moving the clock costs nothing while none is due."""

from heapq import heapify, heappop, heappush
from typing import Literal, cast

Kind = Literal["link", "vacating", "train", "cab", "service", "alarm", "switch", "strays"]


class Timers:
    def __init__(self, deadlines: dict[str, dict[str, float]]) -> None:
        self._deadlines = deadlines
        self._heap = [(when, kind, name) for kind, names in deadlines.items() for name, when in names.items()]
        heapify(self._heap)

    def wake_by(self, kind: Kind, subject: str, when: float) -> None:
        """Look at the subject again no later than `when`. An early call is harmless: the rule sets a new one."""
        deadlines = self._deadlines.get(kind) or self._deadlines.setdefault(kind, {})
        if (before := deadlines.get(subject)) is None or when < before:
            deadlines[subject] = when
            heappush(self._heap, (when, kind, subject))

    def due(self, now: float) -> list[tuple[Kind, str]]:
        found = []
        while self._heap and self._heap[0][0] <= now:
            when, kind, subject = heappop(self._heap)
            if self._deadlines[kind].get(subject) == when:
                del self._deadlines[kind][subject]
                found.append((cast(Kind, kind), subject))
        return found
