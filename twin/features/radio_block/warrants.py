"""A warrant's life, from proposal to completion or cancellation."""

from twin.features import alarms
from twin.features.cabs import signing_on as cabs
from twin.features.positioning.ctc import need_confirmed
from twin.features.radio_block import (
    arrival,
    checks,
    events,
    hearing,
    holding,
    ids,
    messages,
    routing,
    sequence,
    stops,
    supervision,
    text,
    view,
)
from twin.features.radio_block.state import RadioBlock, Warrant
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.events import Event
from twin.railway.state import TrainState


def draft(railway: Railway, name: str, event: events.WarrantWanted) -> Warrant:
    """The warrant as it would be proposed. Changes nothing."""
    ids.need_new(railway, "warrant", name)
    checks.need_emergency(railway)
    train = need_confirmed(railway, event.train)
    route = routing.find(railway, train, event.to, event.via)
    warrant = Warrant(name, train.id, event.to, route, event.accept_unknown, event.on_sight)
    text.write(railway, warrant, train, _check(railway, warrant))
    return warrant


def try_out(railway: Railway, event: events.TryWarrant) -> None:
    draft(railway, ids.next_id(railway, "warrant"), event)


def propose(railway: Railway, event: events.ProposeWarrant) -> None:
    warrant = railway.parts[RadioBlock].warrants[event.warrant] = draft(railway, event.warrant, event)
    ids.use(railway, "warrant", warrant.id)
    holding.note(railway, warrant, warrant.text, **({"deadlock_passed": event.note} if event.note else {}))


def send(railway: Railway, event: events.SendWarrant) -> None:
    warrant, step = _find(railway, event.warrant), "dictate" if event.voice else "send"
    sequence.after(warrant, step)
    train, cautions = _check_again(railway, warrant)
    if warrant.state == "proposed":  # nobody has seen the text yet, so it can still take in what has changed
        text.write(railway, warrant, train, cautions)
    warrant.voice = event.voice
    holding.take_step(railway, warrant, step, warrant.text, voice=event.voice)
    if not event.voice:
        message = messages.Warrant(
            type="warrant", to=warrant.train, warrant=warrant.id, text=warrant.text, limit=warrant.to
        )
        if cabs.is_attended(railway, warrant.train):
            message["cab"] = True
        railway.send(message)


def acknowledge(railway: Railway, event: events.WarrantReceived | events.WarrantRead) -> None:
    warrant = _find(railway, event.warrant)
    if event.train != warrant.train:
        detail = say(
            "Warrant {warrant} is for train {train}, not {other}.",
            warrant=warrant.id,
            train=warrant.train,
            other=event.train,
        )
        raise Refusal("wrong_train", detail, warrants=[warrant.id])
    holding.take_step(railway, warrant, "receive" if isinstance(event, events.WarrantReceived) else "read")


def read_back(railway: Railway, event: events.ReadBack) -> None:
    warrant = _find(railway, event.warrant)
    sequence.after(warrant, "read back")
    if not hearing.is_train(railway, warrant.train, event.train):
        raise Refusal(
            "read_back_mismatch",
            say(
                "The driver's train, {heard}, is not that of warrant {warrant}.", heard=event.train, warrant=warrant.id
            ),
        )
    if not hearing.is_limit(railway, warrant.to, event.to):
        raise Refusal(
            "read_back_mismatch",
            say("The driver's limit, {heard}, is not that of warrant {warrant}.", heard=event.to, warrant=warrant.id),
        )
    _, cautions = _check_again(railway, warrant)
    found = [say("train {name}", name=name) for name in cautions.on_sight.trains]
    for obstacle in found + [say("block {name}", name=name) for name in cautions.on_sight.occupancies]:
        if obstacle not in warrant.told_of:
            raise Refusal(
                "occupied",
                say("The text gives no warning of {obstacle}. Cancel it and give a new warrant.", obstacle=obstacle),
            )
    checks.need_switches_right(railway, warrant.route)
    stops.need_none_cancelling(railway, warrant.train)

    if old := holding.in_force(railway, warrant.train):
        warrant.kept, warrant.kept_switches = holding.blocks_of(old), old.kept_switches | old.route.switches
        holding.take_step(railway, old, "supersede", say("Replaced by warrant {warrant}.", warrant=warrant.id))
    warrant.came_into_force = True
    holding.take_step(railway, warrant, "read back", warrant.words["in_force"], heard=[event.train, event.to])
    alarms.clear_alarm(railway, "overrun", warrant.train)
    railway.send(view.in_force(warrant, cautions))


def complete(railway: Railway, event: events.CompleteWarrant) -> None:
    warrant = _find(railway, event.warrant)
    sequence.after(warrant, "complete")
    arrival.need_at_limit(railway, warrant)
    holding.take_step(railway, warrant, "complete")


def cancel(railway: Railway, event: events.CancelWarrant) -> None:
    withdraw(railway, _find(railway, event.warrant))


def withdraw(railway: Railway, warrant: Warrant) -> None:
    issued = sequence.after(warrant, "cancel") == "cancelling"
    holding.take_step(railway, warrant, "cancel", warrant.words["cancel"] if issued else "")
    if issued:
        railway.send(
            messages.WarrantCancel(
                type="warrant_cancel", to=warrant.train, warrant=warrant.id, text=warrant.words["cancel"]
            )
        )


def confirm_stop(railway: Railway, event: events.ConfirmCancel) -> None:
    warrant = _find(railway, event.warrant)
    sequence.after(warrant, "confirm the stop")
    if detail := supervision.against_the_stop(railway, warrant):
        raise Refusal("position_unconfirmed", detail, trains=[warrant.train])
    holding.take_step(railway, warrant, "confirm the stop")


def train_left(railway: Railway, train: str) -> None:
    """Detection has seen the train leave by a border."""
    for warrant in holding.open_warrants(railway, train):
        if warrant.state == "in_force" and warrant.to in railway.graph.borders:
            holding.take_step(railway, warrant, "complete", say("The train left the area."))
        elif warrant.state != "cancelling":
            withdraw(railway, warrant)


def concerned(railway: Railway, event: Event) -> Json:
    """A step names only its warrant, and a read-back whatever train was heard."""
    warrant = railway.parts[RadioBlock].warrants.get(getattr(event, "warrant", ""))
    return {"train": warrant.train} if warrant and not isinstance(event, events.ProposeWarrant) else {}


def _check_again(railway: Railway, warrant: Warrant) -> tuple[TrainState, checks.Cautions]:
    train = need_confirmed(railway, warrant.train)
    if supervision.front_block(railway, train.report) not in warrant.route.blocks:
        detail = say(
            "Train {train} is no longer on the path of warrant {warrant}. Cancel it and give a new one.",
            train=train.id,
            warrant=warrant.id,
        )
        raise Refusal("no_path", detail, trains=[train.id])
    return train, _check(railway, warrant)


def _check(railway: Railway, warrant: Warrant) -> checks.Cautions:
    cautions = checks.check_route(railway, warrant.train, warrant.route, warrant.accept_unknown, warrant.on_sight)
    stops.need_not_stopped(railway, warrant.train)
    return cautions


def _find(railway: Railway, name: str) -> Warrant:
    if warrant := railway.parts[RadioBlock].warrants.get(name):
        return warrant
    if ids.is_used(railway, "warrant", name):
        raise Refusal("sequence", say("Warrant {warrant} was closed some time ago.", warrant=name))
    raise Refusal("not_found", say("There is no warrant {warrant}.", warrant=name))
