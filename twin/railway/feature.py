"""What a feature declares. docs/adding-a-feature.md has an example."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from twin.kernel.hook import Listening
from twin.kernel.outcome import Json
from twin.kernel.parts import Part
from twin.railway.railway import Railway

Rule = Callable[[Railway, Any], None]
Timeout = Callable[[Railway, str], None]


class AlarmKind(NamedTuple):
    about: Literal["block", "train", "gateway", "switch", "area"]
    priority: Literal["high", "medium", "low"]
    advice: str
    collision: bool = False  # it warns of one, so it cannot be shelved
    # Back within this many seconds, it is the same occurrence. 0 if only a deliberate act ends it: each return is news.
    settle: float = 60.0
    silenced_by: Callable[[Railway, str], str | None] | None = None  # the gateway whose silence is enough to raise it
    named: Callable[[str], str] = str  # its subject in words, if that is more than a name


def collision(about: Literal["block", "train"], advice: str, settle: float = 10.0) -> AlarmKind:
    return AlarmKind(about, "high", advice, collision=True, settle=settle)


class Table(NamedTuple):
    """A key of the state that holds entries by id. A rule calls `railway.changed(key, id)`."""

    key: str
    ids: Callable[[Railway], Iterable[str]]
    look: Callable[[Railway, str], Mapping[str, object] | None]  # None for an entry that has gone
    screen: bool = False  # only a browser needs it, so a replay leaves it out


class Columns(NamedTuple):
    """More keys in each entry of another feature's table."""

    key: str
    look: Callable[[Railway, str], Mapping[str, object]]


class Headlines(NamedTuple):
    """Keys of the state that hold no object, and are cheap enough to look at for every delta."""

    look: Callable[[Railway], Mapping[str, object]]
    screen: bool = False  # as for a table


class Addressee(NamedTuple):
    """A kind of thing that `to` names. A train, a switch, a sensor and a gateway may all have one id."""

    kind: str
    gateway: Callable[[Railway, str], str | None]  # the one that last spoke for it


TRAIN = Addressee("train", lambda railway, to: railway.memory.listeners.get(to) or railway.memory.routes.get(to))


class Delivery(NamedTuple):
    """A type of message. One that is no longer true after waiting is dropped, never sent late."""

    message: type[Any]
    still_true: Callable[[Railway, Any], bool] = lambda railway, message: True
    to: Addressee = TRAIN


class GrantKind(NamedTuple):
    """What a command grants that stays open, so that a dispatcher can be told if later rules would have refused it."""

    begun_by: str  # a type of event
    steps: tuple[str, ...]  # those that take it further
    name: Callable[[Json], str]
    open: Callable[[Railway], Iterable[str]]


@dataclass(frozen=True, kw_only=True)
class Feature:
    rules: Sequence[Rule] = ()  # each takes the events that its parameter `event` is annotated with
    state: type[Part] | None = None  # stored, and reached as `railway.parts[state]`
    # By the format of snapshot that each reads. It changes the memory in place, as plain JSON. It is also given the
    # pieces that the ledger stores, so any field or entry may be missing.
    migrations: Mapping[int, Callable[[Json], None]] = field(default_factory=dict)
    indexes: Sequence[Callable[[Railway], object]] = ()  # not stored: made anew, and reached as `railway.indexes[it]`
    timeouts: Mapping[str, Timeout] = field(default_factory=dict)  # by the kind given to `railway.timers.wake_by`
    late_timeouts: Mapping[str, Timeout] = field(default_factory=dict)  # run after the event, which may be their news
    alarms: Mapping[str, AlarmKind] = field(default_factory=dict)
    view: Sequence[Table | Columns | Headlines] = ()  # each `look` is annotated to return a TypedDict
    messages: Sequence[Delivery] = ()
    questions: Mapping[str, Callable[[Railway, Json], Json]] = field(default_factory=dict)  # these change nothing
    grants: Mapping[str, GrantKind] = field(default_factory=dict)
    hooks: Sequence[Listening] = ()
