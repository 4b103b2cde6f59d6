"""Linear positioning: measures along a line, which jump at anchors and mileage changes."""

from collections import defaultdict
from itertools import pairwise

from msgspec.structs import replace

from ops.importers.railml3.document import Document
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.network import Track

_METRES_IN = {"km": 1000.0, "kilomet": 1000.0, "mi": 1609.344, "ft": 0.3048, "feet": 0.3048, "yd": 0.9144}
_AGREE = 5.0


class Measures:
    def __init__(self, document: Document) -> None:
        self._notes = document.notes
        self._scales: dict[str, float] = {}
        self._jumps: dict[str, set[tuple[float, float]]] = defaultdict(set)  # metres just before and just after
        for system in document.root.all("common/positioning/linearPositioningSystems/linearPositioningSystem"):
            units = system.get("units").lower().removeprefix("other:")
            scale = next((metres for unit, metres in _METRES_IN.items() if units.startswith(unit)), 1.0)
            self._scales[system.get("id")] = scale
            sense = -1 if system.number("startMeasure", 0) > system.number("endMeasure", float("inf")) else 1
            for anchor, following in pairwise(a for a in system.all("anchor") if a.get("measure")):
                if anchor.get("measureToNext"):
                    reached = (anchor.number("measure") + sense * anchor.number("measureToNext")) * scale
                    if abs(reached - (resumed := following.number("measure") * scale)) > 0.01:
                        self._jumps[system.get("id")].add((reached, resumed))
        for change in document.functional("mileageChange"):
            spots = sorted(change.all("spotLocation"), key=lambda spot: spot.get("id") != change.get("from"))
            sides = [self.read(spot, "linearCoordinate") for spot in spots]
            for name in sides[0].keys() & sides[1].keys() if len(sides) == 2 else ():
                self._jumps[name].add((sides[0][name], sides[1][name]))

    def read(self, parent: Element, tag: str) -> dict[str, float]:
        """The metres in each positioning system that a place is given in."""
        found: dict[str, float] = {}
        for coordinate in parent.all(tag):
            if coordinate.get("measure"):
                system = coordinate.get("positioningSystemRef")
                found.setdefault(system, coordinate.number("measure") * self._scales.get(system, 1.0))
        return found

    def distance(self, system: str, first: float, last: float) -> float:
        return abs(last - first) - sum(
            (after - before) * (1 if last > first else -1) for before, after in self._between(system, first, last)
        )

    def give(self, track: Track, system: str, marks: dict[float, float]) -> Track:
        """The track with its kilometres, from the measures that are known at some offsets."""
        near, far = min(marks), max(marks)
        first, last = marks[near], marks[far]
        if first == last:
            self._notes.add(say("Mileage is given at one place only, and is taken to rise along the track"), track.id)
        sense = 1 if last >= first else -1
        at, measure, breaks = near, first, []
        if abs(abs(last - first) - (far - near)) > 0.5:
            for before, after in self._between(system, first, last):
                if 0 <= (step := (before - measure) * sense) <= far - at + 0.001:
                    at, measure = at + step, after
                    breaks.append((round(at, 3), before, after))
        if first != last and abs(measure + sense * (far - at) - last) > _AGREE + 0.02 * track.length:
            self._notes.add(
                say("Mileage and length disagree, so the kilometres are spread evenly over the track"), track.id
            )
        start, end = first - sense * near, last + sense * (track.length - far)
        # A jump at the very end is the neighbour's business: this track has only its own side of it.
        start = next((after for at, _, after in breaks if at <= 0), start)
        end = next((before for at, before, _ in breaks if at >= track.length), end)
        inside = tuple((at, _km(before), _km(after)) for at, before, after in breaks if 0 < at < track.length)
        return replace(track, km=(_km(start), _km(end)), km_breaks=inside)

    def _between(self, system: str, first: float, last: float) -> list[tuple[float, float]]:
        """The jumps met on the way from one measure to another, as they are met."""
        low, high = sorted((first, last))
        jumps = sorted(jump for jump in self._jumps[system] if low <= jump[0] <= high and low <= jump[1] <= high)
        return jumps if first <= last else [(after, before) for before, after in reversed(jumps)]


def _km(metres: float) -> float:
    return round(metres / 1000, 6)
