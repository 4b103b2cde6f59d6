"""What the drill pages call the simulator's drills, faults, steps and refusals."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Described(NamedTuple):
    title: StrOrPromise
    about: StrOrPromise


DRILLS = {
    "ctc": Described(
        _("The CTC goes down"),
        _("All detection falls silent. Take a train to its next limit by radio block; then the CTC comes back."),
    ),
    "circuit": Described(
        _("A block that will not clear"),
        _("An empty block ahead of a train shows occupied. Have it checked, and take a train through on sight."),
    ),
    "trolley": Described(
        _("Something on the line"),
        _("A trolley with no radio is put down ahead of a train. Protect it, find out what it is, and reopen."),
    ),
    "voice": Described(
        _("By voice alone"),
        _("A train loses its data radio. Place it and dictate a warrant, whose first read-back will be wrong."),
    ),
    "runaway": Described(
        _("A vehicle rolls away"),
        _("A stabled unit rolls towards the mouth of its siding. Protect the line, and have it secured."),
    ),
    "free": Described(_("Free practice"), ""),
}

FAULTS = {
    "ctc": Described(_("CTC down"), _("No block or switch is reported, and no switch can be thrown.")),
    "circuit": Described(
        _("Stuck track circuit"), _("The block shows occupied. An axle counter shows two axles too many.")
    ),
    "trolley": Described(_("Silent trolley"), _("Only detection sees it.")),
    "read_back": Described(_("Wrong read-back"), _("The next read-back names the wrong limit.")),
    "radio": Described(_("Dead radio"), _("The train sends and receives no data. Its driver can still be called.")),
    "runaway": Described(_("Vehicle rolling away"), _("A unit in the depot, once it is stabled and watched.")),
}

STEPS = {
    "acknowledged": _("Acknowledge the alarm when it comes"),
    "emergency": _("Enter emergency mode"),
    "called": _("Ask the driver where the train stands"),
    "placed": _("Place the train"),
    "dictated": _("Dictate a warrant"),
    "caught": _("Catch the wrong read-back"),
    "in_force": _("Give a warrant, and enter the driver’s read-back"),
    "completed": _("Complete the warrant when the train has arrived"),
    "normal": _("Return to normal working"),
    "checked": _("Have track staff check the block"),
    "protected": _("Stop the trains, or close the track next to it"),
    "reopened": _("Declare the block clear if need be, and lift the stop or the possession"),
}

STATES = {
    "running": _("The simulator is running."),
    "starting": _("The simulator is starting…"),
    "stopped": _("The simulator is stopped."),
}

ENDINGS = {
    "running": _("In progress"),
    "done": _("Worked to its end"),
    "ended": _("Ended by the instructor"),
    "interrupted": _("Cut short: the simulator was stopped"),
}

REASONS = {
    "no_detection": _("This track has no axle counter or track circuit."),
    "no_room": _("No detected block is long enough for a trolley."),
    "no_sensor": _("This track has no yard sensor."),
    "no_berth": _("No yard sensor watches a dead-end siding of about 100 m from its buffer stop."),
    "no_push": _("The sensor reports only when asked, so no alarm would come. Set it to push on the Yard page."),
    "no_limit": _("This track has no signal, border or buffer stop for a warrant to end at."),
    "no_train": _("There is no such simulated train on the line."),
    "no_unit": _("There is no such simulated unit in the depot."),
    "no_block": _("There is no such block, or it does not suit this."),
    "too_close": _("A vehicle is in that block, or could not stop short of it. Choose another."),
    "already": _("That fault is there already. Clear it first."),
    "not_there": _("That fault is not there any more."),
    "busy": _("A drill is in progress. End it first."),
    "no_drill": _("No drill is in progress."),
    "not_ready": _("The trains have not reported yet. Try again in a moment."),
    "not_normal": _(
        "A drill starts from normal working. Leave emergency mode and lift any stop order, or reset the area."
    ),
    "not_running": _("The simulator is not running."),
    "no_answer": _("The simulator did not answer. Check what it has done before you try again."),
    "unknown": _("The simulator knows no such order."),
}
