"""What this feature declares."""

from twin.features.discrimination import messages, review, revision, strays
from twin.features.discrimination.state import Strays
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import AlarmKind, Delivery, Feature, collision

FEATURE = Feature(
    state=Strays,
    indexes=(strays.stray_in,),
    timeouts={"train": review.wake, "strays": strays.review},
    alarms={
        "unexplained_axles": collision(
            "train", say("Something else may be on the line beside this train. Call the driver and stop movements.")
        ),
        "unidentified_occupancy": AlarmKind(
            "block",
            "medium",
            say("Find out what is there. Place the train, take a possession, or have the detection checked."),
        ),
    },
    messages=(
        Delivery(messages.Discriminated, messages.is_discriminated),
        Delivery(messages.DiscriminationLost, lambda railway, message: not messages.is_discriminated(railway, message)),
    ),
    hooks=(
        hooks.REVIEW_TRAIN.calls(review.review),
        hooks.BLOCKS_CHANGED.calls(strays.notice),
        hooks.IN_THE_WAY.calls(revision.in_the_way),
        hooks.FORGET_TRACK.calls(strays.forget_track),
    ),
)
