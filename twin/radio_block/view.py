"""Warrants, possessions and notices as the outside sees them."""

from twin.memory import TrainState, Warrant
from twin.motion import run_and_stop
from twin.outcome import Json
from twin.radio_block import holding, notices, templates
from twin.radio_block.checks import Cautions
from twin.railway import Railway
from twin.track.interval import EPSILON
from twin.trains import envelope
from twin.trains.consist import consist

_REACTION = 8.0  # seconds from a warning to the brake biting, the driver's surprise included


def warrant(railway: Railway, name: str) -> Json | None:
    found = railway.memory.warrants.get(name)
    return describe(found) if found else None


def describe(found: Warrant) -> Json:
    route = found.route
    return {
        "train": found.train,
        "to": found.to,
        "state": found.state,
        "blocks": holding.blocks_of(found),
        "text": found.text,
        "words": dict(found.words),
        "switches": holding.switches_of(found),
        "via": list(route.via),
        "path": _path(found),
        "change_ends": route.change_ends,
        "on_sight": found.on_sight,
        "voice": found.voice,
        "overrun": found.escaped,
        "steps": [{"state": step.state, "at": step.at, "by": step.by} for step in found.steps],
    }


def particulars(found: Warrant, cautions: Cautions) -> Json:
    """What the text says, for a train's computer."""
    on_sight = [name for blocks in cautions.on_sight.trains.values() for name in blocks]
    caution = list(dict.fromkeys([*cautions.unknown, *on_sight, *cautions.on_sight.occupancies]))
    return {"limit": found.to, "path": _path(found), "caution": caution, "check": dict(cautions.undetected)}


def limit(railway: Railway, train: TrainState) -> Json | None:
    """How far the train is from the limit of its warrant, at worst, and whether it is time to brake."""
    found = holding.in_force(railway, train.id)
    if found is None:
        return None
    report, vehicle = train.report, consist(railway, train.id)
    distance = _distance_left(found, train, vehicle.length) if report.exact else None
    needed = run_and_stop(vehicle, report.speed, 0.0) + report.speed * _REACTION
    uncertain = envelope.margins(railway, train.id, report, railway.now)[0]
    return {
        "warrant": found.id,
        "to": found.to,
        "distance": None if distance is None else round(distance, 1),
        "brake_within": round(needed + uncertain, 1),
        "brake": distance is not None and report.speed > 0 and distance <= needed + uncertain,
    }


def possession(railway: Railway, name: str) -> Json | None:
    found = railway.memory.possessions.get(name)
    return {"blocks": list(found.blocks), "note": found.note, "since": found.since, "by": found.by} if found else None


def notice(railway: Railway, name: str) -> Json | None:
    found = railway.memory.notices.get(name)
    if found is None:
        return None
    copies = {
        train: {
            "state": "read" if copy.read_at is not None else "sent" if copy.received_at is None else "received",
            "text": copy.text,
            "received_at": copy.received_at,
            "read_at": copy.read_at,
        }
        for train, copy in found.copies.items()
    }
    return {"template": found.template, "title": found.title, "at": found.at, "by": found.by, "trains": copies}


def stop_order(railway: Railway, train: str) -> Json | None:
    return {"notice": railway.memory.stopped[train]} if train in railway.memory.stopped else None


def notice_templates(railway: Railway) -> list[Json]:
    return [
        {"name": name, "title": template.title or name, "text": template.text, "fields": notices.fields_of(template)}
        for (kind, name), template in templates.in_use(railway).items()
        if kind == "notice"
    ]


def _path(found: Warrant) -> list[Json]:
    return [
        {"track": track, "from": round(min(a, b), 3), "to": round(max(a, b), 3), "direction": "up" if up else "down"}
        for track, a, b, up in found.route.legs
    ]


def _distance_left(found: Warrant, train: TrainState, length: float) -> float | None:
    left, distances = 0.0, []
    for track, start, end, up in reversed(found.route.legs):
        for report in (train.report, *train.report.others):
            for on, offset, pointing_up in (report.front, *report.rears):
                # A first leg starts where the train stood, and its next report may be a little short of that.
                first = (track, start, end, up) == found.route.legs[0]
                before_end = (end - offset if up else offset - end) >= -EPSILON
                if on == track and before_end and (first or (offset - start if up else start - offset) >= -EPSILON):
                    distances.append(left + abs(end - offset) - (0.0 if pointing_up == up else length))
        left += abs(end - start)
    if distances:
        return min(distances)
    return 0.0 if found.route.blocks[-1] in train.under else None
