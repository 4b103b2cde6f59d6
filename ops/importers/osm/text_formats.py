"""OpenStreetMap XML, Overpass JSON and GeoJSON."""

import re
from typing import Annotated, Any, TypeVar

import msgspec

from ops.importers.coordinates import Point, epsg_code, in_degrees, projection
from ops.importers.findings import TrackFileError
from ops.importers.osm.extract import Extract, Node, Tags
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.network import Latitude, Longitude

T = TypeVar("T")
_Position = Annotated[list[float], msgspec.Meta(min_length=2)]


class _Place(msgspec.Struct):
    lat: Latitude
    lon: Longitude


class _Element(msgspec.Struct):
    type: str
    id: int = 0
    lat: Latitude | None = None
    lon: Longitude | None = None
    tags: dict[str, Any] | None = None
    nodes: list[int] = []
    geometry: list[_Place | None] | dict[str, Any] = []


class _Overpass(msgspec.Struct):
    elements: list[_Element]
    remark: str = ""


class _Geometry(msgspec.Struct):
    type: str
    coordinates: Any = None


class _Feature(msgspec.Struct):
    geometry: _Geometry | None = None
    properties: dict[str, Any] | None = None


class _Collection(msgspec.Struct):
    features: list[_Feature]
    crs: dict[str, Any] | None = None


def read_xml(root: Element, extract: Extract) -> None:
    def place(element: Element) -> Point | None:
        if not element.get("lat"):
            return None
        lon, lat = element.number("lon"), element.number("lat")
        if abs(lon) > 180 or abs(lat) > 90:
            raise element.error(say("{element} is not on the earth", element=element.name))
        return lon, lat

    def number(element: Element, key: str) -> int:
        if not re.fullmatch(r"-?[0-9]{1,19}", element.get(key)):
            raise element.error(say("{element} needs a whole number as its `{key}`", element=element.name, key=key))
        return int(element.get(key))

    for element in root.children:
        if element.get("action") == "delete" or element.flag("visible") is False:
            continue
        tags = {tag.get("k"): tag.get("v") for tag in element.children if tag.tag == "tag"}
        if element.tag == "node":
            extract.add_node(number(element, "id"), place(element), tags)
        elif element.tag == "way":
            nodes: list[Node] = []
            for member in element.all("nd"):
                point = place(member)
                nodes.append(point if point and not member.get("ref") else number(member, "ref"))
                extract.add_node(nodes[-1], point)
            extract.add_way(element.get("id", f"line {element.line}"), nodes, tags)
        elif element.tag == "remark":
            extract.notes.add(
                say("The server added a remark to the file, which may be incomplete"),
                say("line {name}", name=element.line),
            )


def read_overpass(json: object, extract: Extract) -> None:
    answer = _convert(json, _Overpass, "Overpass JSON")
    if answer.remark:
        extract.notes.add(
            say("The server added a remark to the file, which may be incomplete"), repr(answer.remark[:200])
        )
    for number, element in enumerate(answer.elements):
        tags = _tags(element.tags or {})
        if element.type == "node" and element.lon is not None and element.lat is not None:
            extract.add_node(element.id, (element.lon, element.lat), tags)
        elif element.type == "node":
            extract.add_node(element.id, None, tags)
        elif element.type == "way":
            inline = element.geometry if isinstance(element.geometry, list) else []
            points = [(place.lon, place.lat) if place else None for place in inline]
            nodes: list[Node] = [*element.nodes] or [point or 0 for point in points]
            if points and len(points) != len(nodes):
                raise TrackFileError(
                    say(
                        "way {way} has {nodes} nodes but {points} points of geometry.",
                        way=element.id,
                        nodes=len(nodes),
                        points=len(points),
                    )
                )
            for node, point in zip(nodes, points, strict=False):
                extract.add_node(node, point)
            extract.add_way(str(element.id or f"number {number}"), nodes, tags)
    # `out tags geom` leaves the node ids out of the ways, so tagged nodes are found by their place.
    for node in [node for node in extract.tags if extract.points.get(node) in extract.points]:
        extract.tags[extract.points[node]] = extract.tags.pop(node)


def read_geojson(json: dict[str, Any], extract: Extract) -> None:
    if "features" not in json:
        json = {"features": [json if "geometry" in json else {"geometry": json}]}
    collection = _convert(json, _Collection, "GeoJSON")
    code = epsg_code(str((collection.crs or {}).get("properties", "")))
    project = projection(code, east_first=True) if code and not in_degrees(code) else lambda x, y: (x, y)
    features = [(f.geometry, _tags(f.properties or {})) for f in collection.features if f.geometry]
    untagged = not any("railway" in tags for _, tags in features)
    for number, (geometry, tags) in enumerate(features, 1):
        depth = {"Point": 0, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}.get(geometry.type)
        if depth is None:
            extract.notes.add(
                say("Features that are a {kind} are left out", kind=geometry.type[:30]),
                say("number {name}", name=number),
            )
            continue
        if "Polygon" in geometry.type:
            tags["area"] = "yes"
        elif untagged and depth and not tags.keys() & {"highway", "waterway", "power", "barrier", "boundary"}:
            tags["railway"] = "rail"
            extract.notes.add(say("No feature has a `railway` property, so every line is taken as track"))
        nested = geometry.coordinates
        for _ in range(3 - depth):
            nested = [nested]
        shapes = _convert(nested, list[list[list[_Position]]], say("GeoJSON in feature {number}", number=number))
        for part, positions in enumerate(line for shape in shapes for line in shape):
            nodes: list[Node] = []
            for x, y, *_ in positions:
                point = project(x, y) if project else None
                if point is None or not (abs(point[0]) <= 180 and abs(point[1]) <= 90):
                    raise TrackFileError(
                        say(
                            "feature {n}: {x:g}, {y:g} is not a longitude and latitude. Export as WGS 84.",
                            n=number,
                            x=x,
                            y=y,
                        )
                    )
                point = (round(point[0], 7), round(point[1], 7))
                nodes.append(point)
                extract.add_node(point, point, None if depth else tags)
            if depth:
                extract.add_way(f"{number}.{part}" if part else str(number), nodes, tags)


def _tags(properties: dict[str, Any]) -> Tags:
    """Converters put the tags among the properties, under `tags`, or (GDAL) in one string called `other_tags`."""
    if isinstance(nested := properties.get("tags"), dict):
        properties = properties | nested
    if isinstance(packed := properties.get("other_tags"), str):
        properties = dict(re.findall(r'"([^"]*)"=>"([^"]*)"', packed)) | properties
    return {key: str(value).strip() for key, value in properties.items() if isinstance(value, str | int | float)}


def _convert(json: object, kind: type[T], what: str) -> T:
    try:
        return msgspec.convert(json, kind, strict=False)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise TrackFileError(say("not valid {format}: {problem}.", format=what, problem=str(error)[:300])) from None
