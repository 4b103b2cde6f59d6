"""Notices (BOIs): written orders and information, in either mode."""

from collections.abc import Collection

from twin.features.cabs import signing_on as cabs
from twin.features.cabs.state import Cabs
from twin.features.radio_block import events, ids, messages, templates
from twin.features.radio_block.state import Copy, Notice, RadioBlock
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway

_STOP_ORDERS = ("stop", "resume")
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
    # A driver who has signed on but is not located yet must hear it too.
    known_of = {*railway.trains, *railway.memory.routes, *railway.parts[Cabs].cabs}
    reachable = [name for name in sorted(railway.vehicles) if name in known_of]
    named = [*event.trains, *(reachable if event.everyone else ())]
    trains = dict.fromkeys(railway.coupled_to.get(name, name) for name in named)
    if not trains:
        raise Refusal("not_found", say("There is no train to send it to."))

    ids.use(railway, "notice", event.notice)
    notice = railway.parts[RadioBlock].notices[event.notice] = Notice(
        template.name, template.title, railway.now, railway.by
    )
    for train in trains:
        text = templates.fill(template.text, values | {"train": train, "notice": event.notice})
        notice.copies[train] = Copy(text)
        message = messages.Notice(type="notice", to=train, notice=event.notice, text=text, template=template.name)
        if cabs.is_attended(railway, train):
            message["cab"] = True
        railway.send(message)
        _note(railway, event.notice, train, "sent", text)
        follow_stop_order(railway, template.name, event.notice, train)
    if template.name in _STOP_ORDERS:
        _show_overtaken(railway, trains)
    _forget_old(railway)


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


def follow_stop_order(railway: Railway, template: str, notice: str, train: str) -> None:
    if template not in _STOP_ORDERS:
        return
    railway.parts[RadioBlock].stopped.pop(train, None)
    if template == "stop":
        railway.parts[RadioBlock].stopped[train] = notice
    railway.changed("stopped", train)


def is_overtaken(railway: Railway, notice: Notice, train: str) -> bool:
    """Reading out a stop that has been lifted, or a lifting that a new stop has followed, would undo the later one."""
    if notice.template not in _STOP_ORDERS or notice.copies[train].read_at is not None:
        return False
    return (notice.template == "stop") != (train in railway.parts[RadioBlock].stopped)


def still_open(railway: Railway) -> set[str]:
    memory = railway.parts[RadioBlock]
    unread = (name for name, it in memory.notices.items() if any(c.read_at is None for c in it.copies.values()))
    return {*unread, *memory.stopped.values()}


def _show_overtaken(railway: Railway, trains: Collection[str]) -> None:
    for name, notice in railway.parts[RadioBlock].notices.items():
        unread = (train for train, copy in notice.copies.items() if copy.read_at is None)
        if notice.template in _STOP_ORDERS and any(train in trains for train in unread):
            railway.changes.entries["notices"].add(name)


def _note(railway: Railway, name: str, train: str, step: str, text: str) -> None:
    railway.changed("notices", name)
    railway.record("register", name, step=f"notice {step}", by=railway.sender, text=text, notice=name, train=train)


def _forget_old(railway: Railway) -> None:
    notices = railway.parts[RadioBlock].notices
    read = [name for name, notice in notices.items() if all(c.read_at is not None for c in notice.copies.values())]
    for name in dict.fromkeys([*read[:-_READ_SHOWN], *list(notices)[:-_UNREAD_SHOWN]]):
        del notices[name]
        railway.changed("notices", name)
