"""Telling the dispatcher that stored data was found damaged."""

from twin import alarms, events, links
from twin.railway import Railway


def note(railway: Railway, event: events.Damage) -> None:
    if not event.lost:
        alarms.raise_alarm(railway, "data_damaged", "data", event.detail)
        return
    for name, gateway in sorted(railway.gateways.items()):
        if not gateway.lost:
            links.distrust(railway, name, "skipped")
            links.ask_for_everything(railway, name)
    railway.record("register", "journal", step="events lost", by=railway.by, text=event.detail)
    alarms.raise_alarm(railway, "events_lost", "journal", event.detail)
