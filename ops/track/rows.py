"""A network as rows of the draft's tables, and back."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import Any

from msgspec.structs import asdict

from ops.track import models as m
from twin.track import network as file

# Elements whose columns are named exactly like their fields in the file.
POINTS: dict[str, tuple[Any, Any]] = {
    "beacons": (m.Beacon, file.Beacon),
    "signals": (m.Signal, file.Signal),
    "yard_sensors": (m.YardSensor, file.YardSensor),
    "vehicles": (m.Vehicle, file.Vehicle),
}
# What tells a row from the others of its table. One with a parent is told by its place among its parent's.
_NAMED_BY: dict[Any, tuple[str, ...]] = {
    m.Link: ("track_id", "end", "other_track_id", "other_end"),
    m.BufferStop: ("track_id", "end"),
    **dict.fromkeys([m.Switch, m.Block, m.Station, *(table for table, _ in POINTS.values()), m.Track], ("code",)),
}
_PARENT: dict[Any, str] = {
    m.KilometreBreak: "track",
    m.SwitchPath: "switch",
    m.Flank: "switch",
    m.Span: "block",
    m.Platform: "station",
}


class _Refill:
    """Empties a draft. A row that comes back gets the key that it had, so that links and open forms still work."""

    def __init__(self, area: m.Area) -> None:
        self._keys: defaultdict[tuple[Any, ...], deque[int]] = defaultdict(deque)
        for table in (*_NAMED_BY, *_PARENT):
            rows = table.objects.filter(**{f"{_PARENT[table]}__area" if table in _PARENT else "area": area})
            for pk, *name in rows.order_by("pk").values_list("pk", *self._naming(table)):
                self._keys[table, *name].append(pk)
        for table in _NAMED_BY:  # tracks go last: everything else stands on them
            table.objects.filter(area=area).delete()

    def __call__(self, table: Any, rows: Iterable[Any]) -> Any:
        rows = list(rows)
        for rank, row in enumerate(rows):
            if keys := self._keys.get((table, *(getattr(row, column) for column in self._naming(table)))):
                row.pk = keys.popleft()
            if table in _NAMED_BY:
                row.rank = rank
        return table.objects.bulk_create(rows)

    @staticmethod
    def _naming(table: Any) -> tuple[str, ...]:
        return _NAMED_BY.get(table) or (f"{_PARENT[table]}_id",)


def write(area: m.Area, network: file.Network) -> None:
    """Replace a draft's rows with those of a checked network."""
    create = _Refill(area)
    tracks = {t.code: t for t in create(m.Track, (_track_row(area, t) for t in network.tracks))}

    def end(name: str, prefix: str = "") -> dict[str, Any]:
        track, _, which = name.rpartition(":")
        return {f"{prefix}track": tracks[track], f"{prefix}end": which}

    def joint(pair: file.Joint) -> dict[str, Any]:
        return end(pair[0]) | end(pair[1], "other_")

    def columns(element: file.Element | None) -> dict[str, Any]:
        values = asdict(element) if element else {}
        return {"code" if k == "id" else k: tracks[v] if k == "track" else v for k, v in values.items()}

    create(
        m.KilometreBreak,
        (
            m.KilometreBreak(track=tracks[t.id], offset=offset, before=before, after=after)
            for t in network.tracks
            for offset, before, after in t.km_breaks
        ),
    )
    create(m.Link, (m.Link(area=area, **joint(link)) for link in network.links))
    create(m.BufferStop, (m.BufferStop(area=area, **end(stop)) for stop in network.buffer_stops))

    switches = {s.code: s for s in create(m.Switch, (m.Switch(area=area, code=s.id) for s in network.switches))}
    create(
        m.SwitchPath,
        (
            m.SwitchPath(switch=switches[s.id], position=position, **ends)
            for s in network.switches
            for position, pairs in s.positions.items()
            for ends in [joint(pair) for pair in pairs] or [{}]
        ),
    )
    create(
        m.Flank,
        (
            m.Flank(switch=switches[s.id], position=position, other=switches[other], required=required)
            for s in network.switches
            for position, others in s.flank.items()
            for other, required in others.items()
        ),
    )

    blocks = create(m.Block, (m.Block(area=area, code=b.id, detection=b.detection) for b in network.blocks))
    create(
        m.Span,
        (m.Span(block=row, **columns(span)) for row, b in zip(blocks, network.blocks, strict=True) for span in b.spans),
    )
    stations = create(
        m.Station, (m.Station(area=area, code=s.id, name=s.name, **columns(s.location)) for s in network.stations)
    )
    create(
        m.Platform,
        (
            m.Platform(station=row, **columns(platform))
            for row, s in zip(stations, network.stations, strict=True)
            for platform in s.platforms
        ),
    )
    for key, (table, _) in POINTS.items():
        create(table, (table(area=area, **columns(element)) for element in getattr(network, key)))


