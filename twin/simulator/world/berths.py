"""Where a network has room for depot units: dead-end sidings that a yard sensor watches from the buffer stop."""

from typing import NamedTuple

from msgspec.structs import replace

from twin.onboard.route import Route
from twin.simulator.world.fleet import made_up
from twin.track.graph import Graph
from twin.track.network import Beacon, Network, Vehicle, YardSensor

MOST_UNITS = 3
NEAR = 12.0  # from the sensor to the unit
PAST_BEACON = 6.0  # at least, so that the reader has surely answered
INSIDE_BLOCK = 14.0  # left between a unit and the mouth of its siding, for the margins of its S1
PICTURE = (192, 96)  # what the simulated camera takes


class Berth(NamedTuple):
    """Chainages are of `route`, which runs towards the sensor."""

    vehicle: Vehicle
    sensor: YardSensor
    route: Route
    front: float
    mouth: float  # the unit never goes further out than this, so it never leaves its block

    def beacons_out(self) -> list[float]:
        """Those that it passes on its way out, in that order."""
        leg, rear = self.route.legs[0], self.front - self.vehicle.length
        places = (leg.chainage(b.offset) for b in self.route.graph.beacons.values() if b.track == leg.track)
        return sorted({place for place in places if self.mouth + PAST_BEACON <= place < rear - 1}, reverse=True)


def berths(graph: Graph) -> list[Berth]:
    network = graph.network
    platforms = {platform.track for station in network.stations for platform in station.platforms}
    names = (name for number in range(1, 1000) if (name := f"D{number}") not in graph.vehicles)
    found: dict[str, Berth] = {}
    for sensor in network.yard_sensors:
        towards = sensor.direction != "up"
        route, piece = Route.along(graph, sensor.track, towards), graph.piece_at(sensor.track, sensor.offset, towards)
        last = graph.pieces[sensor.track][-1 if towards else 0]
        dead_end = piece is last and not graph.ways[sensor.track, towards] and not graph.at_border(piece, towards)
        if not dead_end or sensor.track in platforms or piece.block in found or not _can_be_simulated(sensor):
            continue
        front = route.legs[0].chainage(sensor.offset) - min(NEAR, sensor.range / 2)
        mouth = route.legs[0].chainage(piece.edge(not towards)) + INSIDE_BLOCK
        vehicle = made_up(network, "", 28.0, 4, 8.0)
        if front - vehicle.length - mouth >= 8 * PAST_BEACON and len(found) < MOST_UNITS:
            found[piece.block] = Berth(replace(vehicle, id=next(names)), sensor, route, front, mouth)
    return list(found.values())


def with_depot_beacons(network: Network) -> Network:
    """The network with two made-up beacons in each siding that has too few for a localisation run."""
    taken = {beacon.id for beacon in network.beacons}
    names = (name for number in range(1, len(taken) + 100) if (name := f"made-up-{number}") not in taken)
    added = []
    for berth in berths(Graph(network)):
        if len(berth.beacons_out()) < 2:
            leg, rear = berth.route.legs[0], berth.front - berth.vehicle.length
            gap = min((rear - berth.mouth) / 3, 40.0)
            added += [Beacon(next(names), leg.track, round(leg.offset(rear - gap * n), 1)) for n in (1, 2)]
    return replace(network, beacons=(*network.beacons, *added))


def takes_pictures(sensor: YardSensor) -> bool:
    return sensor.kind in ("optical", "infrared")


def _can_be_simulated(sensor: YardSensor) -> bool:
    if not takes_pictures(sensor):
        return True
    left, top, width, height = sensor.region or (0, 0, *PICTURE)
    fits = left + width <= PICTURE[0] and top + height <= PICTURE[1]
    return fits and sensor.scale is not None and sensor.away in ("left", "right")
