"""What a dispatcher's screen asks the twin before giving a command."""

import msgspec
from django.http import HttpRequest, HttpResponse
from ninja import Router
from ninja.security import django_auth

from api.intake.decoding import decode_event
from api.refusals import Refused
from api.rest.openapi import object_of, operation
from api.rest.routes import PATIENCE, json_response, published_area
from ops.journal import questions
from ops.people.guard import needs
from twin.kernel.texts import say

router = Router(auth=django_auth, tags=["dispatchers"])

_TEXT = {"type": "string"}
_ANSWER = object_of({"at": {"type": "number"}, "reason": _TEXT, "detail": _TEXT}, ok={"type": "boolean"})
_DESCRIBED = operation(
    {
        200: ("The answer, or a refusal", _ANSWER),
        500: ("The twin failed on this question; the area runs on", object_of(reason=_TEXT, detail=_TEXT)),
    },
    *(400, 404, 409),
    body={"schema": object_of(type=_TEXT), "example": {"type": "warrant.options", "train": "901"}},
)


@router.post("/areas/{area}/questions", openapi_extra=_DESCRIBED)
@needs("watch")
def ask_question(request: HttpRequest, area: str) -> HttpResponse:
    """Changes nothing and is not recorded. Needs a login and the `X-CSRFToken` header.

    `warrant.options` gives the limits that a `train` can be given, `warrant.check` what `warrant.propose` would do
    with the same fields, `warrant.suggest` the next warrants, and `notice.templates` the notices that can be sent.
    `braking.curve` gives a `train`'s curve, as pairs of metres to the end of its authority and speed.
    `shift.handover` lists what an incoming dispatcher accepts.
    """
    area_id, question = published_area(request, area).pk, decode_event(request.body)
    if question.flaw:
        return json_response({"ok": False, "reason": "invalid", "detail": question.flaw})
    try:
        return json_response(msgspec.Raw(questions.ask(area_id, question.value, PATIENCE)))
    except questions.Unanswered:
        raise Refused(503, "stale", say("The twin did not answer: its worker is down or behind. Ask again.")) from None
    except questions.QuestionFailed:
        detail = say("The twin failed on this question. Nothing has changed, and the cause is in the server's log.")
        raise Refused(500, "twin_fault", detail) from None
