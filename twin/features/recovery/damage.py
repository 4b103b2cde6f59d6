"""Telling the dispatcher that stored data was found damaged."""

from twin.features import alarms
from twin.features.gateways import links
from twin.features.recovery import events
from twin.railway import Railway


def note(railway: Railway, event: events.Damage) -> None:
    if not event.lost:
        alarms.raise_alarm(railway, "data_damaged", "data", event.detail)
        return
    links.start_afresh(railway, "skipped")
    railway.record("register", "journal", step="events lost", by=railway.by, text=event.detail)
    alarms.raise_alarm(railway, "events_lost", "journal", event.detail)
