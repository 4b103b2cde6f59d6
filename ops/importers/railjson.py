"""OSRD's RailJSON."""

from collections import defaultdict
from collections.abc import Sequence

import msgspec

from ops.importers import railjson_schema as schema
from ops.importers.blocks import Limit
from ops.importers.coordinates import Point, ground_length
from ops.importers.draft import Draft
from ops.importers.findings import TrackFileError, Warn
from ops.importers.milestones import spread_kilometres
from ops.importers.names import Names, readable
from ops.importers.source import Source
from ops.importers.speeds import Zone
from twin.kernel.texts import say
from twin.track.kilometres import parse_km
from twin.track.network import Joint, Location, Network, Signal, Station, Switch, Track

_STRAIGHT_ON = [("A1", "B1"), ("A2", "B2")]
_BUILT_IN = {
    "link": [("A", "B")],
    "point_switch": [("A", "B1"), ("A", "B2")],
    "crossing": _STRAIGHT_ON,
    "single_slip_switch": [*_STRAIGHT_ON, ("A1", "B2")],
    "double_slip_switch": [*_STRAIGHT_ON, ("A1", "B2"), ("A2", "B1")],
}
_OVERSHOOT = 1.0


def read_railjson(source: Source, warn: Warn) -> Network:
    try:
        infrastructure = msgspec.convert(source.json, schema.Infrastructure, strict=False)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise TrackFileError(say("not valid RailJSON: {problem}.", problem=str(error)[:300])) from None
    if not infrastructure.track_sections:
        raise TrackFileError(say("this RailJSON file has no track sections."))
    draft = _Reader(infrastructure).draft
    read = schema.Infrastructure.__struct_encode_fields__
    unread = [
        f"{len(v)} {key}" for key, v in (source.json or {}).items() if key not in read and v and isinstance(v, list)
    ]
    if unread:
        draft.notes.add(say("Left out, because the network file has no place for them"), *unread)
    return draft.finish(source, warn)


def _ids(elements: Sequence[schema.Extended], letter: str) -> list[str]:
    return Names().choose([(e.extra("label"), readable(e.id, f"{letter}{n}")) for n, e in enumerate(elements, 1)])


