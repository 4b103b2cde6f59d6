"""Coordinates for a generated line: straight from each station to the next."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from itertools import pairwise

from msgspec.structs import replace

from ops.sheets.cells import Figures
from ops.tables import Row
from twin.kernel.texts import say
from twin.track.builder import CrossingStation, Halt
from twin.track.network import Network, Track

KM_PER_DEGREE = 111.195


def with_course(
    network: Network,
    rows: Sequence[Row],
    stops: Sequence[CrossingStation | Halt],
    figures: Figures,
    warn: Callable[[str], None],
) -> Network:
    known = [
        (stop.km, _point(row, figures), row) for row, stop in zip(rows, stops, strict=True) if row["lat"] or row["lon"]
    ]
    if len(known) < len(rows):
        if known:
            warn(say("The coordinates were left out, because not every station has them."))
        return network
    for (km, (lon, lat), before), (next_km, (next_lon, next_lat), row) in pairwise(known):
        direct = math.hypot((next_lon - lon) * math.cos(math.radians(lat)), next_lat - lat) * KM_PER_DEGREE
        if not 0 < direct <= abs(next_km - km) * 1.2 + 0.3:
            warn(
                say(
                    "The coordinates were left out. Those of rows {one} and {other} are {direct:.1f} km apart, but "
                    "their kilometres {along:.1f}. Are lat and lon the right way round?",
                    one=before.number,
                    other=row.number,
                    direct=direct,
                    along=abs(next_km - km),
                )
            )
            return network
    warn(say("The track is taken to run straight between the stations' coordinates. GNSS needs its true course."))
    kms, points = zip(*sorted((km, point) for km, point, _ in known), strict=True)

    def at(km: float) -> tuple[float, float]:
        index = min(max(bisect(kms, km), 1), len(kms) - 1)
        share = (km - kms[index - 1]) / (kms[index] - kms[index - 1])
        lon, lat = (round(a + (b - a) * share, 6) for a, b in zip(points[index - 1], points[index], strict=True))
        return lon, lat

    def drawn(track: Track) -> Track:
        start, end = track.km or (0, 0)
        bends = [km for km in kms if min(start, end) < km < max(start, end)]
        return replace(track, geometry=tuple(map(at, (start, *bends, end))))

    return replace(network, tracks=tuple(map(drawn, network.tracks)))


def _point(row: Row, figures: Figures) -> tuple[float, float]:
    lon, lat = figures.read(row, "lon", "°"), figures.read(row, "lat", "°")
    for column, value, most in (("lon", lon, 180), ("lat", lat, 90)):
        if abs(value) > most:
            raise row.error(
                column, say("{cell} is not in degrees from -{least} to {least}.", cell=row[column], least=most)
            )
    return lon, lat
