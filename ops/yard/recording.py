"""From the twin's yard records to rows, in the writer's transaction: so each scan is stored exactly once."""

from contextlib import suppress
from typing import Any

import msgspec

from ops.journal.calls import call
from ops.journal.decisions import storable
from ops.journal.entries import Event
from ops.journal.readers import Reader, Recorded, Run
from ops.yard.models import Keeping, Scan, Verdict, Watch
from twin.kernel.texts import spread
from twin.kernel.times import parse_time

_PAYLOAD = ("start", "step", "samples", "image")


class Watches(Reader):
    kinds = ("scan", "displacement", "yard")
    keeps = ("scan", "displacement")

    def __init__(self) -> None:
        self._to_compare: set[int] = set()

    def save(self, run: Run, records: list[Recorded]) -> None:
        if records:
            self._to_compare |= save_yard(
                run.replica.area_id, [(event, storable(spread(it))) for _, event, it in records]
            )

    def tell(self) -> None:
        while self._to_compare:
            call("yard.judge", self._to_compare.pop())


def save_yard(area_id: int, records: list[tuple[Event, dict[str, Any]]]) -> set[int]:
    """Returns the watches that have new scans to compare."""
    watches: dict[int, Watch] = {}
    scans, verdicts = [], []
    for event, record in records:
        number, kind = record["watch"], record["kind"]
        if number is None:
            continue
        watch = watches[number] = watches.get(number) or _watch(area_id, record)
        if kind == "yard":
            _note_step(watch, event, record)
            continue
        seen = {"watch": watch, "at": record["observed"], "stored": record["at"]}
        if kind == "scan":
            payload = msgspec.json.encode({name: event[name] for name in _PAYLOAD if event.get(name) is not None})
            where = {name: record[name] for name in ("near", "far", "error")}
            scans.append(Scan(**seen, **where, keeping=Keeping.WAITING, payload=payload))
        else:
            facts = {name: record[name] for name in ("distance", "moved", "watching")}
            verdicts.append(Verdict(**seen, **facts, keeping=Keeping.RECENT))
    Scan.objects.bulk_create(scans)
    Verdict.objects.bulk_create(verdicts)
    return {scan.watch_id for scan in scans}


def _watch(area_id: int, record: dict[str, Any]) -> Watch:
    if record["kind"] == "scan":
        names = {"train": record["train"], "sensor": record["subject"]}
    else:
        names = {"train": record["subject"], "sensor": record.get("sensor") or ""}
    defaults = {**names, "since": record["at"]}
    return Watch.objects.get_or_create(area_id=area_id, number=record["watch"], defaults=defaults)[0]


def _note_step(watch: Watch, event: Event, record: dict[str, Any]) -> None:
    if record["step"] == "moved":
        watch.moved_at, watch.movement = record["at"], record["detail"]
        watch.screen = {"movement": record.get("screen", {}).get("detail")}
        if event["type"] == "displacement":  # when it was seen: after an outage, that is long before we heard
            with suppress(ValueError):
                watch.moved_at = parse_time(event["at"])
        watch.save(update_fields=["moved_at", "movement", "screen"])
    elif record["step"] == "woken":
        watch.ended_at, watch.result = record["at"], record["result"]
        watch.save(update_fields=["ended_at", "result"])
