"""The twin: events go in one at a time; outcomes, messages and the state come out."""

from typing import Self

from twin import cabs, delivery, events, links, questions, revision, screening, set_back, shifts, snapshots, view
from twin.alarms import conditions, handling, strays
from twin.detection import doubt, switches, vacating
from twin.detection import reports as detection
from twin.discrimination.review import review
from twin.memory import Memory
from twin.numbering import Verdict
from twin.outcome import Json, Outcome, Refusal
from twin.positioning import crowding, ctc
from twin.radio_block import holding, possessions, supervision, warrants
from twin.railway import EVERYTHING, Railway
from twin.reservations import tables
from twin.rules import RULES
from twin.services import progress
from twin.times import parse_time
from twin.track.graph import Graph
from twin.track.network import Network
from twin.yard import watching

COMMON_GATEWAY = "field"  # for events that name none, as in a replay file
_FROM_THE_TRACK = ("axles", "axles_passed", "occupancy", "switch")


class Twin:
    """One area's railway. The same network and events give the same results on any machine."""

    def __init__(self, network: Network, memory: Memory | None = None) -> None:
        self.railway = Railway(Graph(network), memory or Memory())
        self._index_holds()

    @property
    def graph(self) -> Graph:
        return self.railway.graph

    @property
    def network(self) -> Network:
        return self.railway.graph.network

    @property
    def now(self) -> float:
        """The highest `received` so far, or since the clock was last set back."""
        return self.railway.now

    def apply(self, raw: object, refused: str | None = None) -> Outcome:
        """Take one event, as decoded from JSON. A bad one is refused in the outcome, never by an exception.

        `refused` is the reason for which it was refused when it was new. Its rule is then not asked again.
        """
        railway = self.railway
        railway.outcome = outcome = Outcome()
        try:
            self._take(raw, refused)
        except Refusal as refusal:
            outcome.refuse(refusal)
        self._settle()
        return outcome

    def revise(self, network: Network, accepted: bool = False) -> Outcome:
        """Go over to a new revision, unless that would change track that is in use and was not `accepted` before."""
        self.railway.outcome = outcome = Outcome()
        try:
            self._go_over_to(revision.carry_over(self.railway, Graph(network), accepted))
        except Refusal as refusal:
            outcome.refuse(refusal)
        self._settle()
        return outcome

    def reconsider(self) -> None:
        """The memory has been changed from outside the rules: index it again, and review every train."""
        self._go_over_to(Railway(self.graph, self.railway.memory))
        for name in self.railway.trains:
            self.railway.timers.wake_by("train", name, self.now)

    def note_fault(self, detail: str) -> None:
        """Raise the alarm for an event that had to be left out, because the twin failed on it."""
        self.railway.outcome = Outcome()
        conditions.note_fault(self.railway, detail)

    def state(self) -> Json:
        return view.state(self.railway)

    def snapshot(self) -> bytes:
        return snapshots.dump(self.railway.memory)

    @classmethod
    def restore(cls, network: Network, data: bytes) -> Self:
        """The twin that made this snapshot. Raises ValueError if it cannot be read."""
        return cls(network, snapshots.load(data))

    def gateway_for(self, message: Json) -> str | None:
        """The gateway that a message should go to now, if any."""
        return delivery.gateway_for(self.railway, message)

    def deliverable(self, message: Json) -> bool:
        """Whether a message that has waited is still true."""
        return delivery.deliverable(self.railway, message)

    def ask(self, question: object) -> Json:
        """Answer a question, such as where a train can be sent. Changes nothing."""
        return questions.answer(self.railway, question)

    def _go_over_to(self, railway: Railway) -> None:
        railway.decided = self.railway.decided | {EVERYTHING}
        self.railway = railway
        self._index_holds()

    def _index_holds(self) -> None:
        railway = self.railway
        for warrant in railway.memory.warrants.values():
            holding.hold(railway, warrant)
        for name in railway.memory.possessions:
            possessions.hold(railway, name)
        for block, table in railway.memory.tables.items():
            for reservation in table.reservations:
                tables.hold(railway, block, reservation.train)

    def _take(self, raw: object, refused: str | None) -> None:
        if not isinstance(raw, dict):
            raise Refusal("invalid", "An event must be a JSON object.")
        railway, kind = self.railway, raw.get("type")
        at, received = _time(raw.get("at")), _time(raw.get("received", raw.get("at")))
        gateway, by = raw.get("gateway"), raw.get("by")
        railway.received = railway.now if received is None else received
        railway.gateway = gateway if isinstance(gateway, str) and gateway.isprintable() else COMMON_GATEWAY
        railway.by = by if isinstance(by, str) and by.isprintable() else None
        cab = raw.get("cab")
        railway.cab = cab if railway.by and isinstance(cab, str) and cab.isprintable() else None
        emptied = self._advance(railway.received)
        try:
            verdict: Verdict = "next"
            if _from_a_gateway(raw):
                verdict = links.hear(railway, raw, None if kind == "rejected" else at)
            if verdict == "repeat":
                railway.outcome.repeat = True
            elif kind == "rejected":
                raise Refusal(str(raw.get("reason", "invalid")), str(raw.get("detail", "The intake refused it.")))
            else:
                self._obey(events.decode(raw), received is not None, verdict, raw.get("automatic") is True, refused)
        finally:
            railway = self.railway
            for name in emptied:  # after the event, which may be the news that they were waiting for
                for train in vacating.settle(railway, name):
                    warrants.train_left(railway, train)
                    tables.free_all(railway, train)

    def _obey(self, event: events.Event, dated: bool, verdict: Verdict, automatic: bool, refused: str | None) -> None:
        railway = self.railway
        if not dated:
            raise Refusal("invalid", "`received` is not a time.")
        screening.check_names(event, railway.graph, railway.vehicles)
        try:
            screening.check_clock(event, railway.received, railway.graph)
        except Refusal:
            detection.disbelieve(railway, event, "clock")
            raise
        if railway.cab is not None:
            cabs.need_signed_on(railway, event)
        if rule := RULES.get(type(event)):
            railway.memory.serial += 1
            try:
                if refused is not None:
                    tables.hear(railway, event)
                    raise Refusal(refused, "It was refused at the time.")
                if railway.by is not None and not automatic:
                    shifts.need_on_duty(railway, event)
                rule(railway, event)
            except Refusal as refusal:
                if event.sender == "dispatcher":
                    _note_refusal(railway, event, refusal)
                elif refusal.reason == "stale" and verdict == "next":
                    links.note_backdated(railway, event)
                raise
        elif type(event) is events.SetBack and railway.received < railway.now:
            self._go_over_to(set_back.follow(railway, event.gap))
        if verdict == "outdated":
            detection.disbelieve(railway, event, "skipped")

    def _advance(self, received: float) -> list[str]:
        """Move the clock and run the time-outs. Returns the vacated blocks that are due."""
        railway = self.railway
        if received > railway.now:
            railway.now = railway.memory.now = received
        emptied = []
        for kind, subject in railway.timers.due(railway.now):
            if kind == "link":
                links.check(railway, subject)
            elif kind == "cab":
                cabs.check(railway, subject)
            elif kind == "alarm":
                handling.check(railway, subject)
            elif kind == "switch":
                switches.supervise(railway, subject)
            elif kind == "strays":
                strays.review(railway)
            elif kind == "vacating":
                emptied.append(subject)
            elif kind == "service":
                progress.update_delay(railway, subject)
            elif train := railway.trains.get(subject):
                railway.stirred_trains.add(subject)
                if railway.now >= train.report.since + railway.rules.report_timeout:
                    review(railway, train)  # before a new report can cover the gap up
        return emptied

    def _settle(self) -> None:
        """Review the trains near whatever changed, and those near whatever that changes in turn."""
        railway = self.railway
        while railway.stirred_blocks or railway.stirred_trains:
            blocks, railway.stirred_blocks = railway.stirred_blocks, set()
            names, railway.stirred_trains = railway.stirred_trains, set()
            for block in blocks:
                names |= railway.touching[block]
                for other in railway.graph.neighbours[block]:
                    names |= railway.touching[other]
            for name in sorted(names):
                ctc.follow(railway, name)
                if train := railway.trains.get(name):
                    review(railway, train)
                    watching.supervise(railway, train)
                    supervision.supervise(railway, train)
                progress.follow(railway, name)
            if blocks:
                doubt.spread(railway, blocks)
                for block in sorted(blocks):
                    crowding.check(railway, block)
                strays.notice(railway, blocks)


def _note_refusal(railway: Railway, event: events.Event, refusal: Refusal) -> None:
    """An inquiry needs what was tried as well as what was done."""
    named = {key: getattr(event, key) for key in ("warrant", "notice", "possession", "train") if hasattr(event, key)}
    kind = event.__struct_config__.tag
    subject = next(iter(named.values()), str(kind))
    facts = {"by": railway.by, "text": refusal.detail, "reason": refusal.reason, **named}
    railway.record("register", subject, step=f"refused {kind}", **facts)


def _from_a_gateway(raw: Json) -> bool:
    """Ticks and people's events are no sign of a gateway's life."""
    kind = raw.get("type")
    if not isinstance(kind, str):
        return "seq" in raw  # it has used up a number all the same
    if kind in events.SERVER_TYPES or (kind in events.COMMAND_TYPES and kind not in events.FIELD_TYPES):
        return False
    if kind == "switch.command" and "gateway" not in raw and raw.get("train") is None:
        return False
    return "by" not in raw or "gateway" in raw or kind in _FROM_THE_TRACK


def _time(value: object) -> float | None:
    try:
        return parse_time(value)
    except ValueError:
        return None
