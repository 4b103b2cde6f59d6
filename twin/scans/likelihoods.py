"""How much likelier an echo's sighting is if the echo is the vehicle's than if it is anything else."""

from typing import NamedTuple

import numpy as np

from twin.scans.echoes import BLURRED, LEAF, Array
from twin.scans.fitting import PRICE
from twin.scans.sightings import Sighting

_BLEND = 0.1  # the chance that a strong echo hides one of the vehicle's
_COVERED = 0.1  # and that an echo has shifted to where it cannot be made out


class Echo(NamedTuple):
    """One of the reference's, in the vehicle's range."""

    range: float  # metres
    height: float  # as a share of the strongest
    width: float  # bins
    stood: int  # in so many scans
    faded: float  # against the echo that faded least, as a logarithm
    seen: Sighting


def if_vehicles(echoes: list[Echo], shifts: Array) -> Array:
    """A row for each echo. A column for each of the vehicle's `shifts`, one for a tow, and one for standing."""
    vanished = [echo for echo in echoes if echo.seen.gone > 2]
    leavers = max(1, sum(echo.stood > 0 for echo in vanished))
    brief = [echo for echo in vanished if not echo.stood]
    train_left = len(brief) > 5 or any(echo.width > BLURRED for echo in brief)
    rows = np.empty((len(echoes), len(shifts) + 2))
    for row, echo in zip(rows, echoes, strict=True):
        there, stands, absent = np.exp(-echo.seen.gone), _stands(echo, train_left), _absent(echo)
        row[:-2] = there * _shifted(echo, shifts, stands) + absent * _elsewhere(echo, shifts)
        row[-2:] = absent + there * _emptied(echo), there * stands
        row /= there * stands + absent * _leaves(echo, leavers, train_left)
    return rows


def _stands(echo: Echo, train_left: bool) -> float:
    seen = echo.seen
    stands = np.exp(-seen.support)
    if seen.remnant and not echo.stood:  # the reference may have caught a passer-by on top of it
        stands = max(stands, 0.1 if train_left else 0.01)
    if _may_hide(echo):  # a blend leans when rain fades one part of it
        lean = np.hypot(seen.error, 0.7 * echo.width * min(echo.faded, 0.2))
        stands = max(stands, 2 * _BLEND * seen.error / lean * _bell(seen.shift / lean))
    return float(stands)


def _shifted(echo: Echo, shifts: Array, stands: float) -> Array:
    seen = echo.seen
    found = _bell((shifts - seen.shift) / seen.error)
    if _may_hide(echo):
        # A blend shows up to half of a shift, until the hidden echo comes out.
        most = 0.5 * np.minimum(np.abs(shifts), 2 * echo.width) + 1e-9
        beyond = np.maximum(0, np.abs(seen.shift - np.sign(shifts) * most / 2) - most / 2)
        found += _BLEND * np.minimum(1, 2.5 * seen.error / most) * _bell(beyond / seen.error)
        for away in seen.fainter:
            found += 40 * _BLEND * stands * _bell((shifts - away) / echo.width) * (shifts * away > 0)
    if seen.error > echo.width:
        found *= np.where(np.abs(shifts) > 2 * echo.width, _COVERED, 1)
    return found


def _emptied(echo: Echo) -> float:
    """That an echo which it hid has gone, and left it lopsided."""
    lean = np.hypot(echo.seen.error, 0.15 * echo.width)
    return float(_BLEND * echo.seen.error / lean * _bell(echo.seen.shift / lean)) if _may_hide(echo) else 0.0


def _absent(echo: Echo) -> float:
    """That it is not in its place at all. What seems to be it, shifted, would then be a newcomer."""
    seen = echo.seen
    faint = 1.0 if seen.gone else float(_bell(min(echo.width / seen.error, 10)))
    return max(faint, float(np.exp(-PRICE))) if seen.support > PRICE / 2 else faint


def _elsewhere(echo: Echo, shifts: Array) -> Array:
    found = np.where(np.abs(shifts) > 2 * echo.width, _COVERED, 0.0)
    for shift, error, support in echo.seen.elsewhere:
        found += np.exp(support) * _bell((shifts - shift) / np.hypot(error, 0.15))
    return found


def _leaves(echo: Echo, leavers: int, train_left: bool) -> float:
    """The odds that an echo like this is a passer-by's and leaves now, against its being clutter."""
    odds = 0.2
    if not LEAF < echo.width < BLURRED or (train_left and echo.width > BLURRED / 2):
        odds = 2.0
    elif train_left or (echo.width < 2 * LEAF and echo.height < 0.1):
        odds = 0.8
    if echo.stood:  # few passers-by keep so still, but a train on the next siding leaves all at once
        odds *= np.exp(-2.5 - (0.6 * min(echo.stood, 6) + np.log1p(echo.stood)) / leavers)
    return odds


def _may_hide(echo: Echo) -> bool:
    return echo.height > 0.3


def _bell(errors: Array | float) -> Array:
    return np.asarray(np.exp(-0.5 * np.minimum(np.abs(errors), 40) ** 2))
