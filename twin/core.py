"""The twin: events go in one at a time; outcomes, messages and the state come out. It knows no feature by name."""

from typing import Self

import msgspec

from twin import events, snapshots, view
from twin.installed import FEATURES, RULES, Memory
from twin.kernel import texts
from twin.kernel.outcome import Json, Outcome, Refusal
from twin.kernel.parts import redated
from twin.kernel.texts import say
from twin.kernel.times import parse_time
from twin.railway import EVERYTHING, Railway, hooks, revision
from twin.railway.events import Event, SetBack
from twin.railway.feature import TRAIN
from twin.railway.state import Blindness, Shared
from twin.track.graph import Graph
from twin.track.network import Network, in_plain_words

COMMON_GATEWAY = "field"  # for events that name none, as in a replay file
UNKNOWN_GAP = 86_400.0  # taken to have passed, if the server cannot say how long it was stopped

# Those that nearly every event calls are looked up once.
_ARRIVED = FEATURES.hooks[hooks.ARRIVED]
_TRAIN_STIRRED = FEATURES.hooks[hooks.TRAIN_STIRRED]
_REVIEW_TRAIN = FEATURES.hooks[hooks.REVIEW_TRAIN]
_TRAIN_REVIEWED = FEATURES.hooks[hooks.TRAIN_REVIEWED]
_BLOCKS_CHANGED = FEATURES.hooks[hooks.BLOCKS_CHANGED]
_TIMEOUTS, _LATE = FEATURES.timeouts, FEATURES.late


