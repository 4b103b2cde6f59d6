"""What a command grants that stays open, so that a dispatcher can be told if later rules would have refused it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from twin import alarms, events
from twin.outcome import Json
from twin.radio_block.sequence import OPEN
from twin.railway import Railway


class Grant(NamedTuple):
    kind: str
    name: str


class Kind(NamedTuple):
    begun_by: str  # a type of event
    steps: tuple[str, ...]  # those that take it further
    name: Callable[[Json], str]
    open: Callable[[Railway], Iterable[str]]


def _notices(railway: Railway) -> Iterable[str]:
    unread = (name for name, it in railway.memory.notices.items() if any(c.read_at is None for c in it.copies.values()))
    return {*unread, *railway.memory.stopped.values()}


KINDS = {
    "warrant": Kind(
        "warrant.propose",
        ("warrant.send", "warrant.read_back"),
        lambda event: str(event.get("warrant")),
        lambda railway: (name for name, warrant in railway.memory.warrants.items() if warrant.state in OPEN),
    ),
    "possession": Kind(
        "possession.take", (), lambda event: str(event.get("possession")), lambda railway: railway.memory.possessions
    ),
    "reservation": Kind(
        "reserve",
        ("authorise",),
        lambda event: f"{event.get('train')}/{event.get('block')}",
        lambda railway: (f"{r.train}/{name}" for name, it in railway.memory.tables.items() for r in it.reservations),
    ),
    "notice": Kind("notice.send", (), lambda event: str(event.get("notice")), _notices),
    "coupling": Kind("couple", (), lambda event: str(event.get("train")), lambda railway: railway.memory.coupled),
    "placing": Kind(
        "place",
        (),
        lambda event: str(event.get("train")),
        lambda railway: (name for name, train in railway.trains.items() if train.report.source == "manual"),
    ),
}
_BY_TYPE = {type_: name for name, kind in KINDS.items() for type_ in (kind.begun_by, *kind.steps)}


def granted_by(event: Json) -> Grant | None:
    kind = _BY_TYPE.get(event["type"])
    return Grant(kind, KINDS[kind].name(event)) if kind else None


def still_open(railway: Railway) -> set[Grant]:
    return {Grant(name, each) for name, kind in KINDS.items() for each in kind.open(railway)}


def contest(railway: Railway, event: events.Contest) -> None:
    """It stands. The dispatcher ends it, or acknowledges the alarm and so lets it go on."""
    if event.kind in KINDS and event.name in set(KINDS[event.kind].open(railway)):
        subject = f"{event.kind} {event.name}"[:64]
        detail = f"This still stands, but the rules now installed would have refused it: {subject}. {event.detail}"
        alarms.raise_alarm(railway, "rules_changed", subject, detail)
