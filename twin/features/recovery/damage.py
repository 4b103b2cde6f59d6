"""Telling the dispatcher that stored data was found damaged."""

from msgspec.structs import replace

from twin.features import alarms
from twin.features.gateways import links
from twin.features.recovery import events
from twin.railway import Railway


def note(railway: Railway, event: events.Damage) -> None:
    if not event.lost:
        alarms.raise_alarm(railway, "data_damaged", "data", event.detail)
        return
    links.start_afresh(railway, "skipped")
    for train in filter(None, map(railway.trains.get, event.trains)):
        if train.report.exact and not train.report.ages:  # it has reported since it stood there, so it may have left
            train.report = replace(train.report, source="onboard", asleep=False)
            railway.train_changed(train.id)
    railway.record("register", "journal", step="events lost", by=railway.by, text=event.detail)
    alarms.raise_alarm(railway, "events_lost", "journal", event.detail)
