"""The OpenAPI description of the routes for history, trackers and the route map."""

from api.rest.openapi import Schema, object_of, operation

PAGE, LARGEST_PAGE = 500, 5000

_TEXT, _NUMBER = {"type": "string"}, {"type": "number"}
_MAYBE_TEXT, _MAYBE_NUMBER = {"type": ["string", "null"]}, {"type": ["number", "null"]}


def _query(name: str, meaning: str, schema: Schema = _TEXT, required: bool = False) -> Schema:
    return {"in": "query", "name": name, "description": meaning, "schema": schema, "required": required}


_RANGE = [
    _query("train", "The train's id", required=True),
    _query("from", "The earliest time: Unix seconds, or RFC 3339 with an offset"),
    _query("to", "Only positions before this time"),
]
_POSITION = object_of(
    **dict.fromkeys(("at", "received"), _NUMBER),
    **dict.fromkeys(("source", "block"), _TEXT),
    **dict.fromkeys(("line", "km_text", "track", "direction", "by"), _MAYBE_TEXT),
    **dict.fromkeys(("km", "offset", "speed"), _MAYBE_NUMBER),
    agreed={"type": ["boolean", "null"], "description": "Null if it was not compared"},
    shown={"type": "array", "items": _TEXT, "description": "Where detection had the train, if elsewhere"},
    gap={**_MAYBE_NUMBER, "description": "Metres beyond those blocks; negative if short of them"},
)
_PAGE = object_of(train=_TEXT, positions={"type": "array", "items": _POSITION}, next=_MAYBE_TEXT)

POSITIONS = operation({200: ("A page; `next` is null on the last", _PAGE)}, 400, 404, 409) | {
    "parameters": [
        *_RANGE,
        _query(
            "limit", "Positions in a page", {"type": "integer", "default": PAGE, "minimum": 1, "maximum": LARGEST_PAGE}
        ),
        _query("order", "Which come first", {"type": "string", "enum": ["oldest", "newest"], "default": "oldest"}),
        _query("after", "The `next` of the page before"),
    ]
}
POSITIONS_CSV = operation({}, 400, 404, 409) | {"parameters": _RANGE}
POSITIONS_CSV["responses"][200] = {"description": "Every position", "content": {"text/csv": {"schema": _TEXT}}}
for _route in (POSITIONS, POSITIONS_CSV):
    _route["responses"][400]["description"] = "A parameter cannot be read"

_MAP = object_of(version=_TEXT, network={"$ref": "#/components/schemas/Network"})
ROUTE_MAP = operation({200: ("A network file with no vehicles or yard sensors", _MAP)}, 404, 409)
ROUTE_MAP["responses"][304] = {"description": "The version in `If-None-Match` is still in force"}

_ANSWER = object_of(rejected={"type": "array", "items": object_of(reason=_TEXT, detail=_TEXT)})
OSMAND = operation({200: ("On disk, unless listed in `rejected`", _ANSWER)}, 409, 413, 429) | {
    "parameters": [
        _query("id", "The train's id; `deviceid` does as well"),
        _query("lat", "Degrees north", _NUMBER),
        _query("lon", "Degrees east", _NUMBER),
        _query("timestamp", "Unix seconds, milliseconds or ISO 8601; now if left out"),
        _query("speed", "Knots", _NUMBER),
        _query("accuracy", "Metres", _NUMBER),
    ]
}
