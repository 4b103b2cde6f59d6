"""Events of drivers signed on."""

from twin.railway.events import Event
from twin.track.network import Id


class SignOn(Event, tag="sign_on"):
    """A cab takes the messages for this train from now on."""

    train: Id


class SignOff(Event, tag="sign_off"):
    """The driver has left the cab page."""

    sender = "server"

    train: Id


class CabLink(Event, tag="cab.link"):
    """A cab page's socket is still open, or has closed."""

    sender = "server"

    train: Id
    link: Id
    connected: bool
