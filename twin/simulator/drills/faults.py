"""The faults that an instructor injects into a running field, and clears again."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from twin.onboard.route import Route
from twin.simulator.drills import places
from twin.simulator.equipment.detectors import Report
from twin.simulator.people.life import Life
from twin.simulator.world.berths import berths
from twin.simulator.world.body import Body, Crossing
from twin.simulator.world.driver import ARRIVED, next_speed
from twin.simulator.world.fleet import made_up
from twin.simulator.world.world import STEP
from twin.track.graph import Graph

KINDS = ("ctc", "circuit", "trolley", "read_back", "radio", "runaway")
GHOST_AXLES = 2  # what a stuck axle counter adds
TROLLEY = "\0trolley"  # no vehicle of a file can have this id
TROLLEY_RUN = 60.0  # metres on each side of a boundary


class Cannot(Exception):
    """An order that cannot be carried out. The page has a sentence for each `reason`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def why_never(graph: Graph, kind: str) -> str | None:
    """What this track lacks for a kind of fault, if anything."""
    detected = places.detected_blocks(graph)
    if kind in ("ctc", "circuit", "trolley") and not detected:
        return "no_detection"
    if kind == "trolley" and not any(places.holds_a_trolley(graph, block) for block in detected):
        return "no_room"
    if kind == "runaway" and not any(len(berth.beacons_out()) > 1 for berth in berths(graph)):
        return "no_berth" if graph.sensors else "no_sensor"
    return None


@dataclass
class Fault:
    kind: str
    subject: str = ""  # its block, train or unit. Empty while it waits for whichever comes first.
    struck: bool = True  # otherwise it waits: for a free block, a read-back, or a unit to be stabled
    endangered: list[str] = field(default_factory=list)  # the trains that must be stopped for it
    blocks: list[str] = field(default_factory=list)  # where it is, and next door


class _Pushed:
    """A trolley's crew, who go as far as they meant to."""

    def __init__(self, body: Body) -> None:
        self._body = body

    def drive(self, now: float, seconds: float) -> list[Crossing]:
        body = self._body
        speed = next_speed(body, body.reserved, seconds) if body.reserved - body.head.front >= ARRIVED else 0.0
        return body.move(body.head, speed, seconds)


