"""Ids for the stations of a line sheet that gives none. Every other element's id is made from them."""

import re
from collections.abc import Sequence
from itertools import chain, count

from ops.tables import fold
from twin.features.services.sites import spots_of
from twin.track.kilometres import km_at
from twin.track.network import Network

USABLE = re.compile(r"[\w.-]{1,30}")
_SAME_PLACE = 0.05  # km


def with_codes(given: Sequence[str], names: Sequence[str], kms: Sequence[float], before: Network | None) -> list[str]:
    """A station that the area has keeps its id, known by its name or else by its place. No other is given that id."""
    known, codes = _stations(before) if before else {}, list(given)
    pairs = sorted(
        (_letters(name) != old_name, abs(km - old_km), index, code)
        for index, (name, km) in enumerate(zip(names, kms, strict=True))
        for code, (old_name, old_km) in known.items()
        if _letters(name) == old_name or abs(km - old_km) <= _SAME_PLACE
    )
    for *_, index, code in pairs:
        if not codes[index] and code not in codes:
            codes[index] = code
    for index, name in enumerate(names):
        if not codes[index]:
            letters = _letters(name) or "STN"
            if known:  # one id that is not three letters would change how every section's is spelt
                letters = "".join(filter(str.isalpha, letters)).ljust(3, "X")
            others = (letters[:2] + letter for letter in letters[3:])
            choices = chain([letters[:3]], others, (f"{letters[:3]}{number}" for number in count(2)))
            codes[index] = next(code for code in choices if code not in codes and code not in known)
    return codes


def _letters(name: str) -> str:
    return fold(name).replace(" ", "").upper()


def _stations(network: Network) -> dict[str, tuple[str, float]]:
    tracks, found = {track.id: track for track in network.tracks}, {}
    for station in network.stations:
        km = next((km_at(tracks[track], offset) for track, offset in spots_of(station)), None)
        if USABLE.fullmatch(station.id):
            found[station.id] = _letters(station.name or station.id), float("inf") if km is None else km
    return found
