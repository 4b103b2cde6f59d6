"""Notices (BOIs): written orders and information, in either mode."""

from itertools import count

from twin.features.cabs import signing_on as cabs
from twin.features.cabs.state import Cabs
from twin.features.radio_block import events, ids, messages, stops, templates
from twin.features.radio_block.state import Copy, Notice, RadioBlock
from twin.features.trains.consist import members
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway

_READ_SHOWN = 50
_UNREAD_SHOWN = 500


def send(railway: Railway, event: events.SendNotice) -> None:
    ids.need_new(railway, "notice", event.notice)
    known = {name: template for (kind, name), template in templates.in_use(railway).items() if kind == "notice"}
    if event.template not in known:
        raise Refusal(
            "not_found",
            say("There is no notice template {name}. There are: {names}.", name=event.template, names=", ".join(known)),
        )
    template = known[event.template]
    values = {name: f"{value:g}" if isinstance(value, float) else str(value) for name, value in event.fields.items()}
    if missing := [name for name in fields_of(template) if not values.get(name, "").strip()]:
        raise Refusal(
            "invalid", say("Template {name} needs {fields} in `fields`.", name=template.name, fields=", ".join(missing))
        )
    if not (trains := _addressees(railway, event)):
        raise Refusal("not_found", say("There is no train to send it to."))
    _issue(railway, event.notice, template, values, trains, event.everyone)
    _forget_old(railway)


def pass_on_stop(railway: Railway, order: str | None, train: str) -> None:
    """A stop order covers a train that it was not sent to. The driver gets one of its own, numbered after it."""
    if order is not None and train not in railway.parts[RadioBlock].stopped:
        name = next(name for n in count(1) if not ids.is_used(railway, "notice", name := f"{order[:50]}-{n}"))
        _issue(railway, name, templates.in_use(railway)["notice", "stop"], {}, [train])


def stop_newcomer(railway: Railway, train: str) -> None:
    pass_on_stop(railway, railway.parts[RadioBlock].stop_for_all, train)


def acknowledge(railway: Railway, event: events.NoticeReceived | events.NoticeRead | events.NoticeDictated) -> None:
    notice = railway.parts[RadioBlock].notices.get(event.notice)
    if notice is None:
        raise Refusal("not_found", say("There is no current notice {notice}.", notice=event.notice))
    copy = notice.copies.get(event.train)
    if copy is None:
        raise Refusal(
            "wrong_train", say("Notice {notice} was not sent to train {train}.", notice=event.notice, train=event.train)
        )
    if isinstance(event, events.NoticeReceived):
        if copy.received_at is None:
            copy.received_at = railway.now
            _note(railway, event.notice, event.train, "received", "")
    elif copy.read_at is None:
        copy.read_at = railway.now
        dictated = isinstance(event, events.NoticeDictated)
        _note(railway, event.notice, event.train, "dictated" if dictated else "read", copy.text if dictated else "")


def fields_of(template: events.Template) -> list[str]:
    """What the dispatcher fills in."""
    return [name for name in templates.blanks(template.text) if name not in ("train", "notice")]


def unread(railway: Railway) -> dict[str, list[str]]:
    """By notice, the trains that have still to read it."""
    found = {
        name: [
            train
            for train, copy in notice.copies.items()
            if copy.read_at is None and not stops.is_overtaken(railway, name, train)
        ]
        for name, notice in railway.parts[RadioBlock].notices.items()
    }
    return {name: trains for name, trains in found.items() if trains}


def still_open(railway: Railway) -> set[str]:
    return {*unread(railway), *railway.parts[RadioBlock].stopped.values()}


def _addressees(railway: Railway, event: events.SendNotice) -> list[str]:
    """A coupled vehicle's notices go to its train. But one that was stopped in its own name is told of the lifting."""
    stopped = railway.parts[RadioBlock].stopped if event.template in stops.TEMPLATES else {}
    # A driver who has signed on but is not located yet must hear it too.
    known_of = {*railway.trains, *railway.memory.routes, *railway.parts[Cabs].cabs, *stopped}
    reachable = [name for name in sorted(railway.vehicles) if name in known_of]
    named = [*event.trains, *(reachable if event.everyone else ())]
    trains = dict.fromkeys(railway.coupled_to.get(name, name) for name in named)
    return [name for train in trains for name in members(railway, train) if name == train or name in stopped]


def _issue(
    railway: Railway,
    name: str,
    template: events.Template,
    values: dict[str, str],
    trains: list[str],
    everyone: bool = False,
) -> None:
    ids.use(railway, "notice", name)
    notice = railway.parts[RadioBlock].notices[name] = Notice(template.name, template.title, railway.now, railway.by)
    for train in trains:
        text = templates.fill(template.text, values | {"train": train, "notice": name})
        notice.copies[train] = Copy(text)
        message = messages.Notice(type="notice", to=train, notice=name, text=text, template=template.name)
        if cabs.is_attended(railway, train):
            message["cab"] = True
        railway.send(message)
        _note(railway, name, train, "sent", text)
        stops.follow(railway, template.name, name, train, everyone)


def _note(railway: Railway, name: str, train: str, step: str, text: str) -> None:
    railway.changed("notices", name)
    railway.record("register", name, step=f"notice {step}", by=railway.sender, text=text, notice=name, train=train)


def _forget_old(railway: Railway) -> None:
    notices, holding = railway.parts[RadioBlock].notices, set(railway.parts[RadioBlock].stopped.values())
    read = [name for name, notice in notices.items() if all(c.read_at is not None for c in notice.copies.values())]
    for name in dict.fromkeys([*read[:-_READ_SHOWN], *list(notices)[:-_UNREAD_SHOWN]]):
        if name not in holding:
            del notices[name]
            railway.changed("notices", name)
