"""Going into emergency mode, and back."""

from twin.features import alarms
from twin.features.radio_block import events, messages, sequence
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
    railway.record("register", "mode", step=f"{event.mode} mode", by=railway.by, text=event.note)
    for name in sorted(railway.trains):
        railway.send(messages.Mode(type="mode", to=name, mode=event.mode))
        alarms.clear_alarm(railway, "overrun", name)
        railway.train_changed(name)
