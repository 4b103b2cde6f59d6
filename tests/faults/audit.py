"""What a site's database holds, beside what a new twin makes of its journal. Runs in a process of its own."""

from collections import defaultdict

from django.db.models import Sum

from ops.history.models import Position, Tally
from ops.journal import entries
from ops.journal.decisions import storable
from ops.journal.models import Cursor, Outcome, Record
from ops.journal.replica import Replica
from ops.register import chain
from ops.register.models import Entry
from ops.track.models import Area
from twin.core import Twin
from twin.kernel.texts import spread


def audit(slug, moments):
    """`moments` are the times by the twin's clock at which to keep the replayed state."""
    area = Area.objects.get(slug=slug)
    end = Cursor.objects.get(pk=area.pk).position
    recovered = Replica.restore(area.pk)
    recovered.replay(end)
    return {
        "replayed": _replay(Twin(recovered.twin.network), list(entries.read(area.pk, 1, end)), set(moments)),
        "stored": _stored(area) | {"state": recovered.twin.state()},
    }


def _replay(twin, journal, moments):
    applied, commands, states = defaultdict(list), defaultdict(list), []
    outcomes, records, positions = [], [], []
    for position, (event, following) in enumerate(zip(journal, [*journal[1:], {}], strict=True), 2):
        outcome = twin.apply(event)
        if "gateway" in event and not outcome.repeat:
            applied[event["gateway"]].append(event["seq"])
        if "ref" in event:
            commands[event["ref"]].append(storable(spread(outcome.to_json())))
        if not outcome.ok or outcome.messages or "by" in event:
            outcomes.append([position, outcome.reason or ""])
        for record in outcome.records:
            if record["kind"] == "position":
                positions.append([record["subject"], record["observed"]])
            else:
                records.append([position, record["kind"], record["subject"]])
        if twin.now in moments and following.get("received") != event["received"]:
            states.append(storable(twin.state()))
    rows = {"outcomes": outcomes, "records": records, "positions": positions, "tallied": len(positions)}
    return {"applied": applied, "commands": commands, "states": states, "state": twin.state(), **rows}


def _stored(area):
    def rows(model, *columns):
        return list(model.objects.filter(area=area).order_by("pk").values_list(*columns))

    return {
        "outcomes": rows(Outcome, "position", "reason")[1:],  # the first is of the revision that starts the journal
        "records": rows(Record, "position", "kind", "subject"),
        "positions": rows(Position, "train", "at"),
        "tallied": Tally.objects.filter(area=area).aggregate(all=Sum("positions"))["all"],
        "register": rows(Entry, "warrant", "step"),
        "register_fault": chain.verify(area).fault,
    }
