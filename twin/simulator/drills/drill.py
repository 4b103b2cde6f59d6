"""A training area's field: the simulator with an instructor's faults, a voice radio, and the drill in hand."""

from collections.abc import Callable, Mapping
from typing import Any

from twin.kernel.texts import english
from twin.onboard.unit import heartbeat_for
from twin.simulator.checkers.control_checks import violations
from twin.simulator.drills.debrief import Debrief, Ending, Injected, Train, add
from twin.simulator.drills.faults import Cannot, Fault, Sabotage
from twin.simulator.drills.scripts import DRILLS, FREE, next_step, step_done_by, why_not_here
from twin.simulator.drills.voices import Voices
from twin.simulator.equipment.detectors import Report
from twin.simulator.people.life import Life
from twin.simulator.world.world import STEP

MENDING = 3.0  # seconds from the step that allows it


class Exercise:
    """Stands in for the field's `step` and `deliver`. It also needs the twin's records, and now and then its state."""

    def __init__(self, life: Life, spoken: Callable[[str, str], str] = lambda said, language: english(said)) -> None:
        """`spoken` puts a sentence in a language."""
        self._spoken, self._language = spoken, "en"
        self.life, self.sabotage = life, Sabotage(life)
        self.debrief: Debrief | None = None  # of the drill in hand
        self.finished: list[Debrief] = []  # until they are collected
        self.said: list[tuple[float, str, str]] = []  # when, which train, what; likewise
        self._voices = Voices(life, self.sabotage, self._note)
        self._world = life.field.world
        self._state: Mapping[str, Any] | None = None
        self._now = self._beaten = 0.0
        self._scripted: list[Fault] = []
        self._stopped: set[str] = set()
        self._rows: dict[str, Injected] = {}
        self._mend_at: float | None = None

    def obey(self, order: Mapping[str, str], by: str) -> None:
        """Raises Cannot, and then nothing has changed."""
        kind, subject = order.get("kind", ""), order.get("subject", "")
        if not self._now:
            raise Cannot("not_ready")
        match order.get("do"):
            case "call":
                self._voices.call(kind, subject)
            case "drill":
                self._begin(kind, by)
            case "inject":
                fault = self.sabotage.choose(kind, subject)
                if self.debrief is None:
                    self._open(FREE, by, [])
                self._inject(fault)
            case "clear":
                self._clear(kind)
            case "end":
                self.end("ended")
            case _:
                raise Cannot("unknown")

    def end(self, ending: Ending) -> None:
        """Whatever is broken is mended."""
        if self.debrief is None:
            raise Cannot("no_drill")
        for kind in list(self.sabotage.faults):
            self._clear(kind)
        self.debrief.ending = ending
        self.finished.append(self.debrief)
        self.debrief, self._scripted, self._mend_at = None, [], None

    def see(self, state: Mapping[str, Any]) -> None:
        if self._state is None:  # the field may have been started since the mode was called out
            self.life.deliver({"type": "mode", "to": "", "mode": state["mode"]})
        self._state = state
        self.sabotage.sensor_modes = {name: sensor["mode"] for name, sensor in state["sensors"].items()}
        self._language = state["language"]
        if self.debrief:
            self.debrief.compare(state["services"])
            self.debrief.look_at(state["alarms"], state["at"])
            self._note({"step": f"{state['mode']} mode"})  # it may have been changed before its turn

    @property
    def next_step(self) -> str | None:
        """Of the drill in hand, once its fault has struck."""
        if self.debrief and self.debrief.struck and self._state:
            return next_step(self.debrief.steps, self._state["mode"])
        return None

    def follow(self, record: Mapping[str, Any]) -> None:
        """One of the twin's records."""
        if record["kind"] == "register":
            self._voices.follow(record)
        if record["kind"] in ("register", "alarm") and self.debrief and record["at"] >= self.debrief.started:
            self.debrief.enter(record)
            self._note(record)

    def deliver(self, message: Mapping[str, Any]) -> None:
        if self.sabotage.lets_through(message):
            self._voices.overhear(message)
            self.life.deliver(message)
        if message["type"] == "notice" and message["template"] in ("stop", "resume"):
            (self._stopped.add if message["template"] == "stop" else self._stopped.discard)(message["to"])
            self._note({"step": message["template"], "train": message["to"]})

    def step(self, now: float) -> list[Report]:
        self._now = now
        if self._mend_at is not None and now >= self._mend_at:
            self._mend_at = None
            for fault in self._scripted:
                if self.sabotage.faults.get(fault.kind) is fault:
                    self._clear(fault.kind)
        reports = self.sabotage.step(now) + self._heartbeats()
        said = [(now, train, self._spoken(text, self._language)) for train, text in self._voices.step()]
        self.said += said
        if self.debrief:
            self._keep_up(self.debrief, said)
        return reports

    def _heartbeats(self) -> list[Report]:
        """Sent from here, not by the gateways' clients, so that a dead radio has none."""
        life = self.life
        if 0 <= self._now - self._beaten < heartbeat_for(self._world.graph.network.rules):
            return []
        self._beaten = self._now
        heard = [life.field.gateways[train] for train, driver in life.drivers.items() if driver.manner.data_radio]
        return [(name, {"type": "heartbeat", "at": self._now}) for name in (*heard, *life.in_depot)]

    def _begin(self, name: str, by: str) -> None:
        if name not in DRILLS:
            raise Cannot("unknown")
        if reason := why_not_here(self._world.graph, name):
            raise Cannot(reason)
        if self.debrief:
            raise Cannot("busy")
        if not self.life.drivers:
            raise Cannot("no_train")
        if self._state is None or not self._state["trains"]:
            raise Cannot("not_ready")
        if self._state["mode"] != "normal" or self._state["stopped"]:
            raise Cannot("not_normal")
        first = self.sabotage.choose(DRILLS[name].faults[0])
        faults = [first, *(self.sabotage.choose(kind, first.subject) for kind in DRILLS[name].faults[1:])]
        self._open(name, by, faults)
        for fault in faults:
            self._inject(fault)

    def _open(self, name: str, by: str, faults: list[Fault]) -> None:
        steps = dict.fromkeys(DRILLS[name].steps if faults else ())
        trains = {train: Train() for train in self.life.drivers}
        self.debrief, self._scripted = Debrief(name, by, self._now, self._now, steps=steps, trains=trains), faults
        self.debrief.compare(self._state["services"] if self._state else {})

    def _inject(self, fault: Fault) -> None:
        assert self.debrief
        self.sabotage.inject(fault)
        self._rows[fault.kind] = Injected(fault.kind, fault.subject)
        add(self.debrief.faults, self._rows[fault.kind])

    def _clear(self, kind: str) -> None:
        self._voices.announce(fault := self.sabotage.clear(kind))
        row = self._rows.pop(kind)
        if fault.struck:
            row.subject, row.struck, row.cleared = fault.subject, row.struck or self._now, self._now

    def _keep_up(self, debrief: Debrief, said: list[tuple[float, str, str]]) -> None:
        debrief.until = self._now
        for words in said:
            add(debrief.said, words)
        for fault in list(self.sabotage.faults.values()):
            if fault.struck and (row := self._rows[fault.kind]).struck is None:
                row.subject, row.struck = fault.subject, self._now
                debrief.struck = debrief.struck or self._now
                if fault.kind == "read_back":  # it is over as soon as it is said
                    self._clear(fault.kind)
        for name, train in debrief.trains.items():
            train.stood += 0 if self._world.bodies[name].head.velocity else STEP
        if debrief.collided is None and any(kind == "collision" for kind, _ in violations(self._world, {})):
            debrief.collided = self._now

    def _note(self, record: Mapping[str, Any]) -> None:
        debrief = self.debrief
        if debrief is None or not self._scripted or not self._scripted[0].struck:
            return
        step = step_done_by(record, self._scripted[0], self._stopped)
        if step not in debrief.steps or debrief.steps[step] is not None:
            return
        *_, mends, last = debrief.steps
        # To complete a warrant that never went past the fault, or to reopen a line that is still blocked, is no step.
        if (needs := {"completed": "in_force", last: mends}.get(step)) and debrief.steps[needs] is None:
            return
        debrief.steps[step] = record.get("at", self._now)
        if step == mends:
            self._mend_at = self._now + MENDING
        elif step == last:
            self.end("done")
