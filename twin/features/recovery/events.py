"""What the server finds when it reads an area's stored data again."""

from twin.railway.events import Event, Note
from twin.track.network import Id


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
