"""A dispatcher who works a timetable by voice with the CTC off, giving exactly the warrants that the twin suggests."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from twin.core import Twin
from twin.features.radio_block import ids
from twin.features.radio_block.state import RadioBlock
from twin.features.services.sites import sites
from twin.features.services.state import Services
from twin.features.trains.consist import consist
from twin.kernel.outcome import Json
from twin.planning.atlas import Runs, atlas_of
from twin.simulator.world.timetable import Working
from twin.track.places import limit_of
from twin.track.walk import Cursor

SPEAKING = 30.0  # seconds to dictate a warrant and hear it back
CALLING_UP = 300.0  # a train is given its first service this long before it is due out


class Trip(NamedTuple):
    """A train's run under one warrant."""

    train: str
    warrant: str
    to: str
    runs: Runs
    departed: float
    arrived: float


@dataclass
class Day:
    trips: list[Trip] = field(default_factory=list)
    delays: dict[str, float] = field(default_factory=dict)  # seconds late at the end, for each service that ended
    stuck: str | None = None  # why the day could not be finished


class AutoDispatcher:
    """Drivers report by voice at their limit, so each station where a service ends or turns needs a signal."""

    def __init__(self, twin: Twin, workings: Sequence[Working], midnight: float = 0.0) -> None:
        self.twin, self.day, self._midnight = twin, Day(), midnight
        self._to_work: dict[str, list[Working]] = {}
        for working in workings:
            self._to_work.setdefault(working.train, []).append(working)
        self._now = max(twin.now, midnight + min((working.calls[0][2] for working in workings), default=0) - CALLING_UP)
        self._running: list[Trip] = []
        self._sidings: dict[str, str] = {}  # train: the buffer stop at which it is to spend the night

    def run(self) -> Day:
        """Until every service has ended, or nothing more can move."""
        self._command("mode", mode="emergency", note="The CTC is off.")
        for train, workings in self._to_work.items():
            self._place(train, self._berth(workings[0].calls[0][0]))
        stabled = {
            train: self._midnight + first.calls[0][2] - CALLING_UP for train, (first, *_) in self._to_work.items()
        }
        while self._to_work or self._running:
            self._command("tick")
            for train in [train for train, until in stabled.items() if until <= self._now]:
                del stabled[train]
                self._command(**self._to_work[train][0].assignment(self._midnight))
            spare = [
                train for train in self.twin.railway.trains if train not in self.twin.railway.parts[Services].services
            ]
            bound = {train: self._sidings.get(train) for train in spare}
            advice = self.twin.ask({"type": "warrant.suggest", "destinations": bound})
            for suggestion in advice["suggestions"]:
                self._give(suggestion)
            times = [trip.arrived for trip in self._running] + [w["until"] for w in advice["waiting"] if w["until"]]
            times += stabled.values()
            if not times:
                self.day.stuck = " ".join([advice["detail"], *(f"{w['train']}: {w['why']}" for w in advice["waiting"])])
                break
            self._now = min(times)
            for trip in [trip for trip in self._running if trip.arrived <= self._now]:
                self._arrive(trip)
        return self.day

    def _berth(self, station: str) -> Cursor:
        """The signal of a free road there or, if all are taken, of the nearest free siding."""
        graph, site = self.twin.graph, sites(self.twin.graph)[station]
        places = [limit_of(graph, name) for name in graph.signals]
        for place in sorted(places, key=lambda place: (place[0] not in site.marks, site.distance(place[:2]))):
            block = graph.piece_at(*place).block
            if (place[0] in site.marks or len(graph.neighbours[block]) == 1) and not self.twin.railway.touching[block]:
                return place
        raise ValueError(f"There is no free road or siding for a train to start from at station {station}.")

    def _give(self, suggestion: Json) -> None:
        railway, train, to = self.twin.railway, suggestion["train"], suggestion["to"]
        warrant = ids.next_id(railway, "warrant")
        path = {key: suggestion[key] for key in ("train", "to", "via", "accept_unknown")}
        self._command("warrant.propose", warrant=warrant, **path)
        self._command("warrant.send", warrant=warrant, voice=True)
        self._command("warrant.read_back", warrant=warrant, train=train, to=to)
        atlas, vehicle = atlas_of(railway.graph), consist(railway, train)
        runs = atlas.runs_of(railway.parts[RadioBlock].warrants[warrant].route.legs)
        departed = max(self._now + SPEAKING, suggestion["departure"] or self._now)
        starting_and_stopping = vehicle.max_speed * (1 / vehicle.acceleration + 1 / vehicle.braking) / 2
        arrived = departed + atlas.seconds(runs, vehicle.max_speed) + starting_and_stopping
        self._running.append(Trip(train, warrant, to, runs, departed, arrived))

    def _arrive(self, trip: Trip) -> None:
        railway = self.twin.railway
        self._running.remove(trip)
        self.day.trips.append(trip)
        self._place(trip.train, trip.runs[-1].tip)
        if len(railway.trains[trip.train].under) == 1:  # a longer train keeps its warrant until the next
            self._command("warrant.complete", warrant=trip.warrant)
        if trip.train in self._to_work and railway.parts[Services].services[trip.train].finished:
            ended, *rest = self._to_work.pop(trip.train)
            self.day.delays[ended.service] = self._now - self._midnight - ended.calls[-1][1]
            if rest:
                self._to_work[trip.train] = rest
                self._command(**rest[0].assignment(self._midnight))
            else:
                self._put_away(trip.train, ended.calls[-1][0])

    def _put_away(self, train: str, station: str) -> None:
        """A train that has done its day makes way, if there is a free siding, for those that have yet to call."""
        railway = self.twin.railway
        if not any(call[0] == station for day in self._to_work.values() for working in day for call in working.calls):
            return
        graph, site = railway.graph, sites(railway.graph)[station]
        places = {stop: limit_of(graph, stop) for stop in graph.network.buffer_stops}
        for stop in sorted(places, key=lambda stop: site.distance(places[stop][:2])):
            if stop not in self._sidings.values() and not railway.touching[graph.piece_at(*places[stop]).block]:
                self._command("service.release", train=train)
                self._sidings[train] = stop
                return

    def _place(self, train: str, front: Cursor) -> None:
        track, offset, up = front
        self._command("place", train=train, front={"track": track, "offset": offset}, direction="up" if up else "down")

    def _command(self, type: object, **fields: object) -> None:
        outcome = self.twin.apply({"type": type, "at": self._now, "by": "automatic dispatcher", **fields})
        if not outcome.ok:
            raise RuntimeError(f"The twin refused {type} {fields}: {outcome.detail}")
