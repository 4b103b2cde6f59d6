"""Warrants, possessions and notices as the outside sees them."""

from typing import Literal, TypedDict

from twin.features.radio_block import holding, ids, messages, notices, sequence, stops, supervision, templates
from twin.features.radio_block.checks import Cautions
from twin.features.radio_block.events import Language, Mode
from twin.features.radio_block.sequence import DispatchersStep
from twin.features.radio_block.state import Copy, RadioBlock, Warrant, WarrantState
from twin.features.trains import envelope
from twin.features.trains.consist import consist
from twin.features.trains.motion import run_and_stop
from twin.kernel.outcome import Json
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.interval import EPSILON

_REACTION = 8.0  # seconds from a warning to the brake biting, the driver's surprise included


class RadioBlockHeadlines(TypedDict):
    """`language` is that of warrants and notices. Each `next_` is the first id that is free."""

    mode: Mode
    mode_since: float | None
    mode_by: str | None
    language: Language
    next_warrant: str
    next_notice: str
    next_possession: str


class RollCallHeadline(TypedDict):
    """`roll_call_at` is when the roll call of this emergency was answered."""

    roll_call_at: float | None


class StepView(TypedDict):
    state: WarrantState
    at: float
    by: str


class WarrantScreen(TypedDict):
    """`steps` are those whose turn it is. The stop can be confirmed only once the train is known to be standing.

    `halted_by` is what has told the train to stop, whatever this warrant gives it.
    """

    open: bool
    steps: list[DispatchersStep]
    halted_by: stops.Halt | None


class WarrantView(TypedDict):
    """`blocks` and `switches` are what it holds now. `words` are what the dispatcher says at the later steps."""

    train: str
    to: str
    state: WarrantState
    blocks: list[str]
    text: str
    words: dict[str, str]
    switches: dict[str, str]
    via: list[str]
    path: list[messages.LegView]
    change_ends: bool
    on_sight: bool
    voice: bool
    overrun: bool
    steps: list[StepView]
    screen: WarrantScreen


class LimitView(TypedDict):
    """How far the train is from the limit of its warrant, at worst, and whether it is time to brake."""

    warrant: str
    to: str
    distance: float | None
    brake_within: float
    brake: bool


class WarrantedTrain(TypedDict):
    limit: LimitView | None


class PossessionView(TypedDict):
    """Blocks that are closed for work."""

    blocks: list[str]
    note: str
    since: float
    by: str | None


class CopyScreen(TypedDict):
    overtaken: bool
    steps: list[Literal["dictate"]]


class CopyView(TypedDict):
    state: Literal["sent", "received", "read"]
    text: str
    received_at: float | None
    read_at: float | None
    screen: CopyScreen


class NoticeView(TypedDict):
    """A written order or information, with each train's copy."""

    template: str
    title: str
    at: float
    by: str | None
    trains: dict[str, CopyView]


class StopOrderView(TypedDict):
    """The stop order that a train is under."""

    notice: str


def headlines(railway: Railway) -> RadioBlockHeadlines:
    memory = railway.parts[RadioBlock]
    return {
        "mode": memory.mode,
        "mode_since": memory.mode_since,
        "mode_by": memory.mode_by,
        "language": memory.language,
        "next_warrant": ids.next_id(railway, "warrant"),
        "next_notice": ids.next_id(railway, "notice"),
        "next_possession": ids.next_id(railway, "possession"),
    }


def roll_call(railway: Railway) -> RollCallHeadline:
    return {"roll_call_at": railway.parts[RadioBlock].roll_call_at}


def warrant(railway: Railway, name: str) -> WarrantView | None:
    found = railway.parts[RadioBlock].warrants.get(name)
    return describe(railway, found) if found else None


def describe(railway: Railway, found: Warrant) -> WarrantView:
    route, steps = found.route, sequence.open_to_the_dispatcher(found.state)
    halt = stops.halted_by(railway, found.train) if found.state in sequence.OPEN else None
    barred = {"stop order": ("send", "dictate", "read back"), "cancellation": ("read back",), None: ()}[halt]
    if "confirm the stop" in steps and supervision.against_the_stop(railway, found):
        steps.remove("confirm the stop")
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
        "screen": {
            "open": found.state in sequence.OPEN,
            "steps": [step for step in steps if step not in barred],
            "halted_by": halt,
        },
    }


def in_force(found: Warrant, cautions: Cautions) -> messages.WarrantInForce:
    """What the text says, for a train's computer."""
    on_sight = [name for blocks in cautions.on_sight.trains.values() for name in blocks]
    caution = list(dict.fromkeys([*cautions.unknown, *on_sight, *cautions.on_sight.occupancies]))
    return {
        "type": "warrant_in_force",
        "to": found.train,
        "warrant": found.id,
        "limit": found.to,
        "path": _path(found),
        "caution": caution,
        "check": dict(cautions.undetected),
    }


def train(railway: Railway, name: str) -> WarrantedTrain:
    found = holding.in_force(railway, name)
    return {"limit": _limit(railway, railway.trains[name], found) if found else None}


def _limit(railway: Railway, train: TrainState, found: Warrant) -> LimitView:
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


def possession(railway: Railway, name: str) -> PossessionView | None:
    found = railway.parts[RadioBlock].possessions.get(name)
    return {"blocks": list(found.blocks), "note": found.note, "since": found.since, "by": found.by} if found else None


def notice(railway: Railway, name: str) -> NoticeView | None:
    found = railway.parts[RadioBlock].notices.get(name)
    if found is None:
        return None
    copies = {train: _copy(copy, stops.is_overtaken(railway, name, train)) for train, copy in found.copies.items()}
    return {"template": found.template, "title": found.title, "at": found.at, "by": found.by, "trains": copies}


def _copy(copy: Copy, overtaken: bool) -> CopyView:
    return {
        "state": "read" if copy.read_at is not None else "sent" if copy.received_at is None else "received",
        "text": copy.text,
        "received_at": copy.received_at,
        "read_at": copy.read_at,
        "screen": {"overtaken": overtaken, "steps": [] if overtaken or copy.read_at is not None else ["dictate"]},
    }


def stop_order(railway: Railway, train: str) -> StopOrderView | None:
    return {"notice": railway.parts[RadioBlock].stopped[train]} if train in railway.parts[RadioBlock].stopped else None


def notice_templates(railway: Railway, _: Json) -> Json:
    listed = [
        {"name": name, "title": template.title or name, "text": template.text, "fields": notices.fields_of(template)}
        for (kind, name), template in templates.in_use(railway).items()
        if kind == "notice"
    ]
    return {"templates": listed}


def _path(found: Warrant) -> list[messages.LegView]:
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
