"""The point X between two trains that face each other in one block.

Each measures from the end that it came in by. Messages may be lost, repeated or overtaken, so each ask is numbered
and replaces all before it: asking for less gives the rest up.
"""

import math
from dataclasses import dataclass


@dataclass(slots=True)
class Point:
    """One train's side of the bargain."""

    room: float  # the block's length, less the separation
    mine: float  # how far the other has let it come; at first, as far as it was authorised when they met
    wanted: float = math.inf  # its last ask
    valid_from: float = math.inf  # the grants for earlier asks have been given up
    given: float = 0.0  # how far it has let the other come
    heard: float = -math.inf  # the number of the other's newest ask
    version: int = 0  # of a table that is known to have had the other in it

    @property
    def limit(self) -> float:
        return min(self.mine, self.room - self.given)

    def ask(self, number: float, x: float) -> None:
        """Numbers must rise, and the train must be able to stop short of `x`."""
        if x < self.wanted:
            self.valid_from = number
        self.wanted, self.mine = x, min(self.mine, x)

    def take_grant(self, number: float, x: float) -> None:
        if number >= self.valid_from:
            self.mine = max(self.mine, x)

    def grant(self, number: float, x: float, keep: float) -> float | None:
        """As much of an ask as leaves this train `keep`. It binds from now, whether or not the answer arrives."""
        if number < self.heard:
            return None
        self.heard, self.given = number, min(x, max(self.given, self.room - keep))
        return self.given
