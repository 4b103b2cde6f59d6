"""An alarm's life, after ISA-18.2. It takes these steps and no others."""

from typing import Literal

from twin.features.alarms.state import Alarm, Alarms
from twin.railway import Railway

AlarmState = Literal["unacknowledged", "acknowledged", "returned", "settling", "shelved", "shelved_clear"]
RANK = {"high": 0, "medium": 1, "low": 2}
STEPS: dict[str, dict[str, AlarmState | Literal["normal"]]] = {
    "raise": {
        "normal": "unacknowledged",
        "returned": "unacknowledged",
        "settling": "acknowledged",
        "shelved_clear": "shelved",
    },
    "clear": {"unacknowledged": "returned", "acknowledged": "settling", "shelved": "shelved_clear"},
    "acknowledge": {"unacknowledged": "acknowledged", "returned": "settling"},
    "settle": {"settling": "normal"},
    "shelve": {"unacknowledged": "shelved", "acknowledged": "shelved", "returned": "shelved_clear"},
    "unshelve": {"shelved": "unacknowledged", "shelved_clear": "normal"},
    "worsen": {"acknowledged": "unacknowledged"},
    "outlast its cause": {"acknowledged": "unacknowledged"},
}
# Active, acknowledged, shelved. A normal alarm is not remembered at all.
_FACTS: dict[AlarmState, tuple[bool, bool, bool]] = {
    "unacknowledged": (True, False, False),
    "acknowledged": (True, True, False),
    "returned": (False, False, False),
    "settling": (False, True, False),
    "shelved": (True, True, True),
    "shelved_clear": (False, True, True),
}
_STATES = {facts: name for name, facts in _FACTS.items()}


def key(kind: str, subject: str) -> str:
    return f"{kind} {subject}"


def find(railway: Railway, kind: str, subject: str) -> Alarm | None:
    return railway.parts[Alarms].alarms.get(key(kind, subject)) if railway.parts[Alarms].alarms else None


def state(alarm: Alarm) -> AlarmState:
    return _STATES[alarm.active, alarm.acknowledged, alarm.shelf is not None]


def listed(railway: Railway) -> list[Alarm]:
    return [alarm for alarm in railway.parts[Alarms].alarms.values() if state(alarm) != "settling"]


def take(railway: Railway, alarm: Alarm, step: str) -> bool:
    """Take the step if the table has it, and say whether it had. After `shelve` the caller sets the shelf."""
    name, remembered = key(alarm.kind, alarm.subject), railway.parts[Alarms].alarms
    after = STEPS[step].get(state(alarm) if name in remembered else "normal")
    if after is None:
        return False
    railway.changes.alarms = True
    if after == "normal":
        del remembered[name]
        return True
    remembered[name] = alarm
    alarm.active, alarm.acknowledged, shelved = _FACTS[after]
    alarm.came_back = step == "raise" and alarm.acknowledged
    if not shelved:
        alarm.shelf = None
    if after == "settling" and steady_at(railway, alarm) <= railway.now:
        take(railway, alarm, "settle")
    elif after == "settling":
        wake(railway, alarm, steady_at(railway, alarm))
    return True


def steady_at(railway: Railway, alarm: Alarm) -> float:
    """When it will have stayed as it is for long enough that a change is no flicker."""
    return alarm.changed_at + railway.features.alarms[alarm.kind].settle


def wake(railway: Railway, alarm: Alarm, when: float) -> None:
    railway.timers.wake_by("alarm", key(alarm.kind, alarm.subject), when)


def record(railway: Railway, alarm: Alarm, step: str, **fields: object) -> None:
    railway.decide("alarms", key(alarm.kind, alarm.subject))
    railway.record("alarm", alarm.subject, alarm=alarm.kind, step=step, **fields)
