"""What makes a network unusable. What only makes it doubtful is in `doubts`."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from twin.track.findings import Finding
from twin.track.network import Joint, Network, Vehicle

SLACK = 0.011  # files round to the centimetre


def errors(network: Network) -> Iterator[Finding]:
    if not network.tracks:
        yield Finding("No tracks", "tracks", "", "The network has no tracks.", "Add one, or import a file.")
    yield from _repeated_ids(network)
    yield from _ends(network)
    yield from _flanks(network)
    yield from _places(network)
    yield from _blocks(network)
    for vehicle in network.vehicles:
        for text in vehicle_problems(vehicle):
            yield Finding("Impossible vehicles", "vehicles", vehicle.id, text, "Correct the overhangs or the length.")


def vehicle_problems(vehicle: Vehicle) -> Iterator[str]:
    if vehicle.front_overhang + vehicle.rear_overhang > vehicle.length:
        yield f"Vehicle {vehicle.id}: its overhangs add up to more than its length."


def link_name(link: Joint) -> str:
    """A link has no id: it goes by its track ends."""
    return " – ".join(link)


def name_of(element: object) -> str:
    return link_name(element) if isinstance(element, tuple) else str(getattr(element, "id", element))


def without(network: Network, elements: set[tuple[str, str]]) -> Network:
    """The network less these elements, each given as its table and name."""
    kept = {
        table: tuple(element for element in getattr(network, table) if (table, name_of(element)) not in elements)
        for table in sorted({table for table, _ in elements})
    }
    return replace(network, **kept)


def _repeated_ids(network: Network) -> Iterator[Finding]:
    kind, mend = "Ids used twice", "Give each its own id."
    for table in ("tracks", "switches", "blocks", "beacons", "signals", "stations", "yard_sensors", "vehicles"):
        for name, times in Counter(element.id for element in getattr(network, table)).items():
            if times > 1:
                yield Finding(kind, table, name, f"The id {name} is used {times} times in `{table}`.", mend)
    for station in network.stations:
        for name, times in Counter(platform.id for platform in station.platforms).items():
            if times > 1:
                text = f"Station {station.id} has {times} platforms called {name}."
                yield Finding(kind, "stations", station.id, text, mend)


def _ends(network: Network) -> Iterator[Finding]:
    users: dict[str, list[tuple[str, str, str]]] = defaultdict(list)  # end: table, id, and in words
    for link in network.links:
        for end in link:
            users[end].append(("links", link_name(link), f"the link {link_name(link)}"))
    for end in dict.fromkeys(network.buffer_stops):
        users[end].append(("buffer_stops", end, "a buffer stop"))
    for switch in network.switches:
        about = ("Impossible switches", "switches", switch.id)
        if not switch.positions:
            yield Finding(*about, f"Switch {switch.id} has no positions.", "Say which track ends it joins.")
        for position, joints in switch.positions.items():
            ends = [end for joint in joints for end in joint]
            if len(set(ends)) < len(ends):
                text = f"Switch {switch.id} uses one track end twice in position {position}."
                yield Finding(*about, text, "Give each leg a position of its own.")
        for end in dict.fromkeys(end for joints in switch.positions.values() for joint in joints for end in joint):
            users[end].append(("switches", switch.id, f"switch {switch.id}"))
    lengths = {track.id: track.length for track in network.tracks}
    for end, used_by in users.items():
        track, _, side = end.rpartition(":")
        table, name, user = used_by[0]
        if side not in ("start", "end"):
            text = f"{end!r} in {user} is not a track end."
            yield Finding("Unknown track ends", table, name, text, "Write it as TRACK:start or TRACK:end.")
        elif track not in lengths:
            text = f"There is no track {track}, which {user} names."
            yield Finding("Unknown track ends", table, name, text, "Add the track, or correct the name.")
        elif len(used_by) > 1:
            text = f"Track end {end} is used more than once: by {' and by '.join(words for *_, words in used_by)}."
            mend = "Keep one of them. Where three tracks meet, one switch must join them all."
            place = (track, lengths[track] if side == "end" else 0.0)
            yield Finding("Track ends used twice", table, name, text, mend, place)


def _flanks(network: Network) -> Iterator[Finding]:
    switches = {switch.id: switch for switch in network.switches}
    for switch in network.switches:
        about = ("Flank rules that name nothing", "switches", switch.id)
        for position, needs in switch.flank.items():
            if position not in switch.positions:
                text = f"Switch {switch.id} has a flank rule for {position}, which is not one of its positions."
                yield Finding(*about, text, f"Use one of: {', '.join(switch.positions)}.")
            for other, required in needs.items():
                if other not in switches:
                    text = f"A flank rule of switch {switch.id} names switch {other}, which does not exist."
                    yield Finding(*about, text, "Correct the name, or remove the rule.")
                elif required not in switches[other].positions:
                    text = f"A flank rule of switch {switch.id} needs {other} in {required}, which it does not have."
                    yield Finding(*about, text, f"Use one of: {', '.join(switches[other].positions)}.")


def _places(network: Network) -> Iterator[Finding]:
    lengths = {track.id: track.length for track in network.tracks}
    places = [
        (table, point.id, f"{noun} {point.id}", point.track, point.offset, point.offset)
        for table, noun in (("beacons", "Beacon"), ("signals", "Signal"), ("yard_sensors", "Yard sensor"))
        for point in getattr(network, table)
    ]
    places += [("blocks", b.id, f"Block {b.id}", s.track, s.start, s.end) for b in network.blocks for s in b.spans]
    places += [("tracks", t.id, "A mileage break", t.id, at, at) for t in network.tracks for at, _, _ in t.km_breaks]
    for s in network.stations:
        places += [
            ("stations", s.id, f"Platform {p.id} of station {s.id}", p.track, p.start, p.end) for p in s.platforms
        ]
        if spot := s.location:
            places.append(("stations", s.id, f"Station {s.id}", spot.track, spot.offset, spot.offset))
    for table, name, what, track, start, end in places:
        about = ("Off the track", table, name)
        if track not in lengths:
            text = f"{what} is on track {track}, which does not exist."
            yield Finding(*about, text, "Add the track, or correct the name.")
        elif start > end:
            text = f"{what} runs from {start:g} to {end:g} on track {track}; `from` must not exceed `to`."
            yield Finding(*about, text, "Swap them.", (track, end))
        elif end > lengths[track] + SLACK:
            text = f"{what} is at {end:g} m on track {track}, which is {lengths[track]:g} m long."
            mend = "Correct the offset or the track's length, or put it on the next track."
            yield Finding(*about, text, mend, (track, lengths[track]))


def _blocks(network: Network) -> Iterator[Finding]:
    on_track: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for block in network.blocks:
        spans = [span for span in block.spans if span.end > span.start]
        if not spans:
            text = f"Block {block.id} covers no track."
            yield Finding("Empty blocks", "blocks", block.id, text, "Give it a span, or remove it.")
        for span in spans:
            on_track[span.track].append((span.start, span.end, block.id))
    for track, stretches in on_track.items():
        reached, one = 0.0, ""
        for start, end, other in sorted(stretches):
            if start < reached - SLACK:
                text = f"Blocks {one} and {other} overlap on track {track}, from {start:g} to {min(reached, end):g} m."
                mend = f"End {one} at {start:g} m" + (f", or start {other} at {reached:g} m." if end > reached else ".")
                yield Finding("Overlapping blocks", "blocks", one, text, mend, (track, start))
            if end > reached:
                reached, one = end, other
