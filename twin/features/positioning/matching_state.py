"""What the GNSS matcher remembers of a train. It goes into snapshots, so a new field needs a default."""

from msgspec import Struct

from twin.track.geography import Point
from twin.track.walk import Cursor


class Fix(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    at: float
    point: Point
    accuracy: float | None = None
    speed: float | None = None

    aged = ("at",)


class Hypothesis(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One place where the antenna may be, reached by the likeliest path to it."""

    front: Cursor
    cost: float = 0.0  # minus the log of its odds against the best
    bias: float = 0.0  # how far the fixes have lately been to the left of this path, looking forwards
    aside: float = 0.0  # the same for the last fix alone
    lag: float = 0.0  # metres back from the furthest that it has got; from where it began while not `directed`
    directed: bool = False  # it has moved far enough to show which way it faces
    turned: bool = False  # it has changed ends, so the antenna may be at either


class Beam(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A run of fixes that fit together, and the places that they leave open, best first."""

    hypotheses: list[Hypothesis]
    trail: list[Fix]  # the last few seconds' fixes, newest last
    since: float  # the start of its latest spell without a gap
    fixes: int
    jitter: float  # the variance of the part of the error that changes with every fix
    variance: float  # of each hypothesis's `bias`
    gap: float | None = None  # seconds between its last two fixes

    aged = ("since",)

    @property
    def last(self) -> Fix:
        return self.trail[-1]


class Matching(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    beam: Beam
    rival: Beam | None = None  # the fixes being set aside, in case they are the true ones
    former: Beam | None = None  # the beam that a rival has lately replaced, in case that was a mistake
