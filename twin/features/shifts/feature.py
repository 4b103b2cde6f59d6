"""What this feature declares."""

from twin.features.shifts import duty, refusals, view
from twin.features.shifts.state import Shifts
from twin.railway import hooks
from twin.railway.feature import Feature, Table

FEATURE = Feature(
    rules=(duty.take, duty.leave_note, duty.end),
    state=Shifts,
    view=(Table("on_duty", lambda railway: sorted(railway.parts[Shifts].on_duty), view.on_duty),),
    questions={"shift.handover": duty.handover},
    hooks=(hooks.ORDERED.calls(duty.need_on_duty), hooks.REFUSED.calls(refusals.note)),
)
