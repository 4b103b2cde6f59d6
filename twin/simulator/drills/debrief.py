"""What a drill leaves behind. It is whole at every moment, so one that is cut short can still be read."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from msgspec import Struct

from twin.kernel.texts import Sentence, verbatim

MOST_ROWS = 500  # of each table: free practice may be left running for days
Ending = Literal["running", "done", "ended", "interrupted"]


class Injected(Struct):
    kind: str
    subject: str
    struck: float | None = None
    cleared: float | None = None


class Refused(Struct):
    at: float
    by: str
    command: str
    detail: Sentence


class Alarm(Struct):
    kind: str
    subject: str
    detail: Sentence
    raised: float
    acknowledged: float | None = None
    shelved: float | None = None


class Warrant(Struct):
    train: str
    to: str
    steps: dict[str, float] = {}  # when it reached each state


class Leg(Struct):
    """Between two calls, and how the train stood when it was first seen there."""

    towards: str
    delay: int
    stood: float


class Train(Struct):
    service: str | None = None
    before: int | None = None  # seconds late; None with no service
    after: int | None = None
    stood: float = 0.0
    leg: Leg | None = None


class Debrief(Struct):
    drill: str
    by: str
    started: float
    until: float
    ending: Ending = "running"
    struck: float | None = None  # when the first fault did; the steps are timed from then
    steps: dict[str, float | None] = {}
    faults: list[Injected] = []
    refused: list[Refused] = []
    alarms: list[Alarm] = []
    warrants: dict[str, Warrant] = {}
    trains: dict[str, Train] = {}
    people: list[str] = []
    said: list[tuple[float, str, str]] = []
    collided: float | None = None

    def enter(self, record: Mapping[str, Any]) -> None:
        """One of the twin's records, of the register or of an alarm."""
        step, at, by = record["step"], record["at"], record.get("by")
        an_order = step.startswith("refused ") or step in _ORDERS
        if an_order and by and by not in self.people:
            self.people.append(by)
        if step.startswith("refused "):
            add(self.refused, Refused(at, by or "", step.removeprefix("refused "), verbatim(record["text"])))
        elif step == "raised":
            add(self.alarms, Alarm(record["alarm"], record["subject"], verbatim(record["detail"]), at))
        elif step == "acknowledged":
            for alarm in self._unanswered(f"{record['alarm']} {record['subject']}", *record.get("also", ())):
                alarm.acknowledged = at
        elif step == "shelved":
            for alarm in self._unanswered(f"{record['alarm']} {record['subject']}"):
                alarm.shelved = at
        elif step.startswith("warrant ") and (record["warrant"] in self.warrants or len(self.warrants) < MOST_ROWS):
            warrant = self.warrants.setdefault(record["warrant"], Warrant(record["train"], record["to"]))
            warrant.steps[step.removeprefix("warrant ")] = at

    def look_at(self, alarms: Iterable[Mapping[str, Any]], now: float) -> None:
        """The twin's. One that joins a group that has been dealt with leaves no record of that."""
        grouped = (each for each in alarms if each["silent_gateway"] and each["acknowledged"] and not each["shelved"])
        for alarm in self._unanswered(*(f"{each['kind']} {each['subject']}" for each in grouped)):
            alarm.acknowledged = max(now, alarm.raised)

    def _unanswered(self, *names: str) -> list[Alarm]:
        return [it for it in self.alarms if f"{it.kind} {it.subject}" in names and not (it.acknowledged or it.shelved)]

    def compare(self, services: Mapping[str, Mapping[str, Any]]) -> None:
        """With the twin's `services`. A train that is early counts as on time."""
        for name, train in self.trains.items():
            if service := services.get(name):
                train.service, train.after = service["id"], max(service["delay"], _held_up(train, service), 0)
                train.before = train.after if train.before is None else train.before


def _held_up(train: Train, service: Mapping[str, Any]) -> int:
    """The twin's figure waits for the next call, but time stood on the open line is lost already."""
    if service["state"] != "running" or service["at"] is not None:
        train.leg = None
        return 0
    if train.leg is None or train.leg.towards != service["next"]:
        train.leg = Leg(service["next"], service["delay"], train.stood)
    return train.leg.delay + round(train.stood - train.leg.stood)


_ORDERS = (
    "acknowledged",
    "shelved",
    "emergency mode",
    "notice sent",
    "possession taken",
    "train placed",
    "warrant proposed",
)


def add(rows: list[Any], row: object) -> None:
    if len(rows) < MOST_ROWS:
        rows.append(row)
