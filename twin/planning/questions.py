"""What a dispatcher may ask before giving a warrant."""

from typing import Annotated, Any

import msgspec

from twin.features.positioning.ctc import need_confirmed
from twin.features.radio_block import arrival, checks, ids, options, stops, view, warrants
from twin.features.radio_block.events import ProposeWarrant
from twin.features.trains.events import AboutTrain
from twin.kernel.outcome import Json
from twin.planning import suggestions, verdict
from twin.planning.atlas import atlas_of
from twin.railway import Railway
from twin.track.network import Id
from twin.track.places import limit_of
from twin.track.towards import towards


class _Bound(msgspec.Struct):
    """Where trains are going, in place of their services: one place, several in order, or null to stay."""

    destinations: dict[Id, Id | Annotated[tuple[Id, ...], msgspec.Meta(max_length=200)] | None] = {}


def limits(railway: Railway, raw: dict[str, Any]) -> Json:
    checks.need_emergency(railway)
    train = need_confirmed(railway, msgspec.convert(raw, AboutTrain).train)
    stops.need_not_stopped(railway, train.id)
    atlas = atlas_of(railway.graph)
    return {
        "options": [
            {
                "to": to,
                "station": atlas.names[found] if (found := atlas.station_in.get(route.blocks[-1])) else None,
                "towards": towards(railway.graph, limit_of(railway.graph, to)),
                "via": route.via,
                "blocks": list(dict.fromkeys(route.blocks)),
                "length": round(sum(abs(end - start) for _, start, end, _ in route.legs)),
                "overhang": arrival.overhang(railway, train.id, to, route),
                "change_ends": route.change_ends,
                "accept_unknown": bool(cautions.unknown),
                "on_sight": bool(cautions.on_sight.trains or cautions.on_sight.occupancies),
            }
            for to, route, cautions in options.options(railway, train)
        ]
    }


def check(railway: Railway, raw: dict[str, Any]) -> Json:
    proposal = {"warrant": ids.next_id(railway, "warrant"), **raw, "type": "warrant.propose", "at": railway.now}
    event = ProposeWarrant.read(proposal)
    event.check_names(railway.graph, railway.vehicles)
    warrant = warrants.draft(railway, event.warrant, event)
    deadlock = verdict.check(railway, warrant, _destinations(raw))
    return {"warrant": {"id": warrant.id, **view.describe(railway, warrant)}, "deadlock": deadlock}


def suggest(railway: Railway, raw: Json) -> Json:
    return suggestions.suggest(railway, _destinations(raw))


def _destinations(raw: dict[str, Any]) -> dict[str, tuple[str, ...]]:
    given = msgspec.convert(raw, _Bound).destinations
    return {train: (places,) if isinstance(places, str) else places or () for train, places in given.items()}
