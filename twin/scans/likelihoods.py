"""How much likelier an echo's sighting is if the echo is the vehicle's than if it is anything else."""

from typing import NamedTuple

import numpy as np

from twin.scans.echoes import BLURRED, LEAF, Array
from twin.scans.fitting import PRICE
from twin.scans.sightings import Sighting

_BLEND = 0.1  # the chance that a strong echo hides one of the vehicle's
_COVERED = 0.1  # and that an echo has shifted to where it cannot be made out

_VANISHED = 2  # log odds at which an echo counts as gone
_CROWD = 5  # new echoes that vanish together: more were a train on the next track
_UNDER_A_TRAIN = 0.1  # the chance that a remnant is the echo itself, once a train has left
_UNDER_A_PERSON = 0.01  # and otherwise
_RAIN_LEAN = 0.7  # widths by which a blend leans for each unit of uneven fading
_MOST_UNEVEN = 0.2  # rain fades two echoes at one range no more differently than this
_BLEND_SHOWS = 0.5  # of a hidden echo's shift, at most
_APART = 2  # widths, at which two echoes are seen as two
_TINY = 1e-9  # keeps a division finite
_BELL_AREA = 2.5  # the root of 2π: a bell's area, in errors
_CAME_OUT = 40  # how much likelier a faint stray is to lie just there if it came out of the blend
_EMPTIED_LEAN = 0.15  # widths by which a blend leans once its fainter part has gone
_PLAINLY_THERE = 10  # errors in a width, beyond which it makes no difference
_STRAY_ERROR = 0.15  # bins: a stray's place is known no better, its shape being a guess
_LEAVES = 0.2  # the odds for an echo of a vehicle's shape,
_ODD_ONE_LEAVES = 2.0  # for one of a leaf's or a passing train's,
_FAINT = 0.1  # of the strongest echo
_FAINT_ONE_LEAVES = 0.8  # and for a faint, narrow one, or any once a train has left
_HAS_STOOD = 2.5  # taken off the log odds for having stood at all,
_EACH_SCAN = 0.6  # and this for each scan,
_PATIENCE = 6  # up to so many: who has waited that long may wait on
_STRONG = 0.3  # of the strongest echo: enough to hide one of the vehicle's
_UNDERFLOW = 40  # errors, beyond which a bell is nothing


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
    vanished = [echo for echo in echoes if echo.seen.gone > _VANISHED]
    leavers = max(1, sum(echo.stood > 0 for echo in vanished))
    brief = [echo for echo in vanished if not echo.stood]
    train_left = len(brief) > _CROWD or any(echo.width > BLURRED for echo in brief)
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
        stands = max(stands, _UNDER_A_TRAIN if train_left else _UNDER_A_PERSON)
    if _may_hide(echo):  # a blend leans when rain fades one part of it
        lean = np.hypot(seen.error, _RAIN_LEAN * echo.width * min(echo.faded, _MOST_UNEVEN))
        stands = max(stands, 2 * _BLEND * seen.error / lean * _bell(seen.shift / lean))
    return float(stands)


def _shifted(echo: Echo, shifts: Array, stands: float) -> Array:
    seen = echo.seen
    found = _bell((shifts - seen.shift) / seen.error)
    if _may_hide(echo):
        # A blend shows up to half of a shift, until the hidden echo comes out.
        most = _BLEND_SHOWS * np.minimum(np.abs(shifts), _APART * echo.width) + _TINY
        beyond = np.maximum(0, np.abs(seen.shift - np.sign(shifts) * most / 2) - most / 2)
        found += _BLEND * np.minimum(1, _BELL_AREA * seen.error / most) * _bell(beyond / seen.error)
        for away in seen.fainter:
            found += _CAME_OUT * _BLEND * stands * _bell((shifts - away) / echo.width) * (shifts * away > 0)
    if seen.error > echo.width:
        found *= np.where(np.abs(shifts) > _APART * echo.width, _COVERED, 1)
    return found


def _emptied(echo: Echo) -> float:
    """That an echo which it hid has gone, and left it lopsided."""
    lean = np.hypot(echo.seen.error, _EMPTIED_LEAN * echo.width)
    return float(_BLEND * echo.seen.error / lean * _bell(echo.seen.shift / lean)) if _may_hide(echo) else 0.0


def _absent(echo: Echo) -> float:
    """That it is not in its place at all. What seems to be it, shifted, would then be a newcomer."""
    seen = echo.seen
    faint = 1.0 if seen.gone else float(_bell(min(echo.width / seen.error, _PLAINLY_THERE)))
    return max(faint, float(np.exp(-PRICE))) if seen.support > PRICE / 2 else faint


def _elsewhere(echo: Echo, shifts: Array) -> Array:
    found = np.where(np.abs(shifts) > _APART * echo.width, _COVERED, 0.0)
    for shift, error, support in echo.seen.elsewhere:
        found += np.exp(support) * _bell((shifts - shift) / np.hypot(error, _STRAY_ERROR))
    return found


def _leaves(echo: Echo, leavers: int, train_left: bool) -> float:
    """The odds that an echo like this is a passer-by's and leaves now, against its being clutter."""
    odds = _LEAVES
    if not LEAF < echo.width < BLURRED or (train_left and echo.width > BLURRED / 2):
        odds = _ODD_ONE_LEAVES
    elif train_left or (echo.width < 2 * LEAF and echo.height < _FAINT):
        odds = _FAINT_ONE_LEAVES
    if echo.stood:  # few passers-by keep so still, but a train on the next siding leaves all at once
        odds *= np.exp(-_HAS_STOOD - (_EACH_SCAN * min(echo.stood, _PATIENCE) + np.log1p(echo.stood)) / leavers)
    return odds


def _may_hide(echo: Echo) -> bool:
    return echo.height > _STRONG


def _bell(errors: Array | float) -> Array:
    return np.asarray(np.exp(-0.5 * np.minimum(np.abs(errors), _UNDERFLOW) ** 2))
