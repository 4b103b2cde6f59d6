"""What every event has, the server's own, and the kinds of field that several share."""

from collections.abc import Container, Iterable
from typing import Annotated, ClassVar, Literal, Self

import msgspec
from msgspec import Meta, Struct

from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import say
from twin.kernel.times import LATEST
from twin.track.graph import Graph
from twin.track.network import Id, in_plain_words

Note = Annotated[str, Meta(max_length=2000, pattern=r"^[^\x00\ud800-\udfff]*\Z")]
Count = Annotated[int, Meta(ge=0, le=100_000)]
Speed = Annotated[float, Meta(ge=0, le=200)]
Seq = Annotated[int, Meta(ge=0, le=2**53)]
Boot = Annotated[str, Meta(max_length=200, pattern=r"^[^\x00\ud800-\udfff]*\Z")]
Time = Annotated[float, Meta(ge=0, le=LATEST)]
Ids = Annotated[tuple[Id, ...], Meta(min_length=1, max_length=1000)]


class Event(Struct, kw_only=True, tag_field="type"):
    sender: ClassVar[Literal["server", "field", "dispatcher", "either"]] = "field"
    times: ClassVar[tuple[str, ...]] = ()  # other fields that may be given as `at` may
    asks: ClassVar[bool] = False  # it asks for something, and is no report: once refused, it is refused for good
    spoken: ClassVar[bool] = False  # it stands for words on the radio, so a repeat is no slip of the finger

    at: float
    seq: Seq | None = None
    boot: Boot | None = None

    @classmethod
    def read(cls, raw: Json) -> Self:
        """Its times must be numbers already."""
        try:
            return msgspec.convert(raw, cls)
        except (ValueError, OverflowError) as error:
            raise Refusal(
                "invalid",
                say("In `{name}`: {problem}.", name=raw["type"], problem=in_plain_words(error, root="")),
            ) from None

    @property
    def is_an_order(self) -> bool:
        """Whether a person must be on duty to give it."""
        return self.sender in ("dispatcher", "either")

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        """All that it names must be in the area. This needs no live state, so that the intake can run it too."""
        if (train := getattr(self, "train", None)) is not None and train not in vehicles:
            raise _not_found("vehicle", train)

    def check_clock(self, received: float, graph: Graph) -> None:
        if (ahead := self.at - received) > graph.network.rules.clock_tolerance:
            raise Refusal(
                "clock",
                say("The event is dated {seconds:.1f} s after it was received. Set the sender's clock.", seconds=ahead),
            )


class Command(Event, kw_only=True):
    sender = "dispatcher"
    asks = True


class Tick(Event, tag="tick"):
    """Only moves the clock."""

    sender = "server"


class SetBack(Event, tag="clock.set_back"):
    """The server's clock was set back to `received`, at most `gap` real seconds after the event before this one."""

    sender = "server"

    gap: Time | None = None


class Heartbeat(Event, tag="heartbeat"):
    """The gateway is alive, and has sent all that it observed before `at`."""


def need(kind: str, names: Iterable[str | None], known: Container[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise _not_found(kind, name)


def _not_found(kind: str, name: str) -> Refusal:
    whole = {
        "vehicle": say("There is no vehicle {name} in this area.", name=name),
        "block": say("There is no block {name} in this area.", name=name),
        "switch": say("There is no switch {name} in this area.", name=name),
        "beacon": say("There is no beacon {name} in this area.", name=name),
        "yard sensor": say("There is no yard sensor {name} in this area.", name=name),
    }
    return Refusal("not_found", whole.get(kind) or say("There is no {kind} {name} in this area.", kind=kind, name=name))
