"""The tables of the track data: their columns, and a network as their rows and back."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import msgspec
from msgspec.structs import asdict

from ops import track_words
from ops.tables import Columns
from twin.track import network as n

Record = dict[str, Any]  # one row, by column
End = Literal["start", "end"]

_UNITS = {
    "m": "length offset from to range front_overhang rear_overhang unknown_margin position_tolerance gnss_threshold "
    "separation",
    "m/s": "speed_limit max_speed max_reverse_speed top_speed",
    "m/s²": "acceleration braking",
    "km": "km_start km_end km_before km_after",
    "s": "detection_delay clock_tolerance cycle report_timeout link_timeout scan_timeout",
    "°": "lon lat",
}
UNIT = {column: unit for unit, columns in _UNITS.items() for column in columns.split()}
_SPELLINGS = {
    "km_start": ("start km", "km from"),
    "km_end": ("end km", "km to"),
    "lon": ("longitude",),
    "lat": ("latitude",),
    "speed_limit": ("speed",),
    "max_speed": ("top speed",),
    "max_reverse_speed": ("top speed in reverse",),
}


@dataclass(frozen=True)
class Table:
    name: str
    key: tuple[str, ...]  # rows that share these columns describe one element
    required: Mapping[str, Any]  # each column's type
    optional: Mapping[str, Any] = field(default_factory=dict)
    one_row_each: bool = True

    @property
    def title(self) -> str:
        return track_words.noun(self.name)

    @property
    def types(self) -> dict[str, Any]:
        return {**self.required, **self.optional}

    @property
    def columns(self) -> Columns:
        """A column that names the table's own element may also be called `id`."""
        own = next((c for c in self.key if self.name.removeprefix("yard_") in (c, f"{c}s", f"{c}es")), None)
        return {c: ("id", "code", f"{c} id") if c == own else _SPELLINGS.get(c, ()) for c in self.types}


def _like(name: str, noun: str, struct: type[n.Element]) -> Table:
    """A table whose columns are the fields of the network file."""
    fields = {noun if f.name == "id" else f.name: f for f in msgspec.structs.fields(struct)}
    required, optional = ({c: f.type for c, f in fields.items() if f.required == want} for want in (True, False))
    return Table(name, (noun,), required, optional)


_JOINT = {"track": n.Id, "end": End, "other_track": n.Id, "other_end": End}
_STRETCH = {"track": n.Id, "from": n.Amount, "to": n.Amount}
_RULES = {f.name: f.type for f in msgspec.structs.fields(n.Rules)}
_TRACK = {"name": n.Text, "line": n.Id, "km_start": n.Kilometre, "km_end": n.Kilometre, "speed_limit": n.Positive}
_BREAK = {"track": n.Id, "offset": n.Amount, "km_before": n.Kilometre, "km_after": n.Kilometre}
_FLANK = {"switch": n.Id, "position": n.Id, "other_switch": n.Id, "required_position": n.Id}
TABLES = {
    table.name: table
    for table in (
        Table("area", ("area",), {"area": n.Id, "timezone": n.Text}, {"name": n.Text, **_RULES}),
        Table("tracks", ("track",), {"track": n.Id, "length": n.Positive}, _TRACK),
        Table("km_breaks", ("track", "offset"), _BREAK, one_row_each=False),
        Table("geometry", ("track",), {"track": n.Id, "lon": n.Longitude, "lat": n.Latitude}, one_row_each=False),
        Table("links", ("track", "end"), _JOINT),
        Table("switches", ("switch",), {"switch": n.Id, "position": n.Id}, _JOINT, one_row_each=False),
        Table("flanks", ("switch", "position", "other_switch"), _FLANK),
        Table("buffer_stops", ("track", "end"), {"track": n.Id, "end": End}, one_row_each=False),
        Table("blocks", ("block",), {"block": n.Id, "detection": n.Detection, **_STRETCH}, one_row_each=False),
        _like("beacons", "beacon", n.Beacon),
        _like("signals", "signal", n.Signal),
        Table("stations", ("station",), {"station": n.Id}, {"name": n.Text, "track": n.Id, "offset": n.Amount}),
        Table("platforms", ("station", "platform"), {"station": n.Id, "platform": n.Id, **_STRETCH}),
        _like("yard_sensors", "sensor", n.YardSensor),
        _like("vehicles", "vehicle", n.Vehicle),
    )
}
_FLAT = ("beacons", "signals", "yard_sensors", "vehicles")


