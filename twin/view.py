"""The state as the outside sees it, put together from the features' views. Looking changes nothing.

Safety intervals, gateways and alarms are joined by hand: they are worked out for the area at once, not entry by entry.
"""

from collections.abc import Callable, Mapping
from typing import cast

from twin.features.alarms.view import alarms
from twin.features.discrimination import protection
from twin.features.discrimination import view as discrimination
from twin.features.discrimination.protection import Protection
from twin.features.gateways import view as gateways
from twin.installed import FEATURES
from twin.kernel.outcome import Json
from twin.railway import Railway
from twin.railway.state import TrainState

Look = Callable[[Railway, str], Mapping[str, object] | None]

# The keys that release 0.1.0 had, in its order, so that replays can be compared as text. Newer ones follow them.
_STATE = (
    "at mode mode_since mode_by visibility language next_warrant next_notice next_possession blocks switches trains "
    "unidentified warrants possessions notices stopped services sensors agreement cabs on_duty offers alarms gateways"
)
_ENTRIES = {
    "blocks": "state axles train held_by version reservations why gateways",
    "trains": "front direction line km source blocks discriminated s1 s2 fix confirmed ctc dispute candidates "
    "reporting limit moved stabled authority waiting to_run speed length axles vehicles body reported_at stale "
    "gateway why",
}


def _with_columns(key: str, first: Look) -> Look:
    others = [columns.look for columns in FEATURES.columns if columns.key == key]
    blank: Json = dict.fromkeys(_ENTRIES.get(key, "").split())

    def look(railway: Railway, name: str) -> Json | None:
        own = first(railway, name)
        if own is None:
            return None
        entry = {**blank, **own}
        for other in others:
            entry |= other(railway, name)
        return entry

    return look if others else first


LOOKS = {key: _with_columns(key, table.look) for key, table in FEATURES.tables.items()}


def state(railway: Railway) -> Json:
    protections = {name: protection.protect(railway, railway.trains[name]) for name in sorted(railway.trains)}
    spoken_for = gateways.trains_by_gateway(railway)
    return {
        **dict.fromkeys(_STATE.split()),
        "at": railway.now,
        **headlines(railway),
        **{
            key: {name: LOOKS[key](railway, name) for name in table.ids(railway)}
            for key, table in FEATURES.tables.items()
            if key != "trains"
        },
        "trains": {name: train(railway, railway.trains[name], found) for name, found in protections.items()},
        "unidentified": discrimination.occupancies(railway, protection.unidentified(railway, protections.values())),
        "alarms": alarms(railway),
        "gateways": {name: gateways.gateway(railway, name, spoken_for) for name in sorted(railway.gateways)},
    }


def headlines(railway: Railway) -> Json:
    found: Json = {}
    for each in FEATURES.headlines:
        found |= each.look(railway)
    return found


def train(railway: Railway, found: TrainState, protected: Protection) -> Json:
    entry = cast(Json, LOOKS["trains"](railway, found.id))
    entry |= discrimination.train(railway, found, protected)
    return entry