class Sabotage:
    """Stands between the field and its gateways. There is at most one fault of a kind."""

    def __init__(self, life: Life) -> None:
        self.faults: dict[str, Fault] = {}
        self._life, self._world, self._detectors = life, life.field.world, life.field.detectors
        self._to_count: list[tuple[str, int]] = []
        self._backlog: list[Report] | None = []  # None once the twin has given the gateways up
        self._silent_for = 0.0
        self._sensors = {berth.vehicle.id: berth.sensor.id for berth in berths(self._world.graph)}
        self.sensor_modes = {sensor.id: sensor.mode for sensor in self._world.graph.sensors.values()}

    def choose(self, kind: str, subject: str = "") -> Fault:
        """Changes nothing. With no subject it picks one."""
        if kind not in KINDS:
            raise Cannot("unknown")
        if reason := why_never(self._world.graph, kind):
            raise Cannot(reason)
        if kind in self.faults:
            raise Cannot("already")
        if kind == "ctc":
            return Fault(kind)
        if kind in ("circuit", "trolley"):
            return self._on_the_track(kind, subject)
        names = list(self._life.units if kind == "runaway" else self._life.drivers)
        if not names or (subject and subject not in names):
            raise Cannot("no_unit" if kind == "runaway" else "no_train")
        if kind == "runaway" and not any(map(self._seen_at_once, [subject] if subject else names)):
            raise Cannot("no_push")
        if kind == "radio":
            return Fault(kind, subject or max(names, key=lambda name: self._world.bodies[name].head.velocity))
        return Fault(kind, subject, struck=False)

    def inject(self, fault: Fault) -> None:
        self.faults[fault.kind] = fault
        if not fault.struck:
            return
        if fault.kind == "circuit":
            self._to_count.append((fault.subject, GHOST_AXLES))
        elif fault.kind == "trolley":
            self._put_trolley_down(fault)
        elif fault.kind == "radio":
            self._life.drivers[fault.subject].manner.data_radio = False

    def clear(self, kind: str) -> Fault:
        if (fault := self.faults.pop(kind, None)) is None:
            raise Cannot("not_there")
        if not fault.struck:
            return fault
        if kind == "circuit":
            self._to_count.append((fault.subject, -GHOST_AXLES))
        elif kind == "trolley":
            body = self._world.bodies.pop(TROLLEY)
            del self._world.drivers[TROLLEY]
            self._world.interlocking.bodies.remove(body)
            self._to_count += [(block, -1) for block in body.axle_blocks()]
        elif kind == "radio":
            self._life.drivers[fault.subject].manner.data_radio = True
        elif kind == "runaway":
            self._life.units[fault.subject].rolling = False
        return fault

    def lets_through(self, message: Mapping[str, Any]) -> bool:
        return "ctc" not in self.faults or message["type"] not in ("switch_move", "report_all")

    def step(self, now: float) -> list[Report]:
        for fault in [f for f in self.faults.values() if f.kind in ("circuit", "trolley") and not f.struck]:
            vars(fault).update(vars(self._on_the_track(fault.kind, "")))
            self.inject(fault)
        counted = dict.fromkeys(block for block, _ in self._to_count)
        for block, axles in self._to_count:
            self._detectors.add_axles(block, axles)
        self._to_count.clear()
        self._release_brakes()
        barred = self._world.interlocking.barred = {f.subject for f in self.faults.values() if f.kind == "circuit"}
        if trolley := self._world.bodies.get(TROLLEY):
            self.faults["trolley"].subject = next(trolley.axle_blocks())
            barred.update(trolley.axle_blocks())
        reports = self._life.step(now) + [self._detectors.report(block, now) for block in counted]
        return self._through_the_ctc(reports, now)

    def _through_the_ctc(self, reports: list[Report], now: float) -> list[Report]:
        districts = self._detectors.districts
        others = [report for report in reports if report[0] not in districts]
        if "ctc" in self.faults:
            self._silent_for += STEP
            if self._backlog is None or self._silent_for > 2 * self._world.graph.network.rules.link_timeout:
                self._backlog = None
            else:
                self._backlog += (r for r in reports if r[0] in districts and r[1]["type"] != "heartbeat")
            return others
        backlog, self._backlog, self._silent_for = self._backlog, [], 0.0
        if backlog is None:
            return others + [report for name in districts for report in self._detectors.report_all(name, now)]
        return backlog + reports

    def _on_the_track(self, kind: str, block: str) -> Fault:
        world, graph, trains = self._world, self._world.graph, list(self._life.drivers)
        fit = [b for b in places.detected_blocks(graph) if kind == "circuit" or places.holds_a_trolley(graph, b)]
        if block and block not in fit:
            raise Cannot("no_block")
        if block and kind == "trolley" and block in places.in_reach(world):
            raise Cannot("too_close")
        circuits = [b for b in fit if kind == "circuit" and graph.blocks[b].detection == "track_circuit"]
        found = block or places.in_the_way(world, trains, circuits) or places.in_the_way(world, trains, fit)
        if not found:
            return Fault(kind, struck=False)
        return Fault(kind, found, True, places.endangered(world, trains, [found]), [found, *graph.neighbours[found]])

    def _put_trolley_down(self, fault: Fault) -> None:
        """It runs on into the next block if that is free and joined without a switch: a stuck circuit never does."""
        world, graph = self._world, self._world.graph
        piece, taken = places.longest_piece(graph, fault.subject), places.in_reach(world)
        route = Route.along(graph, piece.track, True)
        front = to = route.legs[0].chainage((piece.start + piece.end) / 2)
        for up in (True, False):
            for other, _, way in graph.beyond(piece, up):
                roomy = min(p.end - p.start for p in (piece, other)) > TROLLEY_RUN + places.ROOM
                free = other.block not in {piece.block, *taken} and graph.blocks[other.block].detection != "none"
                if roomy and free and not (way and way.switch):
                    route = Route.along(graph, piece.track, up).onward([way] if way else [])
                    edge = route.legs[0].chainage(piece.edge(up))
                    front, to = edge - TROLLEY_RUN, edge + TROLLEY_RUN
        body = world.bodies[TROLLEY] = Body(made_up(graph.network, TROLLEY, 4.0, 2, 3.0), route, front)
        body.reserved = to
        world.drivers[TROLLEY] = _Pushed(body)
        world.interlocking.admit(body)
        self._to_count += [(block, 1) for block in body.axle_blocks()]
        fault.blocks += graph.neighbours[graph.piece_at(*route.place(to)).block]

    def _seen_at_once(self, unit: str) -> bool:
        """A `query` sensor would say nothing until the unit is woken."""
        return self.sensor_modes.get(self._sensors[unit]) == "push"

    def _release_brakes(self) -> None:
        if (fault := self.faults.get("runaway")) is None or fault.struck:
            return
        for name, unit in self._life.units.items():
            if unit.watched and self._seen_at_once(name) and fault.subject in ("", name):
                block = next(unit.body.axle_blocks())
                fault.subject, fault.blocks = name, [block, *self._world.graph.neighbours[block]]
                fault.endangered = places.endangered(self._world, list(self._life.drivers), fault.blocks)
                unit.rolling = fault.struck = True
                return
