"""What this feature declares."""

from twin.features.detection import doubt, messages, reports, revision, switches, vacating, view
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import AlarmKind, Delivery, Feature, Table

FEATURE = Feature(
    rules=(reports.axles, reports.axles_passed, reports.occupancy, reports.clear, switches.report, switches.command),
    timeouts={"switch": switches.supervise},
    late_timeouts={"vacating": vacating.settle},
    alarms={
        "detection_disturbed": AlarmKind(
            "block",
            "medium",
            say("Let a train sweep the block, or have it checked on the ground and then declare it clear."),
        ),
        "switch_failed": AlarmKind(
            "switch",
            "medium",
            say("Let nothing over it until it is detected, or secured on the ground. Call maintenance."),
            silenced_by=switches.waiting_on,
        ),
    },
    view=(
        Table("blocks", lambda railway: railway.graph.blocks, view.block),
        Table("switches", lambda railway: railway.graph.switches, view.switch),
    ),
    messages=(Delivery(messages.SwitchMove, messages.order_stands, messages.SWITCH),),
    hooks=(
        hooks.OUT_OF_ORDER.calls(reports.disbelieve),
        hooks.BLOCKS_CHANGED.calls(doubt.spread),
        hooks.IN_THE_WAY.calls(revision.in_the_way),
        hooks.PROMISED.calls(revision.promised),
        hooks.FORGET_TRACK.calls(revision.forget_track),
    ),
)
