"""Who is on duty, and what a dispatcher accepts on coming on.

Until the first shift begins, anybody's orders are taken. From then on they must come from somebody on duty.
"""

import hashlib

import msgspec

from twin import alarms, events
from twin.memory import ShiftNote
from twin.outcome import Json, Refusal
from twin.radio_block import view as radio_block
from twin.radio_block.sequence import OPEN
from twin.railway import Railway

_NOT_ORDERS = (
    events.TakeShift,
    events.AcknowledgeAlarm,
    events.AcknowledgeAlarms,
    events.NoticeDictated,  # the acknowledgement of a notice, by voice
    events.SetTemplates,  # an administrator's
)


def need_on_duty(railway: Railway, event: events.Event) -> None:
    """For an event that a person gave. Whoever sees danger may stop the trains."""
    if event.sender not in ("dispatcher", "either") or isinstance(event, _NOT_ORDERS):
        return
    if railway.memory.works_shifts and not (isinstance(event, events.SendNotice) and event.template == "stop"):
        _need_sender_on_duty(railway)


def handover(railway: Railway) -> Json:
    """All that is open. `seen` stands for exactly this list, but for wording that changes as trains run."""
    memory = railway.memory
    shown = alarms.view(railway)
    listed: Json = {
        "mode": memory.mode,
        "on_duty": sorted(memory.on_duty),
        "notes": [{"by": by, "at": note.at, "text": note.text} for by, note in memory.shift_notes.items()],
        "warrants": [
            {"id": w.id, "train": w.train, "to": w.to, "state": w.state}
            for w in memory.warrants.values()
            if w.state in OPEN
        ],
        "possessions": [{"id": name, **(radio_block.possession(railway, name) or {})} for name in memory.possessions],
        "stopped": [{"train": train, "notice": notice} for train, notice in sorted(memory.stopped.items())],
    }
    raised = sorted(filter(None, map(_to_be_seen, shown)))
    seen = hashlib.sha256(msgspec.json.encode([listed, raised])).hexdigest()[:16]
    return {**listed, "alarms": shown, "seen": seen}


def take(railway: Railway, event: events.TakeShift) -> None:
    memory, listed, name = railway.memory, handover(railway), railway.by
    if name is None:
        raise Refusal("invalid", "A shift is taken by a person: `by` is missing.")
    if event.seen != listed["seen"]:
        raise Refusal("changed", "The handover list has changed since you read it. Read it again.")
    others = [other for other in listed["on_duty"] if other != name]
    relieved = [] if event.join else others
    for other in relieved:
        _go_off(railway, other, f"Relieved by {name}.")
    memory.works_shifts = True
    memory.on_duty.setdefault(name, railway.now)
    railway.changed("on_duty", name)
    if relieved or not others:
        for author in memory.shift_notes:
            railway.decide("shift_notes", author)
        memory.shift_notes.clear()  # they have reached the next shift
    company = f"{'Joins' if event.join else 'Relieves'} {', '.join(others)}. " if others else ""
    _record(railway, name, "shift taken", f"{company}Accepts: {_in_words(listed)}")


def leave_note(railway: Railway, event: events.NoteShift) -> None:
    _set_note(railway, _need_sender_on_duty(railway), event.note)


def end(railway: Railway, event: events.EndShift) -> None:
    name = _need_sender_on_duty(railway)
    if event.note is not None:
        _set_note(railway, name, event.note)
    _go_off(railway, name, "")


def view(railway: Railway, name: str) -> Json | None:
    return {"since": railway.memory.on_duty[name]} if name in railway.memory.on_duty else None


def _to_be_seen(alarm: Json) -> tuple[str, str, float, bool] | None:
    """A nuisance that comes and goes faster than the list can be read must not keep the next dispatcher out."""
    nuisance = alarm["flickering"] and alarm["shelvable"]
    if nuisance and alarm["acknowledged"]:
        return None  # it is listed only while it is active
    return alarm["kind"], alarm["subject"], alarm["since"], alarm["active"] or nuisance


def _need_sender_on_duty(railway: Railway) -> str:
    on_duty = railway.memory.on_duty
    if railway.by is not None and railway.by in on_duty:
        return railway.by
    names = sorted(on_duty)
    who = f"{', '.join(names)} {'is' if len(names) == 1 else 'are'}" if names else "nobody is"
    raise Refusal("not_on_duty", f"You are not on duty: {who}. Accept the handover first.", on_duty=names)


def _set_note(railway: Railway, name: str, text: str) -> None:
    notes, text = railway.memory.shift_notes, text.strip()
    if text != (notes[name].text if name in notes else ""):
        notes.pop(name, None)
        railway.decide("shift_notes", name)
        if text:
            notes[name] = ShiftNote(text, railway.now)
        _record(railway, name, "shift note", text or "The note is withdrawn.")


def _go_off(railway: Railway, name: str, why: str) -> None:
    del railway.memory.on_duty[name]
    railway.changed("on_duty", name)
    _record(railway, name, "shift ended", why)


def _in_words(listed: Json) -> str:
    items = [
        *(["emergency mode"] if listed["mode"] == "emergency" else []),
        *(
            f"warrant {w['id']} for {w['train']} to {w['to']} ({w['state'].replace('_', ' ')})"
            for w in listed["warrants"]
        ),
        *(f"possession {p['id']} of {', '.join(p['blocks'])}" for p in listed["possessions"]),
        *(f"stop order {s['notice']} on {s['train']}" for s in listed["stopped"]),
        *(f"alarm {a['kind']} for {a['subject']}" for a in listed["alarms"]),
        *(f"the note from {note['by']}" for note in listed["notes"]),
    ]
    return f"{'; '.join(items) or 'nothing open'}."


def _record(railway: Railway, name: str, step: str, text: str) -> None:
    railway.record("register", name, step=step, by=railway.sender, text=text)
