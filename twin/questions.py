"""What a dispatcher may ask the twin. Asking changes nothing, so questions stay out of the journal."""

from collections.abc import Callable
from typing import Annotated, Any

import msgspec

from twin import events, screening, shifts
from twin.deadlock import suggestions, verdict
from twin.deadlock.atlas import atlas_of
from twin.outcome import Json, Refusal
from twin.radio_block import checks, ids, options, routing, view, warrants
from twin.railway import Railway
from twin.reservations import ahead
from twin.track.network import Id, in_plain_words
from twin.track.towards import towards


class _AboutTrain(msgspec.Struct):
    train: Id


class _Bound(msgspec.Struct):
    """Where trains are going, in place of their services: one place, several in order, or null to stay."""

    destinations: dict[Id, Id | Annotated[tuple[Id, ...], msgspec.Meta(max_length=200)] | None] = {}


def answer(railway: Railway, raw: object) -> Json:
    """`{"ok": true, …}`, or a refusal in the form of an outcome."""
    try:
        kind = raw.get("type") if isinstance(raw, dict) else None
        if not isinstance(raw, dict) or not isinstance(kind, str) or kind not in _QUESTIONS:
            raise Refusal("invalid", f"A question is an object whose `type` is one of {', '.join(_QUESTIONS)}.")
        return {"ok": True, "at": railway.now, **_QUESTIONS[kind](railway, raw)}
    except msgspec.ValidationError as error:
        return {"ok": False, "reason": "invalid", "detail": f"{in_plain_words(error)}."}
    except Refusal as refusal:
        return {"ok": False, "reason": refusal.reason, "detail": refusal.detail, "about": refusal.about}


def _options(railway: Railway, raw: dict[str, Any]) -> Json:
    checks.need_emergency(railway)
    train = checks.need_confirmed(railway, msgspec.convert(raw, _AboutTrain).train)
    atlas = atlas_of(railway.graph)
    return {
        "options": [
            {
                "to": to,
                "station": atlas.names[found] if (found := atlas.station_in.get(route.blocks[-1])) else None,
                "towards": towards(railway.graph, routing.limit_of(railway.graph, to)),
                "via": route.via,
                "blocks": list(dict.fromkeys(route.blocks)),
                "length": round(sum(abs(end - start) for _, start, end, _ in route.legs)),
                "change_ends": route.change_ends,
                "accept_unknown": bool(cautions.unknown),
                "on_sight": bool(cautions.on_sight.trains or cautions.on_sight.occupancies),
            }
            for to, route, cautions in options.options(railway, train)
        ]
    }


def _check(railway: Railway, raw: dict[str, Any]) -> Json:
    proposal = {"warrant": ids.next_id(railway, "warrant"), **raw, "type": "warrant.propose", "at": railway.now}
    event = events.decode(proposal)
    assert isinstance(event, events.ProposeWarrant)
    screening.check_names(event, railway.graph, railway.vehicles)
    warrant = warrants.draft(railway, event)
    deadlock = verdict.check(railway, warrant, _destinations(raw))
    return {"warrant": {"id": warrant.id, **view.describe(warrant)}, "deadlock": deadlock}


def _destinations(raw: dict[str, Any]) -> dict[str, tuple[str, ...]]:
    given = msgspec.convert(raw, _Bound).destinations
    return {train: (places,) if isinstance(places, str) else places or () for train, places in given.items()}


_QUESTIONS: dict[str, Callable[[Railway, dict[str, Any]], Json]] = {
    "warrant.options": _options,
    "warrant.check": _check,
    "warrant.suggest": lambda railway, raw: suggestions.suggest(railway, _destinations(raw)),
    "braking.curve": lambda railway, raw: ahead.curve(railway, msgspec.convert(raw, _AboutTrain).train),
    "shift.handover": lambda railway, _: shifts.handover(railway),
    "notice.templates": lambda railway, _: {"templates": view.notice_templates(railway)},
}
