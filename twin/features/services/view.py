"""Services as the state shows them."""

from typing import Literal, TypedDict

from twin.features.services.plan import remaining_calls
from twin.features.services.state import Services
from twin.railway import Railway


class CallView(TypedDict):
    """Planned times, and the actual ones that were seen."""

    station: str
    name: str
    arrival: float
    departure: float
    arrived: float | None
    departed: float | None


class ServiceView(TypedDict):
    """The service that a train runs. `at` and `next` are stations, and `delay` is in seconds."""

    id: str
    day: str | None
    state: Literal["assigned", "ready", "running", "finished"]
    destination: str
    at: str | None
    next: str | None
    delay: int
    calls: list[CallView]


def service(railway: Railway, train: str) -> ServiceView | None:
    run = railway.parts[Services].services.get(train)
    if run is None:
        return None
    ahead, names = remaining_calls(railway, train), {s.id: s.name or s.id for s in railway.graph.network.stations}
    return {
        "id": run.service,
        "day": run.day,
        "state": "finished" if run.finished else "running" if run.next else "ready" if run.standing else "assigned",
        "destination": run.calls[-1].station,
        "at": run.calls[run.next].station if run.standing else None,
        "next": ahead[0].station if ahead else None,
        "delay": run.delay,
        "calls": [
            {
                "station": call.station,
                "name": names.get(call.station, call.station),
                "arrival": call.arrival,
                "departure": call.departure,
                "arrived": call.arrived,
                "departed": call.departed,
            }
            for call in run.calls
        ],
    }
