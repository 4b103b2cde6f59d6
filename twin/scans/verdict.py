"""What a comparison finds. Needs no numpy."""

from typing import Literal, NamedTuple

from msgspec import Struct

from twin.kernel.outcome import Json

COMPARER = "scan comparison"  # the `by` of the server's own verdicts

_HIGHEST = 0.031  # metres, however sharp the measurement: a creep must not slip under 4 cm
_LOWEST = 0.023  # metres, however blunt: a vehicle sways by less
_MOVEMENT = 0.04  # metres that count as one
_ERRORS = 4  # standard errors allowed for, since a miss is worse than an alarm


class Unusable(Exception):
    """A scan that says nothing of the vehicle. The text says why."""


class Finding(NamedTuple):
    """One scan against the reference. `shifted` and `missing` are the doubtful forms of `moved` and `gone`.

    `unsure` is too faint a sign to count towards an alarm, but no scan to wake on.
    """

    kind: Literal["still", "unsure", "shifted", "moved", "missing", "gone"]
    distance: float | None = None
    reason: str = ""


class Verdict(Struct, frozen=True):
    moved: bool
    distance: float | None  # metres, away from the sensor
    watching: bool
    suspect: bool = False
    reason: str = ""  # for people: why it is not watching, or what it saw
    reference: bool = False  # this scan became the reference

    def event(self, sensor: str, watch: int | None, at: float) -> Json:
        """The `displacement` for a scan taken at `at`."""
        facts = {"moved": self.moved, "distance": self.distance, "watching": self.watching, "suspect": self.suspect}
        return {"type": "displacement", "at": at, "sensor": sensor, "watch": watch, **facts}


def is_servers_verdict(event: object) -> bool:
    return isinstance(event, dict) and event.get("type") == "displacement" and "by" in event and "watch" in event


def threshold(spread: float) -> float:
    """The least measured distance that may be a true 4 cm, for a measurement with this standard error."""
    return min(_HIGHEST, max(_LOWEST, _MOVEMENT - _ERRORS * spread))
