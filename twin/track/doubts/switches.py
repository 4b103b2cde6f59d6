"""Doubts about switches: their clearance, their flank rules and their positions."""

from collections.abc import Iterator

from twin.kernel.holds import lying
from twin.kernel.texts import chained, say
from twin.track.findings import Finding
from twin.track.graph import Graph, Way, leaving_by
from twin.track.walk import walk

CLEARANCE = 25.0  # metres; even the legs of a sharp 1 in 7 switch are not 3.5 m apart any sooner
_TRACKS_FOLLOWED = 50


def fouled(graph: Graph) -> Iterator[Finding]:
    """A vehicle just beyond the switch's block must be clear of one that passes on the other leg."""
    told = set()
    for ways in graph.ways.values():
        if len(ways) < 2 or (switch := ways[0].switch) is None or switch in told:
            continue
        own = graph.first_piece(ways[0]).block
        for way in ways:
            if found := _boundary_near(graph, way, own):
                told.add(switch)
                block, distance, place = found
                text = say(
                    "Block {block} begins {metres:.3g} m from switch {switch}, on {track}: a vehicle in it can foul "
                    "the other leg while {own} is vacant.",
                    block=block,
                    metres=distance,
                    switch=switch,
                    track=place[0],
                    own=own,
                )
                mend = say(
                    "Put both legs in one block as far as the clearance point, at least {metres:g} m out.",
                    metres=CLEARANCE,
                )
                yield Finding(say("Block boundaries that foul a switch"), "blocks", own, text, mend, place)
                break


def _boundary_near(graph: Graph, leg: Way, own: str) -> tuple[str, float, tuple[str, float]] | None:
    start = (leg.track, graph.first_piece(leg).edge(not leg.up), leg.up)
    gone = 0.0
    for track, low, high in walk(graph, [start], CLEARANCE).stretches:
        if (block := graph.block_at(track, (low + high) / 2)) != own:
            return block, min(gone, CLEARANCE), (track, low if track != leg.track or leg.up else high)
        gone += high - low
    return None


def flanks(graph: Graph) -> Iterator[Finding]:
    stops = {(signal.track, signal.direction == "up") for signal in graph.network.signals}
    for switch in graph.network.switches:
        for position, needs in switch.flank.items():
            ends = [leaving_by(end) for joint in switch.positions[position] for end in joint]
            forced: dict[str, tuple[str, ...]] = {switch.id: (position,)}
            if len(ends) == 2:  # with two ways through, a train need not take the one in question
                for track, up in ends:
                    forced = dict(_forced(graph, track, not up, stops)) | forced
            for other, required in needs.items():
                if required not in forced.get(other, (required,)):
                    text = say(
                        "The flank rule of switch {switch} in {position} needs {other} in {required}, but a train that "
                        "passes that way needs {other} in {positions}.",
                        switch=switch.id,
                        position=position,
                        other=other,
                        required=required,
                        positions=chained(map(lying, forced[other]), "or"),
                    )
                    mend = say("Name the switch and position that turn other vehicles away, or remove the rule.")
                    place = (ends[0][0], graph.tracks[ends[0][0]].length * ends[0][1]) if ends else None
                    yield Finding(say("Flank rules that cannot be met"), "switches", switch.id, text, mend, place)


def _forced(graph: Graph, track: str, up: bool, stops: set[tuple[str, bool]]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The switches that a train must pass before it has a choice or a signal, and how they must lie."""
    for _ in range(_TRACKS_FOLLOWED):
        ways = graph.ways[track, up]
        if (track, up) in stops or len(ways) != 1:
            return
        track, up, switch, positions = ways[0]
        if switch:
            yield switch, positions


def twin_positions(graph: Graph) -> Iterator[Finding]:
    for switch in graph.network.switches:
        first: dict[frozenset[frozenset[str]], str] = {}
        for position, joints in switch.positions.items():
            if (other := first.setdefault(frozenset(map(frozenset, joints)), position)) != position:
                text = say(
                    "Switch {switch} joins the same tracks in {one} and in {other}.",
                    switch=switch.id,
                    one=other,
                    other=position,
                )
                yield Finding(
                    say("Switches that change nothing"), "switches", switch.id, text, say("Correct one of them.")
                )
