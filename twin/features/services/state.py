"""What the twin remembers of a service."""

from twin.kernel.parts import Part
from twin.track.interval import Interval


class Call(Part):
    """Planned times, and the actual ones that were seen."""

    station: str
    arrival: float
    departure: float
    arrived: float | None = None
    departed: float | None = None


class Run(Part):
    service: str
    day: str | None
    calls: list[Call]
    next: int = 0  # the first call that the train has not left
    standing: bool = False  # it is at that call
    delay: int = 0
    seen: Interval = []  # its body when last looked at
    joined: tuple[float, float] | None = None  # where and when, if not at the first call
    # Before it has started:
    met_at: float | None = None  # the earliest place on its route at which it has been, counted in calls
    nearest: float | None = None  # the closest that it has come to the first call

    @property
    def started(self) -> bool:
        return self.standing or self.next > 0

    @property
    def finished(self) -> bool:
        return self.standing and self.next == len(self.calls) - 1


class Services(Part):
    services: dict[str, Run] = {}  # by train
