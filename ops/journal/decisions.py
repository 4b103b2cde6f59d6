"""What the twin decided, on its way into the database and back out."""

import time
from collections import defaultdict
from typing import Any

import msgspec
from django.db.models import Model

from ops.history.recording import Row, position_row, save_positions
from ops.journal.entries import Event
from ops.journal.models import Outcome, Record
from ops.register import chain
from ops.yard.recording import save_yard
from twin.kernel import outcome as twin


def storable(value: object) -> Any:
    """Plain JSON: the databases refuse NaN, and one such figure must not stop an area."""
    return msgspec.json.decode(msgspec.json.encode(value))


class Decisions:
    """The rows that one run of events gives rise to. A new table of history needs only a line in `add`."""

    def __init__(self, area_id: int) -> None:
        self._area_id = area_id
        self._rows: defaultdict[type[Model], list[Model]] = defaultdict(list)
        self._positions: list[Row] = []
        self._register: list[tuple[int, dict[str, Any]]] = []
        self._yard: list[tuple[Event, dict[str, Any]]] = []
        self.to_compare: set[int] = set()  # watches with new scans, once saved
        self.messages: list[dict[str, Any]] = []

    def add(self, position: int, event: Event, outcome: twin.Outcome) -> None:
        command = "by" in event and event["type"] != "displacement"  # nobody waits for the outcome of a verdict
        if not outcome.ok or outcome.messages or command:
            self._keep(Outcome, position, reason=outcome.reason or "", data=storable(outcome.to_json()))
        for record in outcome.records:
            if record["kind"] == "position":
                self._positions.append(position_row(self._area_id, record))
                continue
            data = storable(record)
            if data["kind"] in ("scan", "displacement", "yard"):
                self._yard.append((event, dict(data)))
                if data["kind"] != "yard":
                    continue
            if chain.belongs(data):
                self._register.append((position, dict(data)))
            kind, at, subject = data.pop("kind"), data.pop("at"), data.pop("subject", None)
            self._keep(Record, position, kind=kind, at=at, subject=subject or "", data=data)
        self.messages += outcome.messages

    def save(self, timezone: str) -> None:
        save_positions(timezone, self._positions)
        chain.extend(self._area_id, self._register)
        self.to_compare = save_yard(self._area_id, self._yard)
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
