"""Links, switches and crossings from railML's connections.

A switch or crossing is a node of no length with ports. Each port is wired to a track end or to another
node's port, and only when all the wiring is known are the nodes turned into switches.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from ops.importers.findings import Notes
from ops.importers.names import Names
from ops.importers.railml2.tracks import CONNECTOR, SourceTrack, choose_ids
from ops.importers.xml_tree import Element
from twin.kernel.texts import chained, say
from twin.track.network import Joint, Switch, Track, TrackEnd

Port = tuple["Node", int] | TrackEnd
BELOW, ABOVE = -1, -2  # the ports on the node's own track; a branch's port is its index


@dataclass(eq=False)
class Node:
    element: Element
    offset: float
    branches: list[Element]
    id: str = ""


def read_nodes(track: SourceTrack) -> list[Node]:
    nodes = []
    for element in track.element.all("trackTopology/connections/*"):
        if element.tag in ("switch", "crossing"):
            if (offset := track.offset(element)) is None:
                raise element.error(
                    say(
                        "{element} is at pos {pos}, beyond the ends of track {track}",
                        element=element.name,
                        pos=element.get("pos"),
                        track=track.id,
                    )
                )
            nodes.append(Node(element, offset, element.all("connection")))
    # Where two are at one place, the trailing one comes first, so that every way through them exists.
    return sorted(nodes, key=lambda n: (n.offset, all(b.get("orientation") != "incoming" for b in n.branches)))


@dataclass
class Wiring:
    """Which port or track end meets which."""

    notes: Notes
    wires: dict[Port, Port] = field(default_factory=dict)
    buffers: list[Port] = field(default_factory=list)
    connections: list[tuple[Element, Port]] = field(default_factory=list)

    def join(self, one: Port, other: Port) -> None:
        self.wires[one], self.wires[other] = other, one

    def lay(self, track: SourceTrack, nodes: list[Node]) -> None:
        row: list[tuple[float, int, Port, Port]] = [(n.offset, 0, (n, BELOW), (n, ABOVE)) for n in nodes]
        row += [(piece.start, 1, f"{piece.id}:start", f"{piece.id}:end") for piece in track.pieces]
        row.sort(key=lambda item: item[:2])
        for index in range(1, len(row)):
            self.join(row[index - 1][3], row[index][2])
        for end, port in ((track.begin, row[0][2]), (track.end, row[-1][3])):
            if connections := end.all("connection"):
                self.connections += [(connection, port) for connection in connections]
            elif end.first("bufferStop"):
                self.buffers.append(port)
            elif end.first("macroscopicNode"):
                self.notes.add(
                    say("Track ends at a macroscopic node, whose layout is not given, are borders"), str(end)
                )
            elif not end.first("openEnd"):
                self.notes.add(say("Track ends with no connection, buffer stop or open end are borders"), str(end))
        self.connections += [(branch, (n, index)) for n in nodes for index, branch in enumerate(n.branches)]

    def connect(self) -> None:
        by_id = defaultdict(list)
        for connection, port in self.connections:
            by_id[connection.get("id")].append((connection, port))
        pairs = []
        for connection, port in self.connections:
            targets = [t for t in by_id[connection.get("ref")] if t[1] != port] if connection.get("ref") else []
            mutual = [t for t in targets if t[0].get("ref") == connection.get("id")]
            if len(mutual or targets) > 1:
                lines = chained(str(target.line) for target, _ in targets)
                raise connection.error(
                    say(
                        "{element} refers to {name}, an id used on lines {lines}",
                        element=connection.name,
                        name=connection.get("ref"),
                        lines=lines,
                    )
                )
            pairs.append((not mutual, connection, port, (mutual or targets)[0][1] if targets else None))
        # Two connections that name each other are believed before one that is not named back.
        for one_sided, connection, port, other in sorted(pairs, key=lambda pair: (pair[0], pair[3] is None)):
            if other is not None and port not in self.wires and other not in self.wires:
                self.join(port, other)
                if one_sided:
                    self.notes.add(say("Connections that are not named back were joined all the same"), str(connection))
            elif port not in self.wires:
                self.notes.add(say("Connections that lead to nothing, or to a taken end, are borders"), str(connection))
            elif other is not None and self.wires[port] != other:
                self.notes.add(say("Left out, because that end is already joined to another"), str(connection))


class Topology:
    def __init__(self, nodes: dict[SourceTrack, list[Node]], track_names: Names, notes: Notes) -> None:
        self.links: list[Joint] = []
        self.switches: list[Switch] = []
        self.crossings: list[list[TrackEnd]] = []
        self.connectors: list[Track] = []
        self._names, self._notes = track_names, notes
        self._wiring = wiring = Wiring(notes)
        for track, on_track in nodes.items():
            wiring.lay(track, on_track)
        wiring.connect()
        self.links += [(a, b) for a, b in wiring.wires.items() if isinstance(a, str) and isinstance(b, str) and a < b]
        self.buffer_stops = [port for port in wiring.buffers if isinstance(port, str)]

        every = [node for on_track in nodes.values() for node in on_track]
        for node, name in zip(every, choose_ids([node.element for node in every]), strict=True):
            node.id = name
        self._done: set[Node] = set()
        for node in every:
            if node in self._done:
                continue
            if not node.branches:
                notes.add(say("Switches and crossings with no connection are plain track"), str(node.element))
                self._make(node, {"normal": ((node, BELOW), (node, ABOVE))}, plain=True)
            elif node.element.tag == "switch":
                self._switch(node)
            else:
                self._crossing(node)

    def _switch(self, node: Node) -> None:
        ways: list[tuple[str, Port, Port]] = []
        for index, branch in enumerate(node.branches):
            toe = BELOW if self._is_outgoing(node, index) else ABOVE
            ways.append((branch.get("course"), (node, toe), (node, index)))
            if branch.flag("passable") is False:
                self._notes.add(say("Branches marked as not passable are kept, as the rails are there"), str(branch))
        # A switch at the end of a track may list both its legs, and then the track itself does not go on.
        heel = (node, ABOVE if ways[0][1] == (node, BELOW) else BELOW)
        goes_on = heel in self._wiring.wires or heel in self._wiring.buffers
        if goes_on or len(ways) == 1 or any(toe == heel for _, toe, _ in ways):
            unsaid = "" if any(course == "straight" for course, _, _ in ways) else "straight"
            ways.insert(0, (node.element.get("trackContinueCourse", unsaid), ways[0][1], heel))
        lying = node.element.get("normalPosition", "straight")
        courses = [course for course, _, _ in ways]
        normal = next((courses.index(course) for course in (lying, "straight") if courses.count(course) == 1), 0)
        ways.insert(0, ways.pop(normal))
        names = Names()
        positions = {names.claim("normal"): ways[0][1:]}
        for course, toe_port, leg in ways[1:]:
            named = len(ways) > 2 and course in ("left", "right", "straight")
            positions[names.claim(course if named else "reverse")] = (toe_port, leg)
        self._make(node, positions)

    def _is_outgoing(self, node: Node, index: int) -> bool:
        branch = node.branches[index]
        if branch.get("orientation") in ("incoming", "outgoing"):
            return branch.get("orientation") == "outgoing"
        self._notes.add(say("No orientation is given, so it was guessed from the branch's own direction"), str(branch))
        other = self._wiring.wires.get((node, index))
        return not (isinstance(other, str) and other.endswith(":end"))

    def _crossing(self, node: Node) -> None:
        if len(node.branches) > 2:
            raise node.element.error(
                say(
                    "{element} has {n} connections; the other track can have only two",
                    element=node.element.name,
                    n=len(node.branches),
                )
            )
        kind = node.element.get("type")
        slip = kind in ("simpleSwitchCrossing", "doubleSwitchCrossing")
        if not slip and kind != "simpleCrossing":
            self._notes.add(say("Crossings of no known type are plain crossings"), str(node.element))
        # The other track comes in from the side of the lower positions and goes out towards the higher.
        senses = [branch.get("orientation") for branch in node.branches]
        way_in = 1 if senses[0] == "outgoing" or senses[1:] == ["incoming"] else 0
        if slip and (len(set(senses)) < len(senses) or not {"incoming", "outgoing"} & set(senses)):
            self._notes.add(
                say("The sides of a slip were guessed from the order of its connections"), str(node.element)
            )
        ports: list[Port] = [(node, 0), (node, 1)]
        other = self._wiring.wires.get((node, 0))
        if isinstance(other, tuple) and self._is_same_crossing(node, *other):
            twin, index = other
            self._done.add(twin)
            opposed = twin.branches[index].get("orientation") == senses[0]
            incoming, outgoing = ((twin, ABOVE), (twin, BELOW)) if opposed else ((twin, BELOW), (twin, ABOVE))
            ports[way_in], ports[1 - way_in] = incoming, outgoing
        positions: dict[str, tuple[Port, Port]] = {
            "normal": ((node, BELOW), (node, ABOVE)),
            "across": (ports[way_in], ports[1 - way_in]),
        }
        if slip:
            curves = {"leaving": (1 - way_in, BELOW), "joining": (way_in, ABOVE)}
            passable = {index: branch.flag("passable") for index, branch in enumerate(node.branches)}
            if kind == "simpleSwitchCrossing":
                rank = {name: {True: 2, None: 1, False: 0}[passable.get(index)] for name, (index, _) in curves.items()}
                curves = {name: curve for name, curve in curves.items() if rank[name] == max(rank.values())}
                if len(curves) == 2:
                    self._notes.add(
                        say("Single slips whose side `passable` does not tell have both"), str(node.element)
                    )
            positions |= {name: ((node, side), ports[index]) for name, (index, side) in curves.items()}
            if kind == "doubleSwitchCrossing" and node.element.get("trackContinueCourse") in ("left", "right"):
                # The track that holds the slip takes one of its curves, so the straight ways are the other two.
                ways = [positions[name] for name in ("leaving", "joining", "normal", "across")]
                positions = dict(zip(positions, ways, strict=True))
        ends = self._make(node, positions, plain=not slip)
        if not slip:
            self.crossings.append(ends)

    def _is_same_crossing(self, node: Node, other: Node, index: int) -> bool:
        """Some files let both tracks run through, each with a crossing element that refers only to the other."""
        if other is node or other.element.tag != "crossing" or index < 0:
            return False
        partners = [self._wiring.wires.get((n, i)) for n in (node, other) for i in range(len(n.branches))]
        return all(isinstance(port, tuple) and port[0] in (node, other) for port in partners)

    def _make(self, node: Node, positions: dict[str, tuple[Port, Port]], plain: bool = False) -> list[TrackEnd]:
        joints = {name: (self._end(node, one), self._end(node, other)) for name, (one, other) in positions.items()}
        if plain:
            self.links += joints.values()
        else:
            self.switches.append(Switch(node.id, {name: (joint,) for name, joint in joints.items()}))
        return [end for joint in joints.values() for end in joint]

    def _end(self, node: Node, port: Port) -> TrackEnd:
        """The track end at a port. Where another node or nothing is there, a short track is put in."""
        other = self._wiring.wires.get(port)
        if isinstance(other, str):
            return other
        track = Track(self._names.claim(f"{node.id}-leg"), CONNECTOR)
        self.connectors.append(track)
        self._notes.add(
            say("Tracks of {metres:g} m were added where a switch or crossing meets no track", metres=CONNECTOR),
            track.id,
        )
        self._wiring.join(port, f"{track.id}:start")
        if other:
            self._wiring.join(other, f"{track.id}:end")
        elif port in self._wiring.buffers:
            self.buffer_stops.append(f"{track.id}:end")
        return f"{track.id}:start"
