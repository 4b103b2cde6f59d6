"""One train's part of the state: all that its cab is sent."""

import asyncio
import time
from typing import Any

import msgspec

from ops.journal import live
from twin.features.radio_block.sequence import OPEN
from twin.kernel.outcome import Json

READ_EVERY = 0.2  # seconds; all of a process's cabs in an area share one reading
_CLOSED_SHOWN = 3
_READ_SHOWN = 10


class State(msgspec.Struct):
    at: float
    mode: str
    language: str
    trains: dict[str, Json]
    warrants: dict[str, Json]
    notices: dict[str, Json]
    stopped: dict[str, Json]
    offers: dict[str, Json]
    cabs: dict[str, Json]
    alarms: list[Json]
    revision: int = 0


_readings: dict[int, tuple[float, asyncio.Future[State | None]]] = {}


async def current(area_id: int) -> State | None:
    """None unless the twin is live."""
    begun, reading = _readings.get(area_id, (0.0, None))
    if reading is None or (reading.done() and time.monotonic() - begun >= READ_EVERY):
        reading = asyncio.ensure_future(asyncio.to_thread(_read, area_id))
        _readings[area_id] = time.monotonic(), reading
    return await asyncio.shield(reading)


def _read(area_id: int) -> State | None:
    if (found := live.read(area_id)) is None:
        return None
    state = msgspec.json.decode(found[1], type=State)
    state.revision = found[0].revision
    return state


def part_for(state: State, train: str, driver: str, device: str) -> Json:
    """Each key is sent again only when it changes, so what changes often has a key of its own."""
    cab, found, offer = state.cabs.get(train), state.trains.get(train), state.offers.get(train)
    return {
        "revision": state.revision,
        "mode": state.mode,
        "language": state.language,
        "cab": cab
        and _only(cab, "driver", "since", "relieved", "connected", "asked_at", "answer")
        | {"mine": (cab["driver"], cab["device"]) == (driver, device)},
        "warrants": _warrants(state, train),
        "notices": _notices(state, train),
        "stopped": state.stopped.get(train, {}).get("notice"),
        "offer": offer and _only(offer, "km", "at"),
        "tracking": found and _only(found, "source", "confirmed", "stale", "reporting"),
        "position": found and _only(found, "km", "speed", "reported_at"),
        "limit": found and found["limit"],
    }


def _warrants(state: State, train: str) -> list[Json]:
    """Oldest change first. One that was never sent or dictated is the dispatcher's own business."""
    obstructed = {name for alarm in state.alarms if alarm["active"] for name in alarm["warrants"]}
    issued = [
        {"id": name, "at": found["steps"][-1]["at"], **_only(found, "to", "state", "text", "overrun")}
        | {"cancel": found["words"]["cancel"], "obstructed": name in obstructed, "ordered_at": _ordered_at(found)}
        for name, found in state.warrants.items()
        if found["train"] == train and any(step["state"] in ("sent", "read") for step in found["steps"])
    ]
    issued.sort(key=lambda warrant: warrant["at"])
    old = [warrant for warrant in issued if warrant["state"] not in OPEN][:-_CLOSED_SHOWN]
    return [warrant for warrant in issued if warrant not in old]


def _ordered_at(warrant: Json) -> float:
    """When the driver was last told something about it: to read it, that it is in force, or that it is cancelled."""
    steps = {step["state"]: float(step["at"]) for step in warrant["steps"]}
    return next(steps[state] for state in ("cancelling", "in_force", "sent", "read") if state in steps)


def _notices(state: State, train: str) -> list[Json]:
    copies = [
        {"id": name, **_only(found, "template", "title", "at"), **_only(found["trains"][train], "state", "text")}
        | _only(found["trains"][train]["screen"], "overtaken")
        for name, found in state.notices.items()
        if train in found["trains"]
    ]
    copies.sort(key=lambda notice: notice["at"])
    old = [notice for notice in copies if notice["state"] == "read" or notice["overtaken"]][:-_READ_SHOWN]
    stop = state.stopped.get(train, {}).get("notice")
    return [notice for notice in copies if notice not in old or notice["id"] == stop]


def _only(entry: Json, *keys: str) -> dict[str, Any]:
    return {key: entry[key] for key in keys}
