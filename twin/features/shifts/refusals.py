"""An inquiry needs what a dispatcher tried as well as what was done."""

import hashlib
from collections.abc import Callable

import msgspec
from msgspec.structs import replace

from twin.features.shifts.state import Shifts
from twin.kernel.hook import Hook
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import english
from twin.railway import Railway
from twin.railway.events import Event

CONCERNED = Hook[Callable[[Railway, Event], Json]]()  # what an event is about, beyond what it names itself
_SUBJECTS = ("warrant", "notice", "possession", "train", "switch", "block")
_SAME_TRY = 120.0  # seconds within which one person's repeat of a refused order is not entered again


def note(railway: Railway, event: Event, refusal: Refusal) -> None:
    if event.sender != "dispatcher" and not (event.sender == "either" and railway.by):
        return
    named = {key: value for key in (*_SUBJECTS, "to", "position") if (value := getattr(event, key, None))}
    for concerned in railway.hooks[CONCERNED]:
        named |= concerned(railway, event)
    kind = str(event.__struct_config__.tag)
    subject = next((named[key] for key in _SUBJECTS if key in named), kind)
    if event.spoken or not _is_a_repeat(railway, event, refusal):
        facts = {"by": railway.by, "text": refusal.detail, "reason": refusal.reason, **named}
        railway.record("register", subject, step=f"refused {kind}", **facts)


def _is_a_repeat(railway: Railway, event: Event, refusal: Refusal) -> bool:
    memory = railway.parts[Shifts]
    memory.tried = {key: at for key, at in memory.tried.items() if railway.now < at + _SAME_TRY}
    order = msgspec.json.encode([railway.by, refusal.reason, replace(event, at=0.0, seq=None)], enc_hook=english)
    if (key := hashlib.sha256(order).hexdigest()[:16]) in memory.tried:
        return True
    memory.tried[key] = railway.now
    return False
