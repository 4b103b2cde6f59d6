"""The track as it lies on the ground, in the form of the diagram's lines, so that the same traffic is drawn on it."""

import math
from itertools import accumulate, groupby, pairwise
from typing import Any

from django.http import HttpRequest, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from ops.people.guard import needs
from ops.track.models import Revision
from twin.track.file import load_network
from twin.track.geography import Point, metres_between
from twin.track.network import Network, Track

METRES_PER_UNIT = 10.0


@require_safe
@needs("watch")
@gzip_page
def ground_map(request: HttpRequest, slug: str, number: int) -> JsonResponse:
    revision = get_object_or_404(Revision, area__slug=slug, number=number)
    return JsonResponse(on_the_ground(load_network(revision.network)))


def has_course(track: Track) -> bool:
    return len(set(track.geometry)) > 1


def on_the_ground(network: Network) -> dict[str, Any]:
    """North is up, and the scale is true at the middle latitude. A track with no coordinates has no lines."""
    courses = {t.id: [point for point, _ in groupby(t.geometry)] for t in network.tracks if has_course(t)}
    points = [point for course in courses.values() for point in course] or [(0.0, 0.0)]
    north, south = max(lat for _, lat in points), min(lat for _, lat in points)
    middle, step = (north + south) / 2, 1e-4
    across = metres_between((0, middle), (step, middle)) / step / METRES_PER_UNIT
    down = metres_between((0, middle), (0, middle - math.copysign(step, middle))) / step / METRES_PER_UNIT

    def east(lon: float) -> float:
        return math.remainder(lon - points[0][0], 360) * across  # a line may cross the date line

    west = min(east(lon) for lon, _ in points)

    def line(course: list[Point], length: float) -> list[tuple[float, float, float]]:
        along = [0.0, *accumulate(metres_between(*pair) for pair in pairwise(course))]
        return [
            (length * (metres / (along[-1] or 1)), round(east(lon) - west, 3), round((north - lat) * down, 3))
            for metres, (lon, lat) in zip(along, course, strict=True)
        ]

    return {
        "width": max(east(lon) for lon, _ in points) - west,
        "height": (north - south) * down,
        "metres_per_unit": METRES_PER_UNIT,
        "lines": [[line(courses[t.id], t.length)] if t.id in courses else [] for t in network.tracks],
    }
