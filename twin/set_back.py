"""Following the server's clock when it is set back, which is the only way that the twin's own goes backwards.

Whatever the twin reasons from is dated back by as much, so that nothing becomes younger and no time-out is put off.
Reports made around the step cannot be put in order, so detection is not believed until it has reported afresh.
"""

from collections.abc import Callable
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from twin import alarms, links
from twin import memory as m
from twin.onboard.section import Speeds
from twin.positioning.matching_state import Beam, Fix
from twin.railway import Railway

UNKNOWN_GAP = 86_400.0  # taken to have passed, if the server cannot say how long it was stopped

# The times in the memory. Left alone are plans, calls made, and `Numbering.latest_at`, which is by the gateway's clock.
AGED: dict[type, tuple[str, ...]] = {
    m.Memory: ("now", "visibility_at", "timers"),
    m.Vacating: ("at", "received"),
    m.Sweep: ("emptied_at",),
    m.BlockState: ("at", "counts", "occupied_at", "rose_at", "fell_at", "fell_received"),
    m.SwitchState: ("at", "changed_at", "commanded_at", "due_at"),
    m.Report: ("at", "received"),
    m.Watch: ("since", "seen_at", "scanned_at", "judged_at", "woken_at"),
    m.Passing: ("at",),
    m.TrainState: ("position_at", "overtaken_at", "lost_at", "left"),
    m.Entry: ("at",),
    m.Offer: ("at",),
    m.Cab: ("heard", "asked_at", "offer_at"),
    m.Authority: ("at",),
    m.GatewayState: ("heard", "heard_to", "backdated_at", "spell_from"),
    m.Shelf: ("until",),
    m.Stray: ("since",),
    m.Alarm: ("changed_at", "alone_at"),
    Speeds: ("samples",),
    Fix: ("at",),
    Beam: ("since",),
}
# People have read these, and the register has them. They stay, unless that would leave them in the future.
WRITTEN: dict[type, tuple[str, ...]] = {
    m.Memory: ("mode_since", "on_duty"),
    m.Step: ("at",),
    m.Cab: ("since",),
    m.Possession: ("since",),
    m.Notice: ("at",),
    m.Copy: ("received_at", "read_at"),
    m.Alarm: ("since",),
    m.ShiftNote: ("at",),
}


def follow(old: Railway, gap: float | None) -> Railway:
    """The same railway at the time of the event in hand, at most `gap` real seconds after the event before it."""
    now, back = old.received, old.now - old.received
    memory = redated(old.memory, back + (UNKNOWN_GAP if gap is None else gap), now)
    memory.now = now
    new = Railway(old.graph, memory)
    new.outcome = old.outcome
    for name, gateway in sorted(new.gateways.items()):
        gateway.clock_offset, gateway.samples, gateway.leads = None, 0, []  # measured against the old clock
        if not gateway.lost:
            links.distrust(new, name, "set_back")
            links.ask_for_everything(new, name)
    for name in new.trains:
        new.train_changed(name)
    detail = f"The server's clock was set back by {back:.0f} s. Detection must report afresh."
    new.record("register", "clock", step="clock set back", text=detail, was=old.now)
    alarms.raise_alarm(new, "clock_set_back", "clock", detail)
    return new


def redated(part: Any, seconds: float, now: float) -> Any:
    """A copy of some part of the memory, that much older."""
    if isinstance(part, dict):
        return {key: redated(value, seconds, now) for key, value in part.items()}
    if isinstance(part, list):
        return [redated(value, seconds, now) for value in part]
    if not isinstance(part, Struct):
        return part
    fields = {name: redated(getattr(part, name), seconds, now) for name in part.__struct_fields__}
    for name in AGED.get(type(part), ()):
        fields[name] = _each(fields[name], lambda time: time if time < 0 else max(0.0, time - seconds))
    for name in WRITTEN.get(type(part), ()):
        fields[name] = _each(fields[name], lambda time: min(time, now))
    return replace(part, **fields)


def _each(times: Any, change: Callable[[float], float]) -> Any:
    """A field is a time, a table of times, or a list of samples that each begin with one."""
    if isinstance(times, dict):
        return {key: _each(value, change) for key, value in times.items()}
    if isinstance(times, list):
        return [(change(time), *rest) for time, *rest in times]
    return None if times is None else change(times)
