"""What makes a network unusable. What only makes it doubtful is in `doubts`."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import reduce

from msgspec.structs import replace

from twin.kernel.texts import say
from twin.track.findings import Finding
from twin.track.network import Beacon, Joint, Network, Signal, Vehicle, YardSensor

SLACK = 0.011  # files round to the centimetre


def errors(network: Network) -> Iterator[Finding]:
    if not network.tracks:
        yield Finding(
            say("No tracks"), "tracks", "", say("The network has no tracks."), say("Add one, or import a file.")
        )
    yield from _repeated_ids(network)
    yield from _ends(network)
    yield from _flanks(network)
    yield from _places(network)
    yield from _blocks(network)
    for vehicle in network.vehicles:
        for text in vehicle_problems(vehicle):
            yield Finding(
                say("Impossible vehicles"), "vehicles", vehicle.id, text, say("Correct the overhangs or the length.")
            )


def vehicle_problems(vehicle: Vehicle) -> Iterator[str]:
    if vehicle.front_overhang + vehicle.rear_overhang > vehicle.length:
        yield say("Vehicle {vehicle}: its overhangs add up to more than its length.", vehicle=vehicle.id)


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
    kind, mend = say("Ids used twice"), say("Give each its own id.")
    for table in ("tracks", "switches", "blocks", "beacons", "signals", "stations", "yard_sensors", "vehicles"):
        for name, times in Counter(element.id for element in getattr(network, table)).items():
            if times > 1:
                yield Finding(
                    kind,
                    table,
                    name,
                    say("The id {name} is used {n} times in `{table}`.", name=name, n=times, table=table),
                    mend,
                )
    for station in network.stations:
        for name, times in Counter(platform.id for platform in station.platforms).items():
            if times > 1:
                text = say("Station {station} has {n} platforms called {name}.", station=station.id, n=times, name=name)
                yield Finding(kind, "stations", station.id, text, mend)


def _ends(network: Network) -> Iterator[Finding]:
    users: dict[str, list[tuple[str, str, str]]] = defaultdict(list)  # end: table, id, and in words
    for link in network.links:
        for end in link:
            users[end].append(("links", link_name(link), say("the link {name}", name=link_name(link))))
    for end in dict.fromkeys(network.buffer_stops):
        users[end].append(("buffer_stops", end, say("a buffer stop")))
    for switch in network.switches:
        about = (say("Impossible switches"), "switches", switch.id)
        if not switch.positions:
            yield Finding(
                *about,
                say("Switch {switch} has no positions.", switch=switch.id),
                say("Say which track ends it joins."),
            )
        for position, joints in switch.positions.items():
            ends = [end for joint in joints for end in joint]
            if len(set(ends)) < len(ends):
                text = say(
                    "Switch {switch} uses one track end twice in position {position}.",
                    switch=switch.id,
                    position=position,
                )
                yield Finding(*about, text, say("Give each leg a position of its own."))
        for end in dict.fromkeys(end for joints in switch.positions.values() for joint in joints for end in joint):
            users[end].append(("switches", switch.id, say("switch {name}", name=switch.id)))
    lengths = {track.id: track.length for track in network.tracks}
    for end, used_by in users.items():
        track, _, side = end.rpartition(":")
        table, name, user = used_by[0]
        if side not in ("start", "end"):
            text = say("{end!r} in {user} is not a track end.", end=end, user=user)
            yield Finding(say("Unknown track ends"), table, name, text, say("Write it as TRACK:start or TRACK:end."))
        elif track not in lengths:
            text = say("There is no track {track}, which {user} names.", track=track, user=user)
            yield Finding(say("Unknown track ends"), table, name, text, say("Add the track, or correct the name."))
        elif len(used_by) > 1:
            others = reduce(
                lambda one, other: say("{one} and by {other}", one=one, other=other),
                (words for *_, words in used_by[1:]),
            )
            text = say(
                "Track end {end} is used more than once: by {one} and by {others}.", end=end, one=user, others=others
            )
            mend = say("Keep one of them. Where three tracks meet, one switch must join them all.")
            place = (track, lengths[track] if side == "end" else 0.0)
            yield Finding(say("Track ends used twice"), table, name, text, mend, place)


def _flanks(network: Network) -> Iterator[Finding]:
    switches = {switch.id: switch for switch in network.switches}
    for switch in network.switches:
        about = (say("Flank rules that name nothing"), "switches", switch.id)
        for position, needs in switch.flank.items():
            if position not in switch.positions:
                text = say(
                    "Switch {switch} has a flank rule for {position}, which is not one of its positions.",
                    switch=switch.id,
                    position=position,
                )
                yield Finding(*about, text, say("Use one of: {names}.", names=", ".join(switch.positions)))
            for other, required in needs.items():
                if other not in switches:
                    text = say(
                        "A flank rule of switch {switch} names switch {other}, which does not exist.",
                        switch=switch.id,
                        other=other,
                    )
                    yield Finding(*about, text, say("Correct the name, or remove the rule."))
                elif required not in switches[other].positions:
                    text = say(
                        "A flank rule of switch {switch} needs {other} in {position}, which it does not have.",
                        switch=switch.id,
                        other=other,
                        position=required,
                    )
                    yield Finding(*about, text, say("Use one of: {names}.", names=", ".join(switches[other].positions)))


def _places(network: Network) -> Iterator[Finding]:
    lengths = {track.id: track.length for track in network.tracks}
    points: list[tuple[str, Beacon | Signal | YardSensor, str]] = [
        *(("beacons", it, say("Beacon {name}", name=it.id)) for it in network.beacons),
        *(("signals", it, say("Signal {name}", name=it.id)) for it in network.signals),
        *(("yard_sensors", it, say("Yard sensor {name}", name=it.id)) for it in network.yard_sensors),
    ]
    places = [(table, point.id, what, point.track, point.offset, point.offset) for table, point, what in points]
    places += [
        ("blocks", b.id, say("Block {name}", name=b.id), s.track, s.start, s.end)
        for b in network.blocks
        for s in b.spans
    ]
    places += [
        ("tracks", t.id, say("A mileage break"), t.id, at, at) for t in network.tracks for at, _, _ in t.km_breaks
    ]
    for s in network.stations:
        places += [
            (
                "stations",
                s.id,
                say("Platform {name} of station {station}", name=p.id, station=s.id),
                p.track,
                p.start,
                p.end,
            )
            for p in s.platforms
        ]
        if spot := s.location:
            places.append(("stations", s.id, say("Station {name}", name=s.id), spot.track, spot.offset, spot.offset))
    for table, name, what, track, start, end in places:
        about = (say("Off the track"), table, name)
        if track not in lengths:
            text = say("{what} is on track {track}, which does not exist.", what=what, track=track)
            yield Finding(*about, text, say("Add the track, or correct the name."))
        elif start > end:
            text = say(
                "{what} runs from {start:g} to {end:g} on track {track}; `from` must not exceed `to`.",
                what=what,
                start=start,
                end=end,
                track=track,
            )
            yield Finding(*about, text, say("Swap them."), (track, end))
        elif end > lengths[track] + SLACK:
            text = say(
                "{what} is at {offset:g} m on track {track}, which is {length:g} m long.",
                what=what,
                offset=end,
                track=track,
                length=lengths[track],
            )
            mend = say("Correct the offset or the track's length, or put it on the next track.")
            yield Finding(*about, text, mend, (track, lengths[track]))


def _blocks(network: Network) -> Iterator[Finding]:
    on_track: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    for block in network.blocks:
        spans = [span for span in block.spans if span.end > span.start]
        if not spans:
            text = say("Block {block} covers no track.", block=block.id)
            yield Finding(say("Empty blocks"), "blocks", block.id, text, say("Give it a span, or remove it."))
        for span in spans:
            on_track[span.track].append((span.start, span.end, block.id))
    for track, stretches in on_track.items():
        reached, one = 0.0, ""
        for start, end, other in sorted(stretches):
            if start < reached - SLACK:
                text = say(
                    "Blocks {one} and {other} overlap on track {track}, from {start:g} to {end:g} m.",
                    one=one,
                    other=other,
                    track=track,
                    start=start,
                    end=min(reached, end),
                )
                if end > reached:
                    mend = say(
                        "End {one} at {start:g} m, or start {other} at {end:g} m.",
                        one=one,
                        start=start,
                        other=other,
                        end=reached,
                    )
                else:
                    mend = say("End {one} at {start:g} m.", one=one, start=start)
                yield Finding(say("Overlapping blocks"), "blocks", one, text, mend, (track, start))
            if end > reached:
                reached, one = end, other
