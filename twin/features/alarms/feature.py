"""What this feature declares."""

from twin.features.alarms import conditions, handling
from twin.features.alarms.state import Alarms
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import AlarmKind, Feature

FEATURE = Feature(
    rules=(handling.acknowledge, handling.acknowledge_all, handling.shelve, handling.unshelve),
    state=Alarms,
    timeouts={"alarm": handling.check},
    alarms={
        "twin_fault": AlarmKind(
            "area",
            "high",
            say(
                "The diagram may be wrong. Confirm positions by radio, repeat a lost command, and call the "
                "administrator."
            ),
            settle=0,
        ),
    },
    hooks=(hooks.FAULT.calls(conditions.note_fault),),
)
