"""Who is on duty, and what a dispatcher accepts on coming on.

Until the first shift begins, anybody's orders are taken. From then on they must come from somebody on duty.
"""

import hashlib

import msgspec

from twin.features.alarms.view import AlarmView
from twin.features.alarms.view import alarms as shown_alarms
from twin.features.shifts import events
from twin.features.shifts.state import ShiftNote, Shifts
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import in_a_row, joined, say, say_n, word
from twin.railway import Railway, hooks
from twin.railway.events import Event

# Journals of 0.1.0 hold only the first half of `seen`, which stands for these keys, in this order.
_FIRST_KEYS = ("mode", "on_duty", "notes", "warrants", "possessions", "stopped")


def need_on_duty(railway: Railway, event: Event) -> None:
    if event.is_an_order and railway.parts[Shifts].works_shifts:
        _need_sender_on_duty(railway)


def handover(railway: Railway, _: Json) -> Json:
    """All that is open. `seen` stands for exactly this list, but for wording that changes as trains run."""
    memory, shown = railway.parts[Shifts], shown_alarms(railway)
    listed: Json = {
        "on_duty": sorted(memory.on_duty),
        "notes": [{"by": by, "at": note.at, "text": note.text} for by, note in memory.shift_notes.items()],
    }
    for hands_over in railway.hooks[hooks.HANDOVER]:
        listed |= hands_over(railway).listed
    raised = sorted(filter(None, map(_to_be_seen, shown)))
    first = {key: listed[key] for key in _FIRST_KEYS}
    seen = f"{_digest([first, raised])}-{_digest(listed)}"
    return {**listed, "alarms": shown, "seen": seen}


def take(railway: Railway, event: events.TakeShift) -> None:
    memory, listed, name = railway.parts[Shifts], handover(railway, {}), railway.by
    if name is None:
        raise Refusal("invalid", say("A shift is taken by a person: `by` is missing."))
    if event.seen not in (listed["seen"], listed["seen"].partition("-")[0]):
        raise Refusal("changed", say("The handover list has changed since you read it. Read it again."))
    accepted = _in_words(railway, listed)
    others = [other for other in listed["on_duty"] if other != name]
    relieved = [] if event.join else others
    for other in relieved:
        _go_off(railway, other, say("Relieved by {name}.", name=name))
    memory.works_shifts = True
    memory.on_duty.setdefault(name, railway.now)
    railway.changed("on_duty", name)
    if relieved or not others:
        for author in memory.shift_notes:
            railway.decide("shift_notes", author)
        memory.shift_notes.clear()  # they have reached the next shift
    names = ", ".join(others)
    company = say("Joins {names}.", names=names) if event.join else say("Relieves {names}.", names=names)
    _record(railway, name, "shift taken", in_a_row(company if others else "", say("Accepts: {items}.", items=accepted)))


def leave_note(railway: Railway, event: events.NoteShift) -> None:
    _set_note(railway, _need_sender_on_duty(railway), event.note)


def end(railway: Railway, event: events.EndShift) -> None:
    name = _need_sender_on_duty(railway)
    if event.note is not None:
        _set_note(railway, name, event.note)
    _go_off(railway, name, "")


def _digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value)).hexdigest()[:16]


def _to_be_seen(alarm: AlarmView) -> tuple[str, str, float, bool] | None:
    """A nuisance that comes and goes faster than the list can be read must not keep the next dispatcher out."""
    nuisance = alarm["flickering"] and alarm["shelvable"]
    if nuisance and alarm["acknowledged"]:
        return None  # it is listed only while it is active
    return alarm["kind"], alarm["subject"], alarm["since"], alarm["active"] or nuisance


def _need_sender_on_duty(railway: Railway) -> str:
    on_duty = railway.parts[Shifts].on_duty
    if railway.by is not None and railway.by in on_duty:
        return railway.by
    names = sorted(on_duty)
    who = say_n(
        "You are not on duty: {names} is.", "You are not on duty: {names} are.", len(names), names=", ".join(names)
    )
    detail = in_a_row(who if names else say("You are not on duty: nobody is."), say("Accept the handover first."))
    raise Refusal("not_on_duty", detail, on_duty=names)


def _set_note(railway: Railway, name: str, text: str) -> None:
    notes, text = railway.parts[Shifts].shift_notes, text.strip()
    if text != (notes[name].text if name in notes else ""):
        notes.pop(name, None)
        railway.decide("shift_notes", name)
        if text:
            notes[name] = ShiftNote(text, railway.now)
        _record(railway, name, "shift note", text or say("The note is withdrawn."))


def _go_off(railway: Railway, name: str, why: str) -> None:
    del railway.parts[Shifts].on_duty[name]
    railway.changed("on_duty", name)
    _record(railway, name, "shift ended", why)


def _in_words(railway: Railway, listed: Json) -> str:
    items = [
        *(item for hands_over in railway.hooks[hooks.HANDOVER] for item in hands_over(railway).in_words),
        *(
            say(
                "alarm {kind} for {subject}",
                kind=word(a["kind"].replace("_", " "), None),
                subject=railway.features.alarms[a["kind"]].named(a["subject"]),
            )
            for a in listed["alarms"]
        ),
        *(say("the note from {name}", name=note["by"]) for note in listed["notes"]),
    ]
    return joined("; ", items) or say("nothing open")


def _record(railway: Railway, name: str, step: str, text: str) -> None:
    railway.record("register", name, step=step, by=railway.sender, text=text)
