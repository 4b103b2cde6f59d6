"""Going into emergency mode with its roll call, and back."""

from twin.features import alarms
from twin.features.radio_block import checks, events, messages, sequence
from twin.features.radio_block.state import RadioBlock
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway


def change(railway: Railway, event: events.SetMode) -> None:
    memory = railway.parts[RadioBlock]
    if event.mode == memory.mode:
        return
    if still_open := [warrant.id for warrant in memory.warrants.values() if warrant.state in sequence.OPEN]:
        detail = say("Complete or cancel these warrants first: {warrants}.", warrants=", ".join(still_open))
        raise Refusal("warrants_open", detail, warrants=still_open)
    memory.mode, memory.mode_since, memory.mode_by = event.mode, railway.now, railway.by
    memory.roll_call_at = None
    railway.record("register", "mode", step=f"{event.mode} mode", by=railway.by, text=event.note)
    for name in sorted(railway.trains):
        railway.send(messages.Mode(type="mode", to=name, mode=event.mode))
        alarms.clear_alarm(railway, "overrun", name)
        railway.train_changed(name)


def answer_roll_call(railway: Railway, event: events.AnswerRollCall) -> None:
    checks.need_emergency(railway)
    for name in event.absent:
        if railway.coupled_to.get(name, name) in railway.trains:
            raise Refusal("changed", say("Vehicle {vehicle} is on the line now.", vehicle=name), trains=[name])
    railway.parts[RadioBlock].roll_call_at = railway.now
    text = say("No other vehicle is on the line.") if event.absent else say("All trains have been told.")
    railway.record("register", "roll call", step="roll call answered", by=railway.by, text=text, absent=[*event.absent])