def to_tables(network: n.Network) -> dict[str, list[Record]]:
    def ends(*names: n.TrackEnd) -> Record:
        return dict(zip(_JOINT, (part for name in names for part in name.rsplit(":", 1)), strict=False))

    def stretch(part: n.Span | n.Platform) -> Record:
        return {"track": part.track, "from": part.start, "to": part.end}

    def own(element: Any, noun: str) -> Record:
        return {noun if name == "id" else name: value for name, value in asdict(element).items()}

    tracks, switches, stations = network.tracks, network.switches, network.stations
    return {
        "area": [{"area": network.id, "name": network.name, "timezone": network.timezone, **asdict(network.rules)}],
        "tracks": [own(t, "track") | dict(zip(("km_start", "km_end"), t.km or (), strict=False)) for t in tracks],
        "km_breaks": [dict(zip(_BREAK, (t.id, *jump), strict=True)) for t in tracks for jump in t.km_breaks],
        "geometry": [{"track": t.id, "lon": lon, "lat": lat} for t in tracks for lon, lat in t.geometry],
        "links": [ends(*link) for link in network.links],
        "switches": [
            {"switch": s.id, "position": position, **ends(*joint)}
            for s in switches
            for position, joints in s.positions.items()
            for joint in joints or [()]
        ],
        "flanks": [
            dict(zip(_FLANK, (s.id, position, *need), strict=True))
            for s in switches
            for position, needs in s.flank.items()
            for need in needs.items()
        ],
        "buffer_stops": [ends(stop) for stop in network.buffer_stops],
        "blocks": [{"block": b.id, "detection": b.detection, **stretch(s)} for b in network.blocks for s in b.spans],
        "stations": [own(s, "station") | (asdict(s.location) if s.location else {}) for s in stations],
        "platforms": [{"station": s.id, "platform": p.id, **stretch(p)} for s in stations for p in s.platforms],
        **{name: [own(each, TABLES[name].key[0]) for each in getattr(network, name)] for name in _FLAT},
    }


def from_tables(tables: Mapping[str, list[Record]]) -> dict[str, Any]:
    """The keys of a network file, not yet checked."""

    def grouped(name: str, column: str) -> defaultdict[str, list[Record]]:
        groups = defaultdict(list)
        for row in tables[name]:
            groups[row[column]].append(row)
        return groups

    def given(row: Record, *columns: str) -> Record:
        return {column: row[column] for column in columns if row.get(column) is not None}

    def joint(row: Record) -> list[str]:
        return [f"{row['track']}:{row['end']}", f"{row['other_track']}:{row['other_end']}"]

    breaks, points = grouped("km_breaks", "track"), grouped("geometry", "track")
    flanks, platforms = grouped("flanks", "switch"), grouped("platforms", "station")

    def track(row: Record) -> Record:
        return {
            "id": row["track"],
            **given(row, "length", "name", "line", "speed_limit"),
            "km": list(given(row, "km_start", "km_end").values()) or None,
            "km_breaks": [[each["offset"], each["km_before"], each["km_after"]] for each in breaks[row["track"]]],
            "geometry": [[each["lon"], each["lat"]] for each in points[row["track"]]],
        }

    def switch(name: str, rows: list[Record]) -> Record:
        found: Record = {"id": name, "positions": {}, "flank": {}}
        for row in rows:
            found["positions"].setdefault(row["position"], []).extend([joint(row)] if row.get("track") else [])
        for row in flanks[name]:
            found["flank"].setdefault(row["position"], {})[row["other_switch"]] = row["required_position"]
        return found

    def station(row: Record) -> Record:
        own = [{"id": each["platform"], **given(each, *_STRETCH)} for each in platforms[row["station"]]]
        location = given(row, "track", "offset") or None
        return {"id": row["station"], **given(row, "name"), "platforms": own, "location": location}

    def flat(table: Table) -> list[Record]:
        return [{"id": row[table.key[0]], **given(row, *list(table.types)[1:])} for row in tables[table.name]]

    area = tables["area"][0]
    return {
        "id": area["area"],
        "name": area.get("name") or "",
        "timezone": area["timezone"],
        "rules": given(area, *_RULES),
        "tracks": [track(row) for row in tables["tracks"]],
        "links": [joint(row) for row in tables["links"]],
        "switches": [switch(name, rows) for name, rows in grouped("switches", "switch").items()],
        "buffer_stops": [f"{row['track']}:{row['end']}" for row in tables["buffer_stops"]],
        "blocks": [
            {"id": name, "detection": rows[0]["detection"], "spans": [given(row, *_STRETCH) for row in rows]}
            for name, rows in grouped("blocks", "block").items()
        ],
        "stations": [station(row) for row in tables["stations"]],
        **{name: flat(TABLES[name]) for name in _FLAT},
    }
