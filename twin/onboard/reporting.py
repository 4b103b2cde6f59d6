"""When a train reports: by period, at marked points, and on request."""

import math
from collections.abc import Mapping
from typing import Any

_EARLY = 0.01  # seconds, so that rounding never makes a report wait for the reading after


class Reporting:
    def __init__(self, period: float | None, at_points: bool = False) -> None:
        self.period = period
        self.at_points = at_points
        self._last = -math.inf
        self._owed = True  # a train that starts up says where it is
        self._order = -1

    def receive(self, message: Mapping[str, Any]) -> None:
        if message.get("type") == "report_position":
            self.demand()
        # The server numbers messages, so an order that was overtaken does not undo a newer one.
        elif message.get("type") == "reporting" and (order := message.get("id", self._order)) >= self._order:
            self.period, self.at_points, self._order = message["period"], message["at_points"], order

    def demand(self) -> None:
        """Have the next reading reported, whatever the policy."""
        self._owed = True

    def pass_point(self) -> None:
        self._owed = self._owed or self.at_points

    def take_turn(self, now: float) -> bool:
        """Whether to report now. A clock that has been set back does not silence the train."""
        due = self._owed or (self.period is not None and not 0 <= now - self._last < self.period - _EARLY)
        if due:
            self._owed, self._last = False, now
        return due
