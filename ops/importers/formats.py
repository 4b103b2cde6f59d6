"""The track formats, recognised by content. A new importer is one more row in FORMATS."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ops.importers.filters import Box, check_bbox, keep_only
from ops.importers.findings import Notes, Progress, TrackFileError, Warn, in_file
from ops.importers.names import slug
from ops.importers.osm import read_osm
from ops.importers.railjson import read_railjson
from ops.importers.railml2 import read_railml2
from ops.importers.railml3 import read_railml3
from ops.importers.source import Source, open_source
from ops.sheets.reading import Spreadsheet, is_spreadsheet
from ops.tables import TableError
from twin.kernel.texts import joined, say
from twin.track.file import NetworkError, dump_network, load_network
from twin.track.network import Network


class Format(NamedTuple):
    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Warn], Network]


def read_track_file(
    path: Path,
    warn: Warn = lambda warning: None,
    *,
    lines: Sequence[str] = (),
    bbox: Box | None = None,
    progress: Progress | None = None,
) -> Network:
    """Read any supported track file as a checked network. What was guessed or left out goes to `warn`.

    `lines` and `bbox` (west, south, east, north) keep only a part. `progress` is called a few dozen times at most.
    """
    progress = progress or (lambda fraction, words: None)
    try:
        bbox = check_bbox(bbox) if bbox else None
        progress(0.0, say("Reading the file"))
        # A workbook is a zip file and CSV may be in Windows-1252, both of which `open_source` refuses.
        source = Source(path, b"") if is_spreadsheet(path) else replace(open_source(path), progress=progress)
        found = next((entry for entry in FORMATS if entry.recognises(source)), None)
        if not found:
            known = joined(", ", (entry.name for entry in FORMATS))
            raise TrackFileError(
                say("this is not a track file that Blockpost recognises. It reads: {formats}.", formats=known)
            )
        progress(0.1, say("Reading {format}", format=found.name))
        network = found.read(source, warn)
        if lines or bbox:
            progress(0.9, say("Applying the filter"))
            notes = Notes()
            network = load_network(dump_network(keep_only(network, lines, bbox, notes)))
            notes.tell(warn)
    except (TrackFileError, NetworkError, TableError) as error:
        raise in_file(path, error) from None
    progress(1.0, say("Done"))
    return network


def _read_network_file(source: Source, warn: Warn) -> Network:
    network = load_network(source.json or {}, warn)
    try:
        ZoneInfo(network.timezone)
    except (KeyError, ValueError, OSError):
        raise TrackFileError(
            say("`timezone` is {name!r}, not an IANA zone such as Europe/Madrid.", name=network.timezone)
        ) from None
    return network


def _read_spreadsheet(source: Source, warn: Warn) -> Network:
    sheets = Spreadsheet(source.path, warn)
    return sheets.network(slug(source.path.stem))


def _is_railml(source: Source) -> bool:
    return source.has_root("railml", "infrastructure")


def _is_railml3(source: Source) -> bool:
    root = source.xml
    if root is None or not _is_railml(source):
        return False
    return root.get("version").startswith("3") or bool(root.all("infrastructure/topology") or root.all("topology"))


def _is_osm(source: Source) -> bool:
    return source.is_pbf or source.has_root("osm") or (source.has_keys("elements") and not source.has_keys("tracks"))


def _is_geojson(source: Source) -> bool:
    return any(source.has_keys("type", key) for key in ("features", "geometry", "coordinates"))


# The first row that recognises a file takes it.
FORMATS = (
    Format(say("spreadsheets (CSV, XLSX)"), lambda source: is_spreadsheet(source.path), _read_spreadsheet),
    Format("RailJSON", lambda source: source.has_keys("track_sections"), read_railjson),
    Format(say("OpenStreetMap data"), _is_osm, read_osm),
    Format("GeoJSON", _is_geojson, read_osm),
    Format(say("the network file (JSON)"), lambda source: source.json is not None, _read_network_file),
    Format("railML 3", _is_railml3, read_railml3),
    Format("railML 2", _is_railml, read_railml2),
)
