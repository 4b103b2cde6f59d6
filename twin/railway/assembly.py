"""Putting the features' declarations together, once. What does not fit is an error here, not in service."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar, cast, get_args, get_type_hints

import msgspec

from twin.kernel.hook import Hook, Listeners
from twin.kernel.parts import Part
from twin.railway.events import Event, Heartbeat, SetBack, Tick
from twin.railway.feature import Columns, Feature, Headlines, Rule, Table
from twin.railway.state import Shared

_Value = TypeVar("_Value")
_NEED_NO_RULE = (Tick, SetBack, Heartbeat)  # taking any event does all that these are for


class BadFeature(Exception):
    pass


class Assembly:
    def __init__(self, features: Mapping[str, Feature]) -> None:
        """`features` is by package, in the order in which they are asked."""
        self.features = features
        self.rules: dict[type[Event], Rule] = self._join(
            "a rule for", lambda it: ((event, rule) for rule in it.rules for event in _events_of(rule))
        )
        self.events = {tag_of(event): event for event in _NEED_NO_RULE} | self._join(
            "the event", lambda it: ((tag_of(event), event) for rule in it.rules for event in _events_of(rule))
        )
        self._need_rules(Event)
        self.timeouts = self._join("the time-out", lambda it: (*it.timeouts.items(), *it.late_timeouts.items()))
        self.late = frozenset(kind for it in features.values() for kind in it.late_timeouts)
        self.alarms = self._join("the alarm", lambda it: it.alarms.items())
        self.questions = self._join("the question", lambda it: it.questions.items())
        self.grants = self._join("the grant", lambda it: it.grants.items())
        self.messages = self._join("the message", lambda it: ((_type_of(one.message), one) for one in it.messages))
        self.indexes = [index for it in features.values() for index in it.indexes]

        self.tables = self._join("the table", lambda it: ((one.key, one) for one in it.view if isinstance(one, Table)))
        shown = [one for it in features.values() for one in it.view]
        self.headlines = [one for one in shown if isinstance(one, Headlines)]
        self.columns = [one for one in shown if isinstance(one, Columns)]
        for columns in self.columns:
            if columns.key not in self.tables:
                raise BadFeature(f"There is no table {columns.key} to add columns to.")

        listeners: dict[Hook[Any], tuple[object, ...]] = defaultdict(tuple)
        for hook, listener in (one for it in features.values() for one in it.hooks):
            listeners[hook] += (listener,)
        self.hooks = cast(Listeners, listeners)

        self.parts = [it.state for it in features.values() if it.state]
        self.memory = self._memory()

    def _join(self, what: str, declared: Callable[[Feature], Iterable[tuple[Any, _Value]]]) -> dict[Any, _Value]:
        joined: dict[Any, _Value] = {}
        for package, feature in self.features.items():
            for key, value in declared(feature):
                if key in joined:
                    raise BadFeature(f"{package} declares {what} {getattr(key, '__name__', key)}, which is taken.")
                joined[key] = value
        return joined

    def _need_rules(self, base: type[Event]) -> None:
        packages = tuple(f"{package}." for package in self.features)
        for event in base.__subclasses__():
            is_a_base = tag_of(event) == event.__name__  # it was given no tag
            if event.__module__.startswith(packages) and not is_a_base and event not in self.rules:
                raise BadFeature(f"The event {event.__module__}.{event.__name__} has no rule.")
            self._need_rules(event)

    def _memory(self) -> type[Shared]:
        """One flat record with the fields of every part, which is the form that snapshots and the ledger store."""
        fields = self._join("the stored field", lambda it: ((one.name, one) for one in _fields(it.state)))
        for name in fields.keys() & Shared.__struct_fields__:
            raise BadFeature(f"The stored field {name} is taken.")
        for one in fields.values():
            if one.required:
                raise BadFeature(f"The stored field {one.name} needs a default, since older snapshots lack it.")
        marks = {
            mark: tuple(name for part in (Shared, *self.parts) for name in getattr(part, mark))
            for mark in ("aged", "written", "decided")
        }
        declared = [(one.name, one.type, _default(one)) for one in fields.values()]
        return cast(type[Shared], msgspec.defstruct("Memory", declared, bases=(Shared,), namespace=marks))


def tag_of(event: type[Event]) -> str:
    return str(event.__struct_config__.tag)


def _events_of(rule: Rule) -> tuple[type[Event], ...]:
    taken = get_type_hints(rule).get("event")
    if taken is None:
        raise BadFeature(f"The rule {rule.__module__}.{rule.__name__} needs an annotated parameter `event`.")
    return get_args(taken) or (taken,)


def _type_of(message: type[Any]) -> str:
    return str(get_args(get_type_hints(message)["type"])[0])


def _fields(part: type[Part] | None) -> Sequence[msgspec.structs.FieldInfo]:
    return msgspec.structs.fields(part) if part else ()


def _default(one: msgspec.structs.FieldInfo) -> object:
    return msgspec.field(default_factory=one.default_factory) if one.default is msgspec.NODEFAULT else one.default
