"""Who is signed on."""

from twin.kernel.parts import Part


class Cab(Part):
    """A driver signed on from the cab page."""

    driver: str
    device: str
    since: float
    relieved: str | None = None
    link: str | None = None  # the socket that is open
    heard: float | None = None
    asked_at: float | None = None
    offer_accepted: bool | None = None
    offer_at: float | None = None

    aged = ("heard", "asked_at", "offer_at")
    written = ("since",)


class Cabs(Part):
    cabs: dict[str, Cab] = {}  # by train
