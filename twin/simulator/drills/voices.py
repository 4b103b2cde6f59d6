"""The voice radio of a training area: what drivers and track staff hear, and what they answer."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from twin.kernel.outcome import Json
from twin.kernel.texts import joined, say_as
from twin.simulator.drills.faults import TROLLEY, Cannot, Fault, Sabotage
from twin.simulator.people import driver_words
from twin.simulator.people.life import Life

ANSWERING = 1.5  # seconds, and as long again between drivers at a roll call
WALKING = 5.0  # far quicker than real track staff, so that a drill keeps moving
_REMEMBERED = 200


class Words(NamedTuple):
    train: str  # empty for the track staff
    text: str


class Voices:
    def __init__(self, life: Life, sabotage: Sabotage, note: Callable[[Json], None]) -> None:
        """`note` is told what a debrief needs and no register holds."""
        self._life, self._world, self._sabotage, self._note = life, life.field.world, sabotage, note
        self._due: list[tuple[float, Callable[[], Words | None]]] = []
        self._sent: dict[tuple[str, str], Mapping[str, Any]] = {}  # notices and warrants, by kind and train or id
        self._reading: dict[str, str] = {}  # the warrant that each train is reading back
        self._slipped: set[str] = set()  # trains whose last read-back was wrong

    def call(self, about: str, subject: str) -> None:
        """Ask where a train is (with none named, all), for a read-back again, or to have a block checked."""
        if about == "check":
            if subject not in self._world.graph.blocks:
                raise Cannot("no_block")
            self._after(0, lambda: Words("", say_as("radio", "We are on our way to block {block}.", block=subject)))
            self._after(WALKING, partial(self._walk, subject))
        elif about not in ("position", "read_back"):
            raise Cannot("unknown")
        elif subject not in (*self._life.drivers, *self._life.units) and (subject or about == "read_back"):
            raise Cannot("no_train")
        elif about == "read_back":
            self._say_again(subject)
        else:
            for turn, train in enumerate([subject] if subject else self._life.drivers, 1):
                self._after(turn * ANSWERING, partial(self._position, train))

    def announce(self, mended: Fault) -> None:
        if mended.struck and mended.kind != "read_back":
            text = driver_words.mended(mended.kind, mended.subject)
            self._after(0, lambda: Words("", text))

    def overhear(self, message: Mapping[str, Any]) -> None:
        """With a dead data radio, what becomes of a warrant is taken to be said aloud. Its text must be dictated."""
        kind, train = message["type"], message.get("to", "")
        if kind in ("notice", "warrant"):
            self._sent[train, f"{kind} {message[kind]}"] = message
            if len(self._sent) > _REMEMBERED:
                del self._sent[next(iter(self._sent))]
        elif kind.startswith("warrant_") and (driver := self._life.drivers.get(train)):
            if self._reading.get(train) == message["warrant"]:
                del self._reading[train]
                self._slipped.discard(train)
            if not driver.manner.data_radio:
                driver.hear(message, by_voice=True)

    def follow(self, entry: Mapping[str, Any]) -> None:
        """An entry in the register, which is where the dispatcher says what was spoken."""
        step, train = entry["step"], entry.get("train", "")
        if step == "refused warrant.read_back" and entry["reason"] == "read_back_mismatch":
            for reader in [name for name, warrant in self._reading.items() if warrant == entry["warrant"]]:
                self._say_again(reader)
        elif (driver := self._life.drivers.get(train)) is None:
            return
        elif step == "notice dictated" and (notice := self._sent.get((train, f"notice {entry['notice']}"))):
            driver.hear(notice, by_voice=True)
        # Somebody who is signed on at the cab page reads back for the train.
        elif step == "warrant read" and not self._sent.get((train, f"warrant {entry['warrant']}"), {}).get("cab"):
            driver.hear({"type": "warrant", "warrant": entry["warrant"], "limit": entry["to"]}, by_voice=True)
            self._reading[train] = entry["warrant"]
            self._after(ANSWERING, partial(self._read_back, train))

    def step(self) -> list[Words]:
        now = self._world.elapsed
        due, self._due = [speak for at, speak in self._due if at <= now], [item for item in self._due if item[0] > now]
        said = [words for speak in due if (words := speak())]
        for train, driver in self._life.drivers.items():
            said += [Words(train, text) for text in driver.said]
            driver.said.clear()
        return said

    def _after(self, seconds: float, speak: Callable[[], Words | None]) -> None:
        self._due.append((self._world.elapsed + seconds, speak))

    def _say_again(self, train: str) -> None:
        if train in self._slipped:
            self._note({"step": "slip caught", "train": train})
        self._after(ANSWERING, partial(self._read_back, train))

    def _read_back(self, train: str) -> Words | None:
        self._slipped.discard(train)
        if train not in self._reading:
            return Words(train, say_as("radio", "Train {train} has no warrant to read back.", train=train))
        driver, fault = self._life.drivers[train], self._sabotage.faults.get("read_back")
        if fault and not fault.struck and fault.subject in ("", train):
            driver.manner.slip, fault.subject, fault.struck = "limit", train, True
            self._slipped.add(train)
        heard = driver.read_back()
        return heard and Words(train, heard.text)

    def _position(self, train: str) -> Words:
        body, graph = self._world.bodies[train], self._world.graph
        front = body.route.place(body.head.front)
        self._note({"step": "called", "train": train})
        if body.head.velocity:
            return Words(train, driver_words.running(graph, train, front, body.head.velocity))
        return Words(train, driver_words.standing(graph, train, front))

    def _walk(self, block: str) -> Words:
        world = self._world
        found = [name for name, body in world.bodies.items() if block in world.graph.blocks_under(body.spans())]
        rolling = [name for name, unit in self._life.units.items() if unit.rolling]
        what = joined(", ", (_sighted(name, name in rolling) for name in found))
        self._note({"step": "checked", "block": block, "found": found})
        if found:
            return Words("", say_as("radio", "In block {block} we have found: {what}.", block=block, what=what))
        return Words("", say_as("radio", "We have walked block {block}. It is empty.", block=block))


def _sighted(train: str, rolling: bool) -> str:
    if train == TROLLEY:
        return say_as("radio", "a trolley with no radio")
    return (
        say_as("radio", "{train}, which has rolled away", train=train)
        if rolling
        else say_as("radio", "train {train}", train=train)
    )
