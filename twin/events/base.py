"""What every event has, the server's own, and the kinds of field that several share."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta, Struct

from twin.times import LATEST
from twin.track.network import Id

Note = Annotated[str, Meta(max_length=2000, pattern=r"^[^\x00\ud800-\udfff]*\Z")]
Count = Annotated[int, Meta(ge=0, le=100_000)]
Speed = Annotated[float, Meta(ge=0, le=200)]
Seq = Annotated[int, Meta(ge=0, le=2**53)]
Boot = Annotated[str, Meta(max_length=200, pattern=r"^[^\x00\ud800-\udfff]*\Z")]
Language = Literal["en", "es"]
BlockEnd = Annotated[str, Meta(max_length=130, pattern=r"^[^\x00-\x1f\ud800-\udfff]+\Z")]
Time = Annotated[float, Meta(ge=0, le=LATEST)]
Ids = Annotated[tuple[Id, ...], Meta(min_length=1, max_length=1000)]


class Event(Struct, kw_only=True, tag_field="type"):
    sender: ClassVar[Literal["server", "field", "dispatcher", "either"]] = "field"
    asks: ClassVar[bool] = False  # it asks for something, and is no report: once refused, it is refused for good

    at: float
    seq: Seq | None = None
    boot: Boot | None = None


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


class Contest(Event, tag="decision.contest"):
    """The rules now installed would have refused a warrant, or the like, that was accepted. `detail` is why."""

    sender = "server"

    kind: Id
    name: Note
    detail: Note


class Damage(Event, tag="data.damaged"):
    """Stored data was found damaged. With `lost`, events had to be left out."""

    sender = "server"

    detail: Note
    lost: bool = False


class Heartbeat(Event, tag="heartbeat"):
    """The gateway is alive, and has sent all that it observed before `at`."""
