"""What the twin decided, on its way into the database and back out."""

import time
from collections import defaultdict
from typing import Any

import msgspec
from django.db.models import Model

from ops.journal import past
from ops.journal.entries import Event
from ops.journal.models import Outcome, Record
from ops.journal.readers import READERS, Reader, Recorded
from twin.kernel import outcome as twin
from twin.kernel.texts import english, spread
from twin.record.ledger import Page


def storable(value: object) -> Any:
    """Plain JSON: the databases refuse NaN, and one such figure must not stop an area."""
    return msgspec.json.decode(msgspec.json.encode(value, enc_hook=english))


class Decisions:
    """The rows that one run of events gives rise to, and the records that each reader is to get."""

    def __init__(self, area_id: int, decided: int) -> None:
        self._area_id = area_id
        self._rows: defaultdict[type[Model], list[Model]] = defaultdict(list)
        self.decided = decided  # the position of the ledger's last page
        self.messages: list[dict[str, Any]] = []
        self.records: dict[type[Reader], list[Recorded]] = {reader: [] for reader in READERS}
        self._kept_elsewhere = {kind for reader in READERS for kind in reader.keeps}
        self._read_by: defaultdict[str, list[list[Recorded]]] = defaultdict(list)
        for reader, records in self.records.items():
            for kind in reader.kinds:
                self._read_by[kind].append(records)

    def add(self, position: int, event: Event, outcome: twin.Outcome) -> None:
        command = "by" in event and event["type"] != "displacement"  # nobody waits for the outcome of a verdict
        if not outcome.ok or outcome.messages or command:
            data = outcome.to_json() if outcome.ok else spread(outcome.to_json())
            self._keep(Outcome, position, reason=outcome.reason or "", data=storable(data))
        for record in outcome.records:
            for records in self._read_by[record["kind"]]:
                records.append((position, event, record))
            if record["kind"] not in self._kept_elsewhere:
                data = storable(spread(record))
                kind, at, subject = data.pop("kind"), data.pop("at"), data.pop("subject", None)
                self._keep(Record, position, kind=kind, at=at, subject=subject or "", data=data)
        self.messages += outcome.messages

    def add_page(self, position: int, page: Page) -> None:
        row = past.decision(self._area_id, position, self.decided, msgspec.json.encode(page))
        self._rows[type(row)].append(row)
        self.decided = position

    def save(self) -> None:
        for model, rows in self._rows.items():
            model._default_manager.bulk_create(rows)

    def _keep(self, model: type[Model], position: int, **fields: object) -> None:
        self._rows[model].append(model(area_id=self._area_id, position=position, **fields))


def outcome_at(area_id: int, position: int, wait: float) -> dict[str, Any] | None:
    """A command's outcome, or None if it has not been applied within `wait` seconds."""
    deadline = time.monotonic() + wait
    outcomes = Outcome.objects.filter(area_id=area_id, position=position).values_list("data", flat=True)
    while (found := outcomes.first()) is None and time.monotonic() < deadline:
        time.sleep(0.02)
    return found
