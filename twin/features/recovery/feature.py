"""What this feature declares."""

from twin.features.recovery import contest, damage
from twin.kernel.texts import say
from twin.railway.feature import AlarmKind, Feature

FEATURE = Feature(
    rules=(contest.note, damage.note),
    timeouts={"contest": contest.check},
    alarms={
        "rules_changed": AlarmKind(
            "area",
            "high",
            say("Check it. If it is safe, acknowledge this and it goes on. If it is not, end it."),
            settle=0,
            named=contest.in_words,
        ),
        "events_lost": AlarmKind(
            "area",
            "high",
            say(
                "The diagram may be wrong. Confirm every train, warrant and possession by radio before giving more "
                "track."
            ),
            settle=0,
        ),
        "data_damaged": AlarmKind("area", "medium", say("Tell the administrator: the disk may be failing."), settle=0),
    },
)
