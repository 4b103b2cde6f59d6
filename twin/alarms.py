"""Alarms. Whether the cause is present and whether somebody has seen it are separate facts."""

from typing import Literal, NamedTuple

from twin.events import AcknowledgeAlarm
from twin.memory import Alarm
from twin.outcome import Json, Refusal
from twin.railway import Railway


class Kind(NamedTuple):
    about: Literal["block", "train", "gateway", "switch"]
    priority: Literal["high", "medium", "low"]
    advice: str


KINDS = {
    "overrun": Kind(
        "train", "high", "Stop this train and any that could meet it. Then place it and give a new warrant."
    ),
    "authority_overlap": Kind(
        "train", "high", "Its controller is at fault. Stop this train and any that it could meet."
    ),
    "unexplained_axles": Kind(
        "train", "high", "Something else may be on the line beside this train. Call the driver and stop movements."
    ),
    "train_parted": Kind(
        "train", "high", "Vehicles may be left on the line. Call the driver, and let nothing follow this train."
    ),
    "two_trains": Kind("block", "high", "Unless they are meant to share it, stop both trains and call their drivers."),
    "position_mismatch": Kind(
        "train", "high", "Both places are protected. Ask the driver where the train is, then place it."
    ),
    "vehicle_moved": Kind(
        "train", "high", "Have it checked and secured. It must pass two beacons, or be placed, before it runs normally."
    ),
    "not_watched": Kind("train", "low", "Have the sensor checked. The train will need a localisation run."),
    "gnss_mismatch": Kind("train", "low", "Its odometer or its GNSS is wrong. If this lasts, have them checked."),
    "clock_offset": Kind("gateway", "medium", "Have its clock set from GNSS, a radio clock or NTP."),
    "link_lost": Kind(
        "gateway", "medium", "Whatever it reports is unknown until it is back. Call maintenance, or the driver."
    ),
    "detection_disturbed": Kind(
        "block", "medium", "Let a train sweep the block, or have it checked on the ground and then declare it clear."
    ),
    "off_service": Kind(
        "train", "medium", "Call the driver and check the route. If the move is meant, change or release the service."
    ),
    "position_stale": Kind("train", "medium", "Call the driver and ask where the train is."),
    "axle_mismatch": Kind(
        "train", "medium", "Check the formation with the driver, then couple or uncouple vehicles here to match."
    ),
}
_ORDER = {"high": 0, "medium": 1, "low": 2}


def _key(kind: str, subject: str) -> str:
    return f"{kind} {subject}"


def is_active(railway: Railway, kind: str, subject: str) -> bool:
    alarm = railway.memory.alarms.get(_key(kind, subject))
    return alarm is not None and alarm.active


def raise_alarm(railway: Railway, kind: str, subject: str, detail: str) -> None:
    alarm = railway.memory.alarms.get(_key(kind, subject))
    if alarm and alarm.active:
        railway.changes.alarms |= alarm.detail != detail
        alarm.detail = detail
        return
    railway.memory.alarms[_key(kind, subject)] = Alarm(kind, subject, detail, railway.now)
    railway.changes.alarms = True
    railway.record("alarm", subject, alarm=kind, step="raised", detail=detail)


def clear_alarm(railway: Railway, kind: str, subject: str) -> None:
    alarm = railway.memory.alarms.get(_key(kind, subject)) if railway.memory.alarms else None
    if alarm and alarm.active:
        alarm.active = False
        _step(railway, alarm, "cleared")


def clear_all_about(railway: Railway, about: str, subject: str) -> None:
    for name, kind in KINDS.items():
        if kind.about == about:
            clear_alarm(railway, name, subject)


def acknowledge(railway: Railway, event: AcknowledgeAlarm) -> None:
    alarm = railway.memory.alarms.get(_key(event.kind, event.subject))
    if alarm is None:
        raise Refusal("not_found", f"There is no alarm {event.kind} for {event.subject}.")
    if not alarm.acknowledged:
        alarm.acknowledged = True
        _step(railway, alarm, "acknowledged", by=railway.by, detail=alarm.detail)


def _step(railway: Railway, alarm: Alarm, step: str, **fields: object) -> None:
    railway.changes.alarms = True
    railway.record("alarm", alarm.subject, alarm=alarm.kind, step=step, **fields)
    # One that came and went unseen stays on the list until somebody has seen it.
    if alarm.acknowledged and not alarm.active:
        del railway.memory.alarms[_key(alarm.kind, alarm.subject)]


def view(railway: Railway) -> list[Json]:
    """The alarms, most urgent first."""
    alarms = sorted(
        railway.memory.alarms.values(),
        key=lambda a: (not a.active, _ORDER[KINDS[a.kind].priority], -a.since, a.kind, a.subject),
    )
    return [
        {"kind": a.kind, "subject": a.subject, "active": a.active, "acknowledged": a.acknowledged}
        | {"detail": a.detail, "since": a.since, **KINDS[a.kind]._asdict()}
        for a in alarms
    ]
