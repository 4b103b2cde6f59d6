"""The types of the state, of deltas and of messages, put together from what the features declare.

Each is a TypedDict that `msgspec.inspect` and `msgspec.json.schema` can read.
"""

from collections.abc import Callable, Mapping
from functools import cache
from types import GenericAlias, NoneType
from typing import Any, TypedDict, cast, get_args, get_origin, get_type_hints, is_typeddict

from twin.features.alarms.view import AlarmView
from twin.features.discrimination.view import ProtectedTrain, UnidentifiedView
from twin.features.gateways.view import GatewayView
from twin.installed import FEATURES
from twin.railway.assembly import BadFeature
from twin.railway.feature import TRAIN

SCREEN = "screen"  # the key for what only a browser needs


def _typed_dict(name: str, doc: str | None, keys: Mapping[str, Any], total: bool = True) -> Any:
    made = cast(Any, TypedDict)(name, dict(keys), total=total)
    made.__doc__ = doc
    return made


def _returned(look: Callable[..., object]) -> Any:
    kind = get_type_hints(look)["return"]
    return next(one for one in get_args(kind) or (kind,) if one is not NoneType)


def _keys(*kinds: Any) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for kind in kinds:
        own = get_type_hints(kind, include_extras=True)
        for key in own.keys() & keys.keys():
            raise BadFeature(f"{kind.__module__}.{kind.__name__} shows the key {key}, which is taken.")
        keys |= own
    return keys


def _entry(key: str) -> Any:
    own = _returned(FEATURES.tables[key].look)
    more = [_returned(columns.look) for columns in FEATURES.columns if columns.key == key]
    kinds = [own, *([ProtectedTrain] if key == "trains" else []), *more]
    doc = " ".join(kind.__doc__ for kind in kinds if kind.__doc__)
    return _typed_dict(own.__name__, doc, _keys(*kinds)) if more else own


class _Lists(TypedDict):
    at: float
    unidentified: list[UnidentifiedView]
    alarms: list[AlarmView]


ENTRIES: dict[str, Any] = {**{key: _entry(key) for key in FEATURES.tables}, "gateways": GatewayView}  # by table
_WHOLE = _keys(_Lists, *(_returned(each.look) for each in FEATURES.headlines))
for _key in FEATURES.tables.keys() & {*_WHOLE, "gateways"}:
    raise BadFeature(f"A table has the key {_key}, which is taken.")

_FOR_SCREENS = {  # keys of the state itself
    *(key for key, table in FEATURES.tables.items() if table.screen),
    *_keys(*(_returned(each.look) for each in FEATURES.headlines if each.screen)),
}

State = _typed_dict(
    "State",
    "An area as the twin sees it at the time `at`.",
    _WHOLE | {key: GenericAlias(dict, (str, entry)) for key, entry in ENTRIES.items()},
)
Delta = _typed_dict(
    "Delta",
    "What has changed. A table lists the entries that changed, null for one removed; anything else is replaced.",
    _WHOLE | {key: GenericAlias(dict, (str, entry | None)) for key, entry in ENTRIES.items()},
    total=False,
)
MESSAGES: dict[str, Any] = {name: delivery.message for name, delivery in FEATURES.messages.items()}  # by `type`


def addressee(message: Mapping[str, Any]) -> str:
    """The kind of thing that `to` names."""
    delivery = FEATURES.messages.get(message["type"])
    return (delivery.to if delivery else TRAIN).kind


def without_screen(value: Any, kind: Any = State) -> Any:
    """A copy that leaves out what only a browser needs. It goes by the type, since a train may be called `screen`."""
    if value is None or not _has_screen(kind):
        return value
    if is_typeddict(kind):
        keys, left_out = _hints(kind), _FOR_SCREENS if kind is State else ()
        return {key: without_screen(each, keys[key]) for key, each in value.items() if key not in (SCREEN, *left_out)}
    inner = next(one for one in get_args(kind) if _has_screen(one))
    if get_origin(kind) is dict:
        return {name: without_screen(each, inner) for name, each in value.items()}
    return [without_screen(each, inner) for each in value] if get_origin(kind) is list else without_screen(value, inner)


_hints = cache(get_type_hints)


@cache
def _has_screen(kind: Any) -> bool:
    if is_typeddict(kind):
        return SCREEN in _hints(kind) or any(map(_has_screen, _hints(kind).values()))
    return any(map(_has_screen, get_args(kind)))
