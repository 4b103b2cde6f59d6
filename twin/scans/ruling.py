"""From the odds on a movement to the finding for one range profile."""

from math import log
from typing import NamedTuple

from twin.kernel.texts import by_english, say
from twin.scans.likelihoods import Echo
from twin.scans.vehicle import Odds
from twin.scans.verdict import Finding

# Logarithms of the odds, at the first comparison: for an alarm, for one if the next scan agrees, and for a doubt.
_ALARM, _SUSPECT, _DOUBT = 4.0, 2.0, -1.0
_LOST, _UNSURE = 1.0, -2.0  # and, all night, for not watching and for a doubt that the next scan may clear
_UNSEEN = 0.4
BLINDED = say("The sensor is blinded, or the vehicle has gone.")
# A doubt is stored with the reference, as its English.
DOUBTS = by_english(say("Echoes have been out of their places"), say("Echoes have vanished with nothing over them"))

_RISING = 1.25  # a little faster than the chances multiply, since a doubt lasts the night
_EARLY = 5  # comparisons before that bar starts to rise
_OR_SLIGHT = 2  # log odds by which a slight shift must be the likelier to explain a sign away
_SURELY_GONE = 5  # log odds
_SURELY_SLIGHT = 4  # and to leave no doubt at all


class View(NamedTuple):
    """What else the scan shows, by range."""

    clear: list[float]  # echoes of the reference that can be measured
    screens: list[float]  # newcomers wide enough to hide something


def ruling(chances: Odds, echoes: list[Echo], view: View, comparisons: int) -> tuple[Finding, str]:
    """The finding, and any doubt that no later scan can clear, since a vehicle may roll back."""
    # Every scan is a chance to be wrong, so the bar rises as the night goes on.
    moved, towed = chances.moved - log(comparisons), chances.towed - log(comparisons)
    doubted = chances.moved > max(chances.towed, _DOUBT + _RISING * log(max(1, comparisons / _EARLY)))
    covered = chances.unseen > _UNSEEN  # then even odds are no sign of anything
    if doubted and chances.moved > chances.slight - _OR_SLIGHT and not (covered and chances.moved < 0):
        doubt = "Echoes have been out of their places"
        if chances.moved < chances.slight:
            return Finding("missing", chances.little, say("Echoes may have shifted.")), doubt
        if moved < _SUSPECT:
            return Finding("missing", None, say("Echoes may have shifted.")), doubt
        return Finding("moved" if moved > _ALARM else "shifted", chances.distance, say("Echoes have shifted.")), doubt
    if not view.clear:
        return Finding("missing", None, BLINDED), ""
    if chances.towed > max(_LOST, chances.slight - _OR_SLIGHT):
        first = min((echo.range for echo in echoes if echo.seen.gone), default=0.0)
        if view.screens and max(*view.clear, min(view.screens)) < first:
            return Finding("missing", None, say("Something in front hides the vehicle.")), ""
        doubt = "Echoes have vanished with nothing over them"
        gone = say("The vehicle's echoes have gone, and others remain.")
        if towed < _SUSPECT:
            return Finding(
                "missing", None, say("Echoes of the reference are missing.")
            ), doubt if towed > _DOUBT else ""
        return Finding("moved" if towed > _ALARM else "gone", None, gone), doubt
    if covered or not any(echo.seen.is_sharp() for echo in echoes):
        return Finding("missing", None, say("The vehicle's echoes are too faint, or covered by others.")), ""
    lost = any(echo.stood and echo.seen.gone > _SURELY_GONE for echo in echoes)  # which no slight shift accounts for
    if max(chances.moved, chances.towed) > max(_UNSURE, _UNSURE if lost else chances.slight - _SURELY_SLIGHT):
        return Finding("unsure", chances.little, say("Echoes may have shifted.")), ""
    return Finding("still", chances.little), ""