class Twin:
    """One area's railway. The same network and events give the same results on any machine."""

    def __init__(self, network: Network, memory: Shared | None = None) -> None:
        self.railway = Railway(Graph(network), memory or Memory(), FEATURES)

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
        self._go_over_to(Railway(self.graph, self.railway.memory, FEATURES))
        for name in self.railway.trains:
            self.railway.timers.wake_by("train", name, self.now)

    def note_fault(self, detail: str) -> None:
        """Raise the alarm for an event that had to be left out, because the twin failed on it."""
        self.railway.outcome = Outcome()
        for listener in self.railway.hooks[hooks.FAULT]:
            listener(self.railway, detail)

    def state(self) -> Json:
        return view.state(self.railway)

    def snapshot(self) -> bytes:
        return snapshots.dump(self.railway.memory)

    @classmethod
    def restore(cls, network: Network, data: bytes, revive: snapshots.Revive = texts.revive) -> Self:
        """The twin that made this snapshot. Raises ValueError if it cannot be read."""
        return cls(network, snapshots.load(data, revive))

    def gateway_for(self, message: Json) -> str | None:
        """The gateway that a message should go to now: the addressee's last, or else one of the same name."""
        delivery, to = FEATURES.messages.get(message["type"]), message["to"]
        found = (delivery.to if delivery else TRAIN).gateway(self.railway, to)
        return found or (to if to in self.railway.gateways else None)

    def deliverable(self, message: Json) -> bool:
        """Whether a message that has waited is still true."""
        delivery = FEATURES.messages.get(message["type"])
        return delivery is None or delivery.still_true(self.railway, message)

    def ask(self, question: object) -> Json:
        """Answer a question, such as where a train can be sent. Changes nothing, so it needs no journal."""
        known, kind = FEATURES.questions, question.get("type") if isinstance(question, dict) else None
        try:
            if not isinstance(question, dict) or not isinstance(kind, str) or kind not in known:
                raise Refusal(
                    "invalid",
                    say("A question is an object whose `type` is one of {kinds}.", kinds=", ".join(sorted(known))),
                )
            return {"ok": True, "at": self.now, **known[kind](self.railway, question)}
        except msgspec.ValidationError as error:
            return {"ok": False, "reason": "invalid", "detail": say("{problem}.", problem=in_plain_words(error))}
        except Refusal as refusal:
            return {"ok": False, "reason": refusal.reason, "detail": refusal.detail, "about": refusal.about}

    def _go_over_to(self, railway: Railway) -> None:
        railway.decided = self.railway.decided | {EVERYTHING}
        self.railway = railway

    def _take(self, raw: object, refused: str | None) -> None:
        if not isinstance(raw, dict):
            raise Refusal("invalid", say("An event must be a JSON object."))
        railway, kind = self.railway, raw.get("type")
        at, received = _time(raw.get("at")), _time(raw.get("received", raw.get("at")))
        gateway, by = raw.get("gateway"), raw.get("by")
        railway.received = railway.now if received is None else received
        railway.gateway = gateway if isinstance(gateway, str) and gateway.isprintable() else COMMON_GATEWAY
        railway.by = by if isinstance(by, str) and by.isprintable() else None
        cab = raw.get("cab")
        railway.cab = cab if railway.by and isinstance(cab, str) and cab.isprintable() else None
        late = self._advance(railway.received)
        try:
            for listener in _ARRIVED:
                listener(railway, raw, None if kind == "rejected" else at)
            if railway.outcome.repeat:
                return
            if kind == "rejected":
                raise Refusal(str(raw.get("reason", "invalid")), str(raw.get("detail", say("The intake refused it."))))
            self._obey(events.decode(raw), received is not None, raw.get("automatic") is True, refused)
        finally:
            for timeout, subject in late:
                _TIMEOUTS[timeout](self.railway, subject)

    def _obey(self, event: Event, dated: bool, automatic: bool, refused: str | None) -> None:
        railway = self.railway
        if not dated:
            raise Refusal("invalid", say("`received` is not a time."))
        event.check_names(railway.graph, railway.vehicles)
        try:
            event.check_clock(railway.received, railway.graph)
        except Refusal:
            self._out_of_order(event, "clock")
            raise
        if railway.by is not None:
            for check in railway.hooks[hooks.SENT_BY_A_PERSON]:
                check(railway, event)
        if rule := RULES.get(type(event)):
            railway.memory.serial += 1
            try:
                if refused is not None:
                    raise Refusal(refused, say("It was refused at the time."))
                if railway.by is not None and not automatic:
                    for check in railway.hooks[hooks.ORDERED]:
                        check(railway, event)
                rule(railway, event)
            except Refusal as refusal:
                for listener in railway.hooks[hooks.REFUSED]:
                    listener(railway, event, refusal)
                raise
        elif type(event) is SetBack and railway.received < railway.now:
            self._set_back(UNKNOWN_GAP if event.gap is None else event.gap)
        if railway.turn == "outdated":
            self._out_of_order(event, "skipped")

    def _out_of_order(self, event: Event, why: Blindness) -> None:
        for listener in self.railway.hooks[hooks.OUT_OF_ORDER]:
            listener(self.railway, event, why)

    def _set_back(self, gap: float) -> None:
        """The only way that the clock goes backwards. Nothing becomes younger by it, and no time-out is put off."""
        old = self.railway
        memory = redated(old.memory, old.now - old.received + gap, old.received)
        memory.now = old.received
        new = Railway(old.graph, memory, FEATURES)
        new.outcome = old.outcome
        for listener in new.hooks[hooks.CLOCK_SET_BACK]:
            listener(new, old.now)
        for name in new.trains:
            new.train_changed(name)
        self._go_over_to(new)

    def _advance(self, received: float) -> list[tuple[str, str]]:
        """Move the clock and run the time-outs. Returns those that wait until after the event."""
        railway = self.railway
        if received > railway.now:
            railway.now = railway.memory.now = received
        late = []
        for kind, subject in railway.timers.due(railway.now):
            if kind in _LATE:
                late.append((kind, subject))
            else:
                _TIMEOUTS[kind](railway, subject)
        return late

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
                for listener in _TRAIN_STIRRED:
                    listener(railway, name)
                if train := railway.trains.get(name):
                    for review in _REVIEW_TRAIN:
                        review(railway, train)
                for listener in _TRAIN_REVIEWED:
                    listener(railway, name)
            if blocks:
                for follow in _BLOCKS_CHANGED:
                    follow(railway, blocks)


def _time(value: object) -> float | None:
    try:
        return parse_time(value)
    except ValueError:
        return None
