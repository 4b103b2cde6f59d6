"""What this feature declares."""

from twin.features.gateways import links, messages
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import Addressee, AlarmKind, Delivery, Feature

FEATURE = Feature(
    timeouts={"link": links.check},
    alarms={
        "link_lost": AlarmKind(
            "gateway",
            "medium",
            say("Whatever it reports is unknown until it is back. Call maintenance, or the driver."),
            silenced_by=lambda railway, gateway: gateway,
        ),
        "clock_offset": AlarmKind("gateway", "medium", say("Have its clock set from GNSS, a radio clock or NTP.")),
        "clock_set_back": AlarmKind(
            "area",
            "medium",
            say("Check the time, and that every block is known again. Tell the administrator."),
            settle=0,
        ),
    },
    messages=(Delivery(messages.ReportAll, to=Addressee("gateway", lambda railway, to: None)),),
    hooks=(
        hooks.ARRIVED.calls(links.hear),
        hooks.REFUSED.calls(links.note_backdated),
        hooks.CLOCK_SET_BACK.calls(links.follow_set_back),
        hooks.REVISED.calls(links.follow_revision),
    ),
)
