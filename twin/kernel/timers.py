"""Time-outs, on a heap, so that moving the clock costs nothing while none is due."""

from collections.abc import Container
from heapq import heapify, heappop, heappush


class Timers:
    def __init__(self, deadlines: dict[str, dict[str, float]], kinds: Container[str]) -> None:
        self._kinds = kinds
        self._deadlines = deadlines
        self._heap = [(when, kind, name) for kind, names in deadlines.items() for name, when in names.items()]
        heapify(self._heap)

    def wake_by(self, kind: str, subject: str, when: float) -> None:
        """Look at the subject again no later than `when`. An early call is harmless: the rule sets a new one."""
        if (deadlines := self._deadlines.get(kind)) is None:
            if kind not in self._kinds:
                raise LookupError(f"No feature declares the time-out {kind}.")
            deadlines = self._deadlines[kind] = {}
        if (before := deadlines.get(subject)) is None or when < before:
            deadlines[subject] = when
            heappush(self._heap, (when, kind, subject))

    def due(self, now: float) -> list[tuple[str, str]]:
        found = []
        while self._heap and self._heap[0][0] <= now:
            when, kind, subject = heappop(self._heap)
            if self._deadlines[kind].get(subject) == when:
                del self._deadlines[kind][subject]
                found.append((kind, subject))
        return found