def _track_row(area: m.Area, track: file.Track) -> m.Track:
    km_start, km_end = track.km or (None, None)
    return m.Track(
        area=area,
        code=track.id,
        name=track.name,
        length=track.length,
        line=track.line or "",
        km_start=km_start,
        km_end=km_end,
        speed_limit=track.speed_limit,
        geometry=track.geometry,
    )


def read(area: m.Area) -> dict[str, Any]:
    """The draft in the form of a network file, not yet checked."""
    tracks = list(area.track_set.prefetch_related("km_breaks"))
    codes: dict[int | None, str] = {track.pk: track.code for track in tracks}

    def joint(row: m.Link | m.SwitchPath) -> list[str]:
        return [f"{codes[row.track_id]}:{row.end}", f"{codes[row.other_track_id]}:{row.other_end}"]

    def fields(row: Any, struct: type[file.Element]) -> dict[str, Any]:
        names = zip(struct.__struct_fields__, struct.__struct_encode_fields__, strict=True)
        return {
            key: codes[row.track_id] if name == "track" else getattr(row, "code" if name == "id" else name)
            for name, key in names
        }

    def switch(row: m.Switch) -> dict[str, Any]:
        positions: dict[str, list[list[str]]] = {}
        flank: dict[str, dict[str, str]] = {}
        for path in row.paths.all():
            positions.setdefault(path.position, []).extend([joint(path)] if path.track_id else [])
        for rule in row.flanks.all():
            flank.setdefault(rule.position, {})[rule.other.code] = rule.required
        return {"id": row.code, "positions": positions, "flank": flank}

    return {
        "format": file.FORMAT,
        "id": area.slug,
        "name": area.draft_name,
        "timezone": area.draft_timezone,
        "rules": fields(area, file.Rules),
        "tracks": [_track_fields(track) for track in tracks],
        "links": [joint(link) for link in area.link_set.all()],
        "switches": [switch(row) for row in area.switch_set.prefetch_related("paths", "flanks__other")],
        "buffer_stops": [f"{codes[stop.track_id]}:{stop.end}" for stop in area.bufferstop_set.all()],
        "blocks": [
            {"id": b.code, "detection": b.detection, "spans": [fields(span, file.Span) for span in b.spans.all()]}
            for b in area.block_set.prefetch_related("spans")
        ],
        "stations": [
            {
                "id": s.code,
                "name": s.name,
                "platforms": [fields(platform, file.Platform) for platform in s.platforms.all()],
                "location": fields(s, file.Location) if s.track_id else None,
            }
            for s in area.station_set.prefetch_related("platforms")
        ],
        **{
            key: [fields(row, struct) for row in table.objects.filter(area=area)]
            for key, (table, struct) in POINTS.items()
        },
    }


def _track_fields(track: m.Track) -> dict[str, Any]:
    return {
        "id": track.code,
        "name": track.name,
        "length": track.length,
        "line": track.line or None,
        "km": None if track.km_start is None else [track.km_start, track.km_end],
        "km_breaks": sorted([jump.offset, jump.before, jump.after] for jump in track.km_breaks.all()),
        "speed_limit": track.speed_limit,
        "geometry": track.geometry,
    }
