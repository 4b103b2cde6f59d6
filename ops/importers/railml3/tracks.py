"""Tracks from the netElements of the micro level, and places on them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ops.importers.coordinates import Course, epsg_code, fit_courses, ground_length, in_degrees, projection
from ops.importers.findings import TrackFileError
from ops.importers.railml3.document import Document, choose_ids, refs
from ops.importers.railml3.mileage import Measures
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.kilometres import mileage
from twin.track.network import Track

_OVERSHOOT = 1.0  # exports round positions and lengths separately
_UNKNOWN = 1.0  # the length given to track that has none in the file
_POINTS = "associatedPositioningSystem/intrinsicCoordinate"


class Stretch(NamedTuple):
    track: str
    start: float
    end: float


class Tracks:
    def __init__(self, document: Document) -> None:
        self._document, self._notes = document, document.notes
        self._measures = Measures(document)
        self._on: dict[str, list[Element]] = defaultdict(list)  # the locations that name each netElement
        for element in document.infrastructure.descendants():
            if name := element.get("netElementRef"):
                self._on[name].append(element)
        elements = self._micro_level()
        drawn = {name: course for name, element in elements.items() if (course := self._course(element))}
        lengths = {name: self._length(element, drawn.get(name)) for name, element in elements.items()}
        if not any(lengths.values()):
            raise TrackFileError(say("no netElement has a length, measures or coordinates, so no track can be made."))
        self.by_id: dict[str, Track] = {}
        self.system: dict[str, str] = {}  # the positioning system that each track's kilometres are in
        ids = dict(zip(elements, choose_ids(list(elements.values()), "T"), strict=True))
        sizes = {name: (ids[name], length or _UNKNOWN) for name, length in lengths.items()}
        courses = fit_courses(drawn, sizes, True, self._notes)
        for name, element in elements.items():
            if not lengths[name]:
                self._notes.add(
                    say("Tracks of no known length were made {metres:g} m long", metres=_UNKNOWN), str(element)
                )
            track = Track(*sizes[name], geometry=tuple(point for _, point in courses.get(name, ())))
            self.by_id[name] = self._with_mileage(track, element)

    def spots(self, thing: Element) -> Iterator[tuple[str, float, str]]:
        """Each track, offset and applicationDirection at which something stands."""
        for spot in thing.all("spotLocation"):
            for name in self._parts(spot.get("netElementRef")):
                track = self.by_id[name]
                offset = self._offset(spot, name, "pos", "intrinsicCoord", "linearCoordinate")
                if offset is not None and -_OVERSHOOT <= offset <= track.length + _OVERSHOOT:
                    yield track.id, _within(offset, track), spot.get("applicationDirection")
                    break

    def spot(self, thing: Element) -> tuple[str, float, str] | None:
        if not (found := next(self.spots(thing), None)):
            self._notes.add(say("Left out, because nothing places it on a track"), str(thing))
        return found

    def stretches(self, thing: Element) -> Iterator[Stretch]:
        for part in thing.all("linearLocation/associatedNetElement") + thing.all("areaLocation/associatedNetElement"):
            for name in self._parts(part.get("netElementRef")):
                track = self.by_id[name]
                begin, end = (
                    self._offset(part, name, f"pos{side}", f"intrinsicCoord{side}", f"linearCoordinate{side}")
                    for side in ("Begin", "End")
                )
                edges = (0.0, track.length)
                if part.flag("keepsOrientation") is False and (begin is None) != (end is None):
                    edges = (track.length, 0.0)
                given = (edges[0] if begin is None else begin, edges[1] if end is None else end)
                low, high = sorted(_within(at, track) for at in given)
                if high > low:
                    yield Stretch(track.id, low, high)

    def covered(self, thing: Element) -> list[Track]:
        """Every track that any of something's locations names, at whatever level."""
        named = (element.get("netElementRef") for element in thing.descendants())
        return [self.by_id[part] for name in named if name for part in self._parts(name)]

    def _offset(self, location: Element, name: str, pos: str, intrinsic: str, coordinate: str) -> float | None:
        """An offset from a measure may lie beyond the track."""
        track = self.by_id[name]
        if location.get("netElementRef") == name:
            if location.get(pos):
                return location.number(pos)
            if location.get(intrinsic):
                return location.number(intrinsic) * track.length
        metres = self._measures.read(location, coordinate).get(self.system.get(track.id, "?"))
        if metres is None:
            return None
        found = []
        for start, end, first, last in mileage(track):
            offset = start + (end - start) * (metres / 1000 - first) / ((last - first) or 1)
            found.append((max(start - offset, offset - end), offset))
        return min(found)[1]

    def _parts(self, name: str) -> list[str]:
        """The micro-level elements that an element of any level is made of."""
        found, seen = [name], {name}
        for member in found:
            if member not in self.by_id and (element := self._document.find(member, "netElement")):
                parts = [part for part in dict.fromkeys(refs(element, "*/elementPart")) if part not in seen]
                seen.update(parts)
                found += parts
        return [member for member in found if member in self.by_id]

    def _micro_level(self) -> dict[str, Element]:
        infrastructure = self._document.infrastructure
        listed: dict[bool, set[str]] = defaultdict(set)
        for level in infrastructure.all("topology/networks/network/level"):
            listed[level.get("descriptionLevel", "micro").lower() == "micro"].update(refs(level, "networkResource"))
        coarse = listed[False] - listed[True]
        elements: dict[str, Element] = {}
        for element in infrastructure.all("topology/netElements/netElement"):
            if not element.first("*/elementPart") and element.get("id") not in coarse:
                elements.setdefault(element.get("id"), element)
        if not elements:
            raise TrackFileError(say("the topology has no micro level, so it shows no single tracks or switches."))
        return elements

    def _length(self, element: Element, course: Course | None) -> float:
        given = [child.number("value", 0) for child in element.all("length") + element.all("distance")]
        length = element.number("length", next(iter(given), 0.0))
        if not 0 <= length <= 1e7:
            raise element.error(
                say("{element} is {metres:g} m long, which is no possible length", element=element.name, metres=length)
            )
        if length:
            return round(length, 3)
        on = self._on[element.get("id")]
        ends = [marks for marks in self._marks(element, 1.0).items() if {0.0, 1.0} <= marks[1].keys()]
        sources = {
            say("Tracks with no `length` have that of their measures"): abs(
                self._measures.distance(ends[0][0], ends[0][1][0.0], ends[0][1][1.0])
            )
            if ends
            else 0,
            say("Tracks with no `length` have that of their coordinates"): ground_length(course) if course else 0,
            say("Tracks with no `length` have that of their furthest `pos`"): max(
                (e.number(key, 0) for e in on for key in ("pos", "posBegin", "posEnd")), default=0
            ),
            say("Tracks with no `length` have that of their drawing, taken as metres"): sum(
                math.dist(a[1], b[1]) for a, b in pairwise(self._points(element)[1])
            ),
        }
        for what, length in sources.items():
            if 0.001 <= length <= 1e7:
                self._notes.add(what, element.get("id"))
                return round(length, 3)
        return 0.0

    def _marks(self, element: Element, length: float) -> dict[str, dict[float, float]]:
        marks: dict[str, dict[float, float]] = defaultdict(dict)
        for point in element.all(_POINTS):
            for system, metres in self._measures.read(point, "linearCoordinate").items():
                marks[system].setdefault(point.number("intrinsicCoord") * length, metres)
        return marks

    def _with_mileage(self, track: Track, element: Element) -> Track:
        marks = self._marks(element, track.length)
        for location in self._on[element.get("id")]:
            for side in ("", "Begin", "End"):
                if 0 <= (offset := location.number(f"pos{side}", -1)) <= track.length:
                    for system, metres in self._measures.read(location, f"linearCoordinate{side}").items():
                        marks[system].setdefault(offset, metres)
        if not marks:
            return track
        system = self.system[track.id] = max(marks, key=lambda name: max(marks[name]) - min(marks[name]))
        return self._measures.give(track, system, marks[system])

    def _points(self, element: Element) -> tuple[str, Course]:
        """A netElement's coordinates as written, and their EPSG code. A named system is preferred to a drawing."""
        systems: dict[str, dict[float, tuple[float, float]]] = defaultdict(dict)
        for point in element.all(_POINTS):
            for place in point.all("geometricCoordinate"):
                system = self._document.find(place.get("positioningSystemRef"), "geometricPositioningSystem")
                code = epsg_code(system.get("crsDefinition")) if system else ""
                systems[code][point.number("intrinsicCoord")] = (place.number("x"), place.number("y"))
        code = max(systems, key=bool, default="")
        return code, sorted(systems[code].items())

    def _course(self, element: Element) -> Course:
        code, course = self._points(element)
        if not course:
            return []
        if (course[0][0], course[-1][0]) != (0, 1):
            self._notes.add(say("Coordinates left out, because an end of the track has none"), element.get("id"))
            return []
        if in_degrees(code):
            return course
        project = projection(code, east_first=True) if code else None
        projected = [(at, place) for at, point in course if project and (place := project(*point))]
        if len(projected) == len(course):
            return projected
        self._notes.add(
            say("Coordinates left out, because no known EPSG system puts them on the earth"), element.get("id")
        )
        return []


def _within(offset: float, track: Track) -> float:
    return round(min(max(offset, 0.0), track.length), 3)
