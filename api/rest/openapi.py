"""The OpenAPI description. The events' schemas come from the classes that the twin itself decodes with."""

from typing import Any

import msgspec
from ninja import NinjaAPI, Swagger
from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation

from api import limits
from api.courier import Confirmation
from api.intake.admission import FROM_THE_ADMIN
from twin.events import COMMAND_TYPES, EVENTS, FIELD_TYPES
from twin.track.network import Network

Schema = dict[str, Any]

DESCRIPTION = """
Metres, seconds, metres a second. A time is Unix seconds, or RFC 3339 text with an offset.

There are also two websockets. On `/ws/v1/gateway/` a frame is the same list of events as below, the reply is
`{"type": "ack", "acked": …, "rejected": […]}`, and messages come down. `/ws/v1/areas/{area}/` sends a snapshot
of the state, then numbered deltas. The manual's page on writing a gateway describes both.
"""


class Api(NinjaAPI):
    def __init__(self) -> None:
        docs = Swagger(settings={"validatorUrl": None, "defaultModelsExpandDepth": 0})  # the validator is a website
        super().__init__(title="Blockpost", version="1", description=DESCRIPTION, urls_namespace="api", docs=docs)

    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods after these, so a module's folder plays no part."""
        module = operation.view_func.__module__.removesuffix(".routes").rpartition(".")[2]
        return f"api_{module}_{operation.view_func.__name__}"

    def get_openapi_schema(self, **options: Any) -> OpenAPISchema:
        schema = super().get_openapi_schema(**options)
        schema["components"]["schemas"].update(_components())
        for operations in schema["paths"].values():
            for route in operations.values():
                # Ninja documents a bare 200 for every route, whatever it answers.
                route["responses"] = {
                    code: it for code, it in route["responses"].items() if "content" in it or code == 304
                }
        return schema


def _components() -> Schema:
    template = "#/components/schemas/{name}"
    types = [*EVENTS.values(), Network, Confirmation]
    references, found = msgspec.json.schema_components(types, ref_template=template)
    # JSON Schema's patterns are JavaScript's, where the text ends at `$`. Many tools refuse a range of surrogates.
    text = msgspec.json.encode(found).replace(rb'\\Z"', b'$"').replace(rb"\\ud800-\\udfff", b"")
    components: Schema = msgspec.json.decode(text)
    events = dict(zip(EVENTS, references, strict=False))
    numbering = {
        "seq": {"type": "integer", "minimum": 0, "description": "Rises by one with each event of this gateway."},
        "boot": {"type": "string", "maxLength": limits.BOOT_LENGTH, "description": "New whenever `seq` starts again."},
    }
    for name, reference in events.items():
        event = components[reference["$ref"].rpartition("/")[2]]
        ours = ("type", "received", "gateway", "by", *numbering)
        fields = {field: it for field, it in event["properties"].items() if field not in ours}
        event["title"] = name
        event["properties"] = {"type": {"const": name}, **fields, **(numbering if name in FIELD_TYPES else {})}
        required = [field for field in event.get("required", ()) if field in fields and field != "at"]
        event["required"] = ["type", *([] if name in COMMAND_TYPES else ["at"]), *required]
    for union, names in (("FieldEvent", FIELD_TYPES), ("DispatcherCommand", COMMAND_TYPES - FROM_THE_ADMIN)):
        components[union] = {"oneOf": [events[name] for name in sorted(names)]}
    return components


def _ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def object_of(optional: Schema | None = None, /, **required: Schema) -> Schema:
    return {"type": "object", "properties": {**required, **(optional or {})}, "required": list(required)}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def operation(answers: dict[int, tuple[str, Schema]], *refusals: int, body: Schema | None = None) -> Schema:
    refusal = object_of(reason=_TEXT, detail=_TEXT)
    answers = answers | {status: (_REFUSALS[status], refusal) for status in sorted((401, 403, 503, *refusals))}
    responses = {
        status: {"description": meaning, "content": {"application/json": {"schema": schema}}}
        for status, (meaning, schema) in answers.items()
    }
    request = {"requestBody": {"required": True, "content": {"application/json": body}}} if body else {}
    return {"responses": responses, **request}


_TEXT, _WHOLE, _FLAG = {"type": "string"}, {"type": "integer"}, {"type": "boolean"}
_SEQ = {"type": ["integer", "null"]}
_REFUSALS = {
    400: "The body as a whole cannot be read",
    401: "No valid token or login",
    403: "The token or role does not allow this here, or the CSRF check failed",
    404: "No such area",
    409: "The area's track data is not published",
    413: f"Over {limits.BATCH_BYTES} bytes or {limits.BATCH_EVENTS} events",
    429: "This gateway is over its rate; `Retry-After` says for how long",
    503: "Not possible now; try again",
}
_ACK = object_of(acked=_SEQ, rejected=_list(object_of(index=_WHOLE, seq=_SEQ, reason=_TEXT, detail=_TEXT)))
_OUTCOME = object_of({"reason": _TEXT, "detail": _TEXT}, ok=_FLAG, messages=_list(object_of(type=_TEXT, to=_TEXT)))
_EXAMPLE = [{"type": "axles", "at": 1767225600.0, "boot": "first", "seq": 1, "block": "B", "count": 4}]
_BY_ID = {"type": "object", "additionalProperties": {"type": "object"}}

SEND_EVENTS = operation(
    {202: ("On disk", _ACK)}, 400, 409, 413, 429, body={"schema": _list(_ref("FieldEvent")), "example": _EXAMPLE}
)
MESSAGES = operation({200: ("The messages", object_of(messages=_list(object_of(id=_WHOLE, type=_TEXT, to=_TEXT))))})
CONFIRM = operation({200: ("Confirmed", object_of(ok=_FLAG))}, 400, body={"schema": _ref("Confirmation")})
STATE = operation(
    {200: ("The state", object_of(at={"type": "number"}, blocks=_BY_ID, switches=_BY_ID, trains=_BY_ID))}, 404, 409
)
NETWORK = operation({200: ("The live revision", object_of(revision=_WHOLE, network=_ref("Network")))}, 404, 409)
COMMANDS = operation(
    {200: ("Carried out or refused", _OUTCOME), 202: ("On disk, but not applied yet", object_of(pending=_FLAG))},
    *(400, 404, 409),
    body={"schema": _ref("DispatcherCommand")},
)