class _Reader:
    def __init__(self, infrastructure: schema.Infrastructure) -> None:
        self.file, self.draft = infrastructure, Draft()
        self.notes = self.draft.notes
        self.tracks: dict[str, Track] = {}  # by the file's id
        self.marks: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self.taken: set[str] = set()
        self._tracks()
        self._nodes()
        self._equipment()
        self._stations()
        self._speeds()
        spread_kilometres(self.draft, self.marks)

    def _tracks(self) -> None:
        names = Names()
        for section, name in zip(self.file.track_sections, _ids(self.file.track_sections, "T"), strict=True):
            if section.id in self.tracks:
                self.notes.add(say("Track sections left out, because an earlier one has their id"), section.id)
                continue
            line = section.extra("line_code") or section.extra("line_name")
            length = max(round(section.length, 3), 0.001)
            track = Track(names.claim(name), length, section.extra("track_name"), line[:100] or None)
            track = msgspec.structs.replace(track, geometry=self._geometry(section, track))
            self.tracks[section.id] = self.draft.tracks[track.id] = track

    def _geometry(self, section: schema.TrackSection, track: Track) -> tuple[Point, ...]:
        points = tuple((point[0], point[1]) for point in section.geo.coordinates) if section.geo else ()
        ground = ground_length([(0.0, point) for point in points])
        if points and not 0 < ground <= 5 * track.length + 1000:
            self.notes.add(say("Coordinates left out, because they are nothing like the track's length"), track.id)
            return ()
        if points and abs(ground - track.length) > 0.05 * track.length + 5:
            self.notes.add(
                say("Coordinates disagree with `length`, which was believed; GNSS will be off here"), track.id
            )
        return points

    def _nodes(self) -> None:
        file = self.file
        own = {
            kind.id: kind for kind in file.switch_types + file.extended_switch_types + file.extended_track_node_types
        }
        nodes = file.switches + file.track_nodes
        nodes += [schema.Node({"A": link.src, "B": link.dst}, "link", id=link.id) for link in file.links]
        for node, name in zip(nodes, _ids(nodes, "P"), strict=True):
            kind = node.switch_type or node.track_node_type
            if kind in own:
                groups = {group: [(c.src, c.dst) for c in made] for group, made in own[kind].groups.items() if made}
            elif kind in _BUILT_IN:
                groups = {"": _BUILT_IN[kind]}
            else:
                raise TrackFileError(
                    say(
                        "switch {switch} is of type {kind!r}, which is neither built in nor defined.",
                        switch=node.id,
                        kind=kind,
                    )
                )
            ends = self._ends(node)
            positions: dict[str, tuple[Joint, ...]] = {}
            for group, made in groups.items():
                if not all(port in ends for pair in made for port in pair):
                    self.notes.add(
                        say("Ways through a switch left out, because a port has no track of its own"), node.id
                    )
                if joints := tuple((ends[a], ends[b]) for a, b in made if a in ends and b in ends and a != b):
                    positions[group] = joints
            if len(positions) > 1:
                self.draft.switches.append(Switch(name, positions))
            elif positions:
                self.draft.join(name, *positions.values())
                if kind == "point_switch":
                    self.notes.add(say("RailJSON does not say how a switch lies normally; `normal` is A to B1"))

    def _ends(self, node: schema.Node) -> dict[str, str]:
        ends = {}
        for name, port in node.ports.items():
            if port.track in self.tracks:
                end = f"{self.tracks[port.track].id}:{'start' if port.endpoint == 'BEGIN' else 'end'}"
                if end not in self.taken:
                    self.taken.add(end)
                    ends[name] = end
        return ends

    def _place(self, thing: schema.Placed, name: str = "") -> tuple[str, float] | None:
        track = self.tracks.get(thing.track)
        if track is None or not -_OVERSHOOT <= thing.position <= track.length + _OVERSHOOT:
            self.notes.add(say("Left out, because its track is missing or too short"), name or thing.id)
            return None
        offset = round(min(max(thing.position, 0.0), track.length), 3)
        if written := thing.extra("kp"):
            try:
                self.marks[track.id].append((offset, parse_km(written)))
            except ValueError:
                self.notes.add(say("Kilometre points that cannot be read are left out"), written[:20])
        return track.id, offset

    def _equipment(self) -> None:
        draft = self.draft
        draft.stops += filter(None, map(self._place, self.file.buffer_stops))
        draft.limits += [Limit(*place, "axle_counter") for place in map(self._place, self.file.detectors) if place]
        if draft.limits:
            self.notes.add(say("RailJSON does not say how trains are detected; every detector is taken to count axles"))
        for signal, name in zip(self.file.signals, _ids(self.file.signals, "S"), strict=True):
            place = self._place(signal)
            kinds = [str(logical.settings.get("distant")).lower() for logical in signal.logical_signals or ()]
            if set(kinds) == {"true"}:
                self.notes.add(say("Left out, because no warrant ends at distant signals"), name)
            elif place:
                up = signal.direction == "START_TO_STOP"
                draft.signals.append(Signal(name, *place, "up" if up else "down", signal.extra("label")))

    def _stations(self) -> None:
        points = self.file.operational_points
        labels = [point.extra("name", "identifier") or (point.name or "")[:200] for point in points]
        ids = Names().choose(
            [
                (
                    point.extra("trigram"),
                    label,
                    readable(point.id, f"{point.extra('trigram') or 'OP'}-{point.extra('ch') or n}"),
                )
                for n, (point, label) in enumerate(zip(points, labels, strict=True), 1)
            ]
        )
        for point, label, name in zip(points, labels, ids, strict=True):
            if places := [place for part in point.parts if (place := self._place(part, point.id))]:
                self.draft.stations.append(Station(name, label, location=Location(*places[0])))
                self.notes.add(say("RailJSON has no platforms; each operational point is a station at its first part"))
            else:
                self.notes.add(say("Stations left out, because nothing places them on a track"), point.id)

    def _speeds(self) -> None:
        for section in self.file.speed_sections:
            if section.speed_limit_by_tag:
                self.notes.add(say("Speed limits for particular kinds of train are left out"), section.id)
            for stretch in section.track_ranges:
                if (track := self.tracks.get(stretch.track)) is None:
                    self.notes.add(say("Left out, because its track is missing or too short"), section.id)
                elif section.speed_limit and section.speed_limit >= 0.01:
                    if stretch.applicable_directions != "BOTH" or section.on_routes:
                        self.notes.add(say("Speed limits for one direction or route were applied to all"), section.id)
                    low, high = sorted(round(min(max(at, 0.0), track.length), 3) for at in (stretch.begin, stretch.end))
                    self.draft.zones[track.id].append(Zone(low, high, round(section.speed_limit, 2)))
