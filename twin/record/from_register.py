"""Upholding decisions that have no ledger, from the outcomes and the register: all that 0.1.0 stored of them.

It also stands in where a page of the ledger is damaged. Nothing here checks or refuses: it enters what was recorded.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from types import SimpleNamespace
from typing import Any, get_args

from msgspec import convert
from msgspec.structs import replace

from twin import events
from twin.core import Twin
from twin.features import alarms
from twin.features.alarms.state import Alarms
from twin.features.formation import coupling
from twin.features.positioning import comparison, places, reports
from twin.features.positioning.ctc import is_confirmed
from twin.features.positioning.events import PlaceTrain
from twin.features.radio_block import holding, ids, possessions, routing, stops, supervision, templates, text
from twin.features.radio_block.checks import Cautions
from twin.features.radio_block.obstacles import Obstacles, OnSight, stopping_reach
from twin.features.radio_block.state import Copy, Notice, RadioBlock, Route, Step, SwitchNeed, Warrant, WarrantState
from twin.features.reservations import tables
from twin.features.reservations.state import Reservations
from twin.features.shifts.state import Shifts
from twin.features.trains import envelope, fleet, presence
from twin.kernel.holds import AS_IT_LIES
from twin.kernel.outcome import Json, Outcome, Refusal
from twin.kernel.times import parse_time
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.record.ledger import Ledger
from twin.track.paths import paths_to
from twin.track.places import Place, candidates, limit_of

_WORDS = {"in_force": "in_force", "cancelling": "cancel"}  # a state: what was said on reaching it
_MOVES = ("position", "place")  # events after which 0.1.0 always looked whether it could give track back


def uphold(twin: Twin, ledger: Ledger, raw: Json, granted: bool, outcome: Outcome, records: Sequence[Json]) -> bool:
    """Call it after each event. `granted`: it asked for something, and was not refused. True if the twin disagreed."""
    railway, now = twin.railway, [_essence(record) for record in outcome.records if record["kind"] == "register"]
    steps = [record for record in records if record["kind"] == "register"]
    missed = [step for step in steps if step["step"].split()[0] in _STEPS and _essence(step) not in now]
    differed = _undo_the_unrecorded(railway, ledger, steps, granted)
    if granted and (act := _ACTS.get(raw["type"])):
        differed |= act(railway, _as_recorded(raw), outcome.ok)
    if steps or raw["type"] != "notice.send":  # one that was granted went to somebody, even if its records are lost
        differed |= _unsend(railway, ledger, steps)
    for step in missed:
        _STEPS[step["step"].split()[0]](railway, step, raw)
    if differed or missed:
        railway = _reconsidered(twin, ledger)
    if outcome.ok and not outcome.repeat and raw["type"] in _MOVES:
        differed |= _give_back(railway, str(raw["train"]))
    for record in records:
        if record["kind"] == "alarm" and record["step"] == "raised":
            differed |= _raise_again(railway, record)
    if railway.decided:
        ledger.write({})
    return differed or bool(missed)


def _reconsidered(twin: Twin, ledger: Ledger) -> Railway:
    """Every train is reviewed at once. That did not happen at the time, so it changes no warrant."""
    twin.reconsider()
    ledger.write({})
    twin.apply({"type": "tick", "at": twin.now})
    railway = twin.railway
    for name in sorted(name for field, name in railway.decided if field == "warrants"):
        warrant = railway.parts[RadioBlock].warrants[name] = ledger.before(("warrants", name))
        holding.hold(railway, warrant)
    return railway


def _essence(record: Json) -> tuple[object, ...]:
    return record["step"], record["subject"], record.get("text") or "", record.get("train"), record.get("blocks")


def _undo_the_unrecorded(railway: Railway, ledger: Ledger, steps: Sequence[Json], granted: bool) -> bool:
    """An event may free no track that it did not free at the time."""
    warrants, reserved, undone = railway.parts[RadioBlock].warrants, railway.parts[Reservations].tables, False
    recorded = {step["subject"]: step["blocks"] for step in steps if step["step"].startswith("warrant ")}
    may_release = granted or any(step["step"] == "train removed" for step in steps)
    for field, name in sorted(railway.decided):
        if field == "tables" and not may_release and (before := ledger.before((field, name))):
            if reserved.get(name, before) != before:
                reserved[name], undone = before, True
        elif field == "warrants" and name in warrants and (before := ledger.before((field, name))):
            if name in recorded:  # the step stands, with the track that it had then
                before = _with_track_of(railway, warrants[name], before, recorded[name])
            if not _as_0_1_0_would(railway, before, warrants[name]):
                warrants[name], undone = before, True
    return undone


def _with_track_of(railway: Railway, warrant: Warrant, before: Warrant, blocks: list[str]) -> Warrant:
    kept, switches = [name for name in blocks if name not in before.route.blocks], before.kept_switches
    for old in railway.parts[RadioBlock].warrants.values() if kept and not before.kept else ():
        if old.train == warrant.train and old.state == "superseded":  # the last one is that which it has just replaced
            switches = old.kept_switches | old.route.switches
    return replace(warrant, route=before.route, kept=before.kept or kept, kept_switches=switches)


def _unsend(railway: Railway, ledger: Ledger, steps: Sequence[Json]) -> bool:
    """A train that was not sent a notice at the time was neither stopped nor released by it."""

    def sent(records: Sequence[Json]) -> set[tuple[str, str]]:
        return {(record["notice"], record["train"]) for record in records if record.get("step") == "notice sent"}

    memory, unsent = railway.parts[RadioBlock], sorted(sent(railway.outcome.records) - sent(steps))
    for name, train in unsent:
        del memory.notices[name].copies[train]
        if not memory.notices[name].copies:
            del memory.notices[name]
            memory.used_ids["notice"].others.pop(name, None)
        memory.stopped.pop(train, None)
        if order := ledger.before(("stopped", train)):
            memory.stopped[train] = order
    if unsent and not memory.stopped:
        memory.stop_for_all = None
    return bool(unsent)


def _as_0_1_0_would(railway: Railway, before: Warrant, after: Warrant) -> bool:
    given = set(holding.blocks_of(before)).difference(holding.blocks_of(after))
    if not given or after.state != before.state:
        return after.state == before.state and after.escaped >= before.escaped
    return all(map(given.isdisjoint, _left_by_0_1_0(railway, before)))


def _left_by_0_1_0(railway: Railway, warrant: Warrant) -> tuple[list[str], list[str]]:
    """Of the route and of the kept blocks. It recorded no giving back, so this is its rule for that."""
    train, route, kept = railway.trains.get(warrant.train), warrant.route.blocks, warrant.kept
    if train is None or warrant.escaped or not warrant.came_into_force:
        return route, kept
    if not (is_confirmed(railway, train) and train.intact) or train.report.doubtful:
        return route, kept
    if kept and (train.report.ages or supervision.heard_since(railway, train, warrant, "in_force")):
        kept = [name for name in kept if name in stopping_reach(railway, train).blocks]
    touched = envelope.s1(railway, train).blocks
    return route[next((index for index, name in enumerate(route) if name in touched), 0) :], kept


def _give_back(railway: Railway, train: str) -> bool:
    """What 0.1.0 gave back may have gone to another since."""
    left = [(it, _left_by_0_1_0(railway, it)) for it in holding.open_warrants(railway, train)]
    return sum(holding.shrink(railway, railway.parts[RadioBlock].warrants[it.id], *rest) for it, rest in left) > 0


def _as_recorded(raw: Json) -> Any:
    try:
        return events.decode(raw)
    except Refusal:  # its form has changed
        front = {"front": convert(raw["front"], Place)} if "front" in raw else {}
        return SimpleNamespace(**{"share": (), "slot": None} | raw | front | {"at": parse_time(raw["at"])})


def _raise_again(railway: Railway, record: Json) -> bool:
    kind, subject = record["alarm"], record["subject"]
    urgent = kind in railway.features.alarms and railway.features.alarms[kind].priority == "high"
    if not urgent or f"{kind} {subject}" in railway.parts[Alarms].alarms:
        return False
    alarms.raise_alarm(railway, kind, subject, record.get("detail", ""))
    return True


def _warrant(railway: Railway, record: Json, raw: Json) -> None:
    name, state, blocks = record["warrant"], record["step"].split()[1], record["blocks"]
    if state not in get_args(WarrantState):
        return
    warrant = railway.parts[RadioBlock].warrants.get(name)
    if warrant is None or (state == "proposed" and holding.blocks_of(warrant) != blocks):
        warrant = railway.parts[RadioBlock].warrants[name] = _proposal(railway, record, raw)
        ids.use(railway, "warrant", name)
    if not warrant.steps or warrant.state != state:
        warrant.steps.append(Step(state, railway.now, record["by"] or "", railway.memory.serial))
    warrant.state, warrant.voice = state, record.get("voice", warrant.voice)
    warrant.came_into_force |= state == "in_force"
    warrant.kept += [block for block in blocks if block not in holding.blocks_of(warrant)]
    if state == "superseded" and (new := railway.parts[RadioBlock].warrants.get(str(raw.get("warrant")))):
        new.kept_switches = warrant.kept_switches | warrant.route.switches
    if state in _WORDS:
        warrant.words[_WORDS[state]] = record["text"]
    elif state in ("proposed", "sent", "read") and record["text"]:
        warrant.text = record["text"]
    railway.changed("warrants", name)


def _proposal(railway: Railway, record: Json, raw: Json) -> Warrant:
    blocks, to, train = record["blocks"], record["to"], railway.trains.get(record["train"])
    # With no way through them to be found, the blocks are held all the same, and their switches as they lie.
    inside = [name for name, around in railway.graph.switch_blocks.items() if set(around) <= set(blocks)]
    lying = {name: SwitchNeed(railway.switches[name].position or AS_IT_LIES, blocks[-1]) for name in inside}
    flags = raw.get("accept_unknown") is True, raw.get("on_sight") is True
    warrant = Warrant(record["warrant"], record["train"], to, Route(list(blocks), lying, [], [], False), *flags)
    warrant.words = dict.fromkeys(("ask_read_back", "in_force", "cancel"), "")
    with suppress(Exception):  # whatever today's code makes of the details, the warrant stands as it was recorded
        _fill_in(railway, warrant, train)
    return warrant


def _fill_in(railway: Railway, warrant: Warrant, train: TrainState | None) -> None:
    blocks, to = list(warrant.route.blocks), warrant.to
    names = {"warrant": warrant.id, "train": warrant.train, "limit": text.limit_in_words(railway, to)}
    warrant.words = {part: templates.read_out(railway, part, **names) for part in warrant.words}
    if train and train.report.exact:
        limit, via = limit_of(railway.graph, to), [name for name in blocks if name not in train.under]
        for path in paths_to(railway.graph, routing.ends_of(train), limit, via):
            if list(dict.fromkeys((route := routing.along(railway, train, path, limit)).blocks)) == blocks:
                warrant.route = route
        on_sight = OnSight()
        with suppress(Refusal):
            on_sight = Obstacles(railway, train.id).need_clear(blocks, warrant.on_sight)
        text.write(railway, warrant, train, Cautions([], {}, on_sight))


def _possession(railway: Railway, record: Json, raw: Json) -> None:
    name = record["possession"]
    if record["step"] == "possession taken":
        possessions.enter(railway, name, record["blocks"], record["text"] or "")
        railway.parts[RadioBlock].possessions[name].by = record["by"]
    else:
        railway.parts[RadioBlock].possessions.pop(name, None)
        railway.changed("possessions", name)


def _notice(railway: Railway, record: Json, raw: Json) -> None:
    name, train, step = record["notice"], record["train"], record["step"].split()[1]
    if step == "sent":
        kind = str(raw.get("template", "stop"))  # any other event can only have passed on a stop order
        template = templates.in_use(railway).get(("notice", kind))
        ids.use(railway, "notice", name)
        notice = Notice(kind, template.title if template else kind, railway.now, raw.get("by"))
        railway.parts[RadioBlock].notices.setdefault(name, notice).copies[train] = Copy(record["text"])
        stops.follow(railway, kind, name, train, raw.get("everyone") is True)
    elif name in railway.parts[RadioBlock].notices and (
        copy := railway.parts[RadioBlock].notices[name].copies.get(train)
    ):
        setattr(copy, "received_at" if step == "received" else "read_at", railway.now)
    railway.changed("notices", name)


def _mode(railway: Railway, record: Json, raw: Json) -> None:
    memory = railway.parts[RadioBlock]
    memory.mode, memory.mode_since, memory.mode_by = record["step"].split()[0], railway.now, record["by"]
    memory.roll_call_at = None


def _roll_call(railway: Railway, record: Json, raw: Json) -> None:
    railway.parts[RadioBlock].roll_call_at = railway.now


def _shift(railway: Railway, record: Json, raw: Json) -> None:
    if record["step"] == "shift taken":
        railway.parts[Shifts].works_shifts = True
        railway.parts[Shifts].on_duty.setdefault(record["subject"], railway.now)
        if not record["text"].startswith("Joins "):
            railway.parts[Shifts].shift_notes.clear()
    elif record["step"] == "shift ended":
        railway.parts[Shifts].on_duty.pop(record["subject"], None)


def _train(railway: Railway, record: Json, raw: Json) -> None:
    if record["step"] == "train removed" and record["train"] in railway.trains:
        presence.take_off(railway, record["train"], record["text"])
        tables.free_all(railway, record["train"])


def _place(railway: Railway, event: PlaceTrain, accepted: bool) -> bool:
    train = railway.trains.get(event.train)
    if accepted and train and train.position_serial == railway.memory.serial:
        return False
    try:
        spot = places.resolve(railway, event.train, event.front, event.at)
    except Refusal:
        spot = candidates(railway.graph, event.front)[0]
    report = reports.standing(railway, event.train, (*spot, event.direction == "up"), event.at)
    train = presence.locate(railway, event.train, report)
    comparison.settle(railway, train)
    presence.relocalised(railway, train)
    return True


def _if_refused(act: Callable[[Railway, Any], object]) -> Callable[[Railway, Any, bool], bool]:
    def acting(railway: Railway, event: Any, accepted: bool) -> bool:
        if not accepted:
            act(railway, event)
        return not accepted

    return acting


# By the first word of a step in the register.
_STEPS: dict[str, Callable[[Railway, Json, Json], None]] = {
    "warrant": _warrant,
    "possession": _possession,
    "notice": _notice,
    "emergency": _mode,
    "normal": _mode,
    "roll": _roll_call,
    "shift": _shift,
    "train": _train,
}
# What the register does not hold in full is taken from the event.
_ACTS: dict[str, Callable[[Railway, Any, bool], bool]] = {
    "place": _place,
    "couple": _if_refused(coupling.join),
    "uncouple": _if_refused(coupling.part),
    "vehicle.register": _if_refused(fleet.enter),
    "templates.set": _if_refused(templates.enter),
    "reserve": _if_refused(tables.enter),
    "authorise": _if_refused(tables.mark_authorised),
    "release": _if_refused(tables.strike_out),
    "reservation.revoke": _if_refused(lambda railway, event: tables.free_all(railway, event.train)),
}
