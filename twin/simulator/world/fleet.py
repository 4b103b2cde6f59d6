"""Made-up vehicles and beacons, for networks whose files have too few."""

from collections.abc import Iterator
from itertools import count

from msgspec.structs import replace

from twin.track.graph import Graph
from twin.track.network import Beacon, Network, Vehicle

TRACK_PER_TRAIN = 3500.0
MOST_TRAINS = 6
BEACON_SPACING = 500.0
SECTION_LENGTHS = (100.0, BEACON_SPACING)  # a block that is shorter than the train gives no fix
_UNITS = ((42.0, 8, 25.0), (56.0, 12, 22.0), (28.0, 6, 22.0))  # length, axles, top speed


def is_trolley(vehicle: Vehicle) -> bool:
    """A light vehicle carries no locator, so it is never run as a train."""
    return vehicle.axles <= 2 and vehicle.length < 10


def trains_of(network: Network) -> list[Vehicle]:
    return [vehicle for vehicle in network.vehicles if not is_trolley(vehicle)]


def equip(network: Network, trains: int | None = None, *, beacons: bool = True, trolley: bool = False) -> Network:
    """The network with at least `trains` trains, and `beacons` where it has none near and section fixes won't do.

    Left out, `trains` is as many as the file has or, if it has none, as many as suit its size.
    """
    have = len(trains_of(network))
    if trains is None:
        suits = round(sum(track.length for track in network.tracks) / TRACK_PER_TRAIN)
        trains = have or min(max(suits, 1), MOST_TRAINS)
    taken = {vehicle.id for vehicle in network.vehicles}
    numbers = (str(number) for number in count(101) if str(number) not in taken)
    added = [made_up(network, next(numbers), *_UNITS[index % len(_UNITS)]) for index in range(have, trains)]
    if trolley and not any(map(is_trolley, network.vehicles)):
        added.append(made_up(network, next(numbers) if "trolley" in taken else "trolley", 4.0, 2, 10.0))
    return replace(
        network,
        vehicles=(*network.vehicles, *added),
        beacons=(*network.beacons, *(_missing_beacons(network) if beacons else ())),
    )


def made_up(network: Network, name: str, length: float, axles: int, speed: float) -> Vehicle:
    rules = network.rules
    length = min(length, max(sum(track.length for track in network.tracks) / 5, 12.0))
    overhang = min(2.5, length / 4)
    # The file's figures describe the worst vehicle on the line, so a made-up one must not be worse.
    speed = min(speed, rules.top_speed or speed)
    if rules.unknown_margin is not None:
        overhang = min(overhang, rules.unknown_margin / 4)
        if rules.detection_delay:
            speed = max(min(speed, (rules.unknown_margin - overhang) / rules.detection_delay), 0.1)
    return Vehicle(name, length, axles, overhang, overhang, speed, min(speed, 5.0), 0.8, 0.9)


def _missing_beacons(network: Network) -> Iterator[Beacon]:
    taken = {beacon.id for beacon in network.beacons}
    names = (name for number in count(1) if (name := f"made-up-{number}") not in taken)
    laid: dict[str, list[float]] = {}
    for beacon in network.beacons:
        laid.setdefault(beacon.track, []).append(beacon.offset)
    graph = Graph(network)
    for track in network.tracks:
        parts = max(round(track.length / BEACON_SPACING), 1)
        for part in range(parts):
            offset = track.length * (part + 0.5) / parts
            if _entries_will_do(graph, graph.piece_at(track.id, offset, True).block):
                continue
            if all(abs(offset - other) > 2 * BEACON_SPACING for other in laid.get(track.id, ())):
                yield Beacon(next(names), track.id, offset)


def _entries_will_do(graph: Graph, block: str) -> bool:
    """Whether entering the block gives a fix, and a train is through it before it has drifted far."""
    length = sum(end - start for _, start, end in graph.track_of([block]))
    watched = all(graph.blocks[name].detection != "none" for name in (block, *graph.neighbours[block]))
    return watched and len(graph.neighbours[block]) > 1 and SECTION_LENGTHS[0] <= length <= SECTION_LENGTHS[1]
