"""What makes a network unusable, and what makes it doubtful. Each finding is a sentence naming the element."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from twin.track.network import Network, Vehicle

SLACK = 0.011  # files round to the centimetre


def problems(network: Network) -> Iterator[str]:
    if not network.tracks:
        yield "The network has no tracks."
    yield from _repeated_ids(network)
    yield from _ends(network)
    yield from _flanks(network)
    yield from _places(network)
    yield from _blocks(network)
    for vehicle in network.vehicles:
        yield from vehicle_problems(vehicle)


def warnings(network: Network) -> Iterator[str]:
    margin = network.rules.unknown_margin
    for vehicle in network.vehicles:
        needed = vehicle.front_overhang + vehicle.max_speed * network.rules.detection_delay
        if margin is not None and margin < needed - SLACK:
            yield f"`unknown_margin` is {margin:g} m, but vehicle {vehicle.id} needs {needed:g} m when it is silent."


def vehicle_problems(vehicle: Vehicle) -> Iterator[str]:
    if vehicle.front_overhang + vehicle.rear_overhang > vehicle.length:
        yield f"Vehicle {vehicle.id}: its overhangs add up to more than its length."


def _repeated_ids(network: Network) -> Iterator[str]:
    for kind in ("tracks", "switches", "blocks", "beacons", "signals", "stations", "yard_sensors", "vehicles"):
        for name, times in Counter(element.id for element in getattr(network, kind)).items():
            if times > 1:
                yield f"The id {name} is used {times} times in `{kind}`."
    for station in network.stations:
        for name, times in Counter(platform.id for platform in station.platforms).items():
            if times > 1:
                yield f"Station {station.id} has {times} platforms called {name}."


def _ends(network: Network) -> Iterator[str]:
    users: dict[str, list[str]] = defaultdict(list)
    for one, other in network.links:
        for end in (one, other):
            users[end].append(f"the link {one} – {other}")
    for end in dict.fromkeys(network.buffer_stops):
        users[end].append("a buffer stop")
    for switch in network.switches:
        if not switch.positions:
            yield f"Switch {switch.id} has no positions."
        for position, joints in switch.positions.items():
            ends = [end for joint in joints for end in joint]
            if len(set(ends)) < len(ends):
                yield f"Switch {switch.id} uses one track end twice in position {position}."
        for end in dict.fromkeys(end for joints in switch.positions.values() for joint in joints for end in joint):
            users[end].append(f"switch {switch.id}")
    tracks = {track.id for track in network.tracks}
    for end, used_by in users.items():
        track, _, side = end.rpartition(":")
        if side not in ("start", "end"):
            yield f"{end!r} in {used_by[0]} is not a track end; write it as TRACK:start or TRACK:end."
        elif track not in tracks:
            yield f"There is no track {track}, which {used_by[0]} names."
        elif len(used_by) > 1:
            yield f"Track end {end} is used more than once: by {' and by '.join(used_by)}."


def _flanks(network: Network) -> Iterator[str]:
    switches = {switch.id: switch for switch in network.switches}
    for switch in network.switches:
        for position, needs in switch.flank.items():
            if position not in switch.positions:
                yield f"Switch {switch.id} has a flank rule for {position}, which is not one of its positions."
            for other, required in needs.items():
                if other not in switches:
                    yield f"A flank rule of switch {switch.id} names switch {other}, which does not exist."
                elif required not in switches[other].positions:
                    yield f"A flank rule of switch {switch.id} needs {other} in {required}, which it does not have."


def _places(network: Network) -> Iterator[str]:
    lengths = {track.id: track.length for track in network.tracks}
    places = [(f"Beacon {b.id}", b.track, b.offset, b.offset) for b in network.beacons]
    places += [(f"Signal {s.id}", s.track, s.offset, s.offset) for s in network.signals]
    places += [(f"Yard sensor {s.id}", s.track, s.offset, s.offset) for s in network.yard_sensors]
    places += [(f"Block {b.id}", s.track, s.start, s.end) for b in network.blocks for s in b.spans]
    places += [("A mileage break", t.id, at, at) for t in network.tracks for at, _, _ in t.km_breaks]
    for station in network.stations:
        places += [(f"Platform {p.id} of station {station.id}", p.track, p.start, p.end) for p in station.platforms]
        if spot := station.location:
            places.append((f"Station {station.id}", spot.track, spot.offset, spot.offset))
    for what, track, start, end in places:
        if track not in lengths:
            yield f"{what} is on track {track}, which does not exist."
        elif start > end:
            yield f"{what} runs from {start:g} to {end:g} on track {track}; `from` must not exceed `to`."
        elif end > lengths[track] + SLACK:
            yield f"{what} is at {end:g} m on track {track}, which is {lengths[track]:g} m long."


def _blocks(network: Network) -> Iterator[str]:
    on_track: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for block in network.blocks:
        spans = [span for span in block.spans if span.end > span.start]
        if not spans:
            yield f"Block {block.id} covers no track."
        for span in spans:
            on_track[span.track].append((span.start, span.end, block.id))
    for track, stretches in on_track.items():
        for (_, end, one), (start, far, other) in pairwise(sorted(stretches)):
            if start < end - SLACK:
                yield f"Blocks {one} and {other} overlap on track {track}, from {start:g} to {min(end, far):g} m."
