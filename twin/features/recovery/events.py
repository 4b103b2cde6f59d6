"""What the server finds when it reads an area's stored data again."""

from typing import Self

from twin.kernel.outcome import Json
from twin.kernel.texts import carried
from twin.railway.events import Event, Note
from twin.track.network import Id


class _Finding(Event, kw_only=True):
    sender = "server"

    detail: Note

    @classmethod
    def read(cls, raw: Json) -> Self:
        event = super().read(raw)
        event.detail = carried(event.detail, raw, "detail") or event.detail
        return event


class Contest(_Finding, tag="decision.contest"):
    """The rules now installed would have refused a warrant, or the like, that was accepted. `detail` is why."""

    kind: Id
    name: Note


class Damage(_Finding, tag="data.damaged"):
    """Stored data was found damaged. With `lost`, events had to be left out, and these `trains`' reports among them."""

    lost: bool = False
    trains: tuple[Note, ...] = ()
