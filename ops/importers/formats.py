"""The track formats, recognised by content. A new importer is one more row in FORMATS."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ops.importers.filters import Box, check_bbox, keep_only
from ops.importers.findings import Notes, Progress, TrackFileError, Warn
from ops.importers.railml2 import read_railml2
from ops.importers.source import Source, open_source
from twin.track.file import NetworkError, dump_network, load_network
from twin.track.network import Network


class Format(NamedTuple):
    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Warn], Network] | None = None  # None: known, so that it can be refused by name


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
        progress(0.0, "Reading the file")
        source = replace(open_source(path), progress=progress)
        found = next((entry for entry in FORMATS if entry.recognises(source)), None)
        if not found or not found.read:
            what = f"{found.name} is not supported" if found else "this is not a track file that Blockpost recognises"
            raise TrackFileError(f"{what}. It reads: {', '.join(entry.name for entry in FORMATS if entry.read)}.")
        progress(0.1, f"Reading {found.name}")
        network = found.read(source, warn)
        if lines or bbox:
            progress(0.9, "Applying the filter")
            notes = Notes()
            network = load_network(dump_network(keep_only(network, lines, bbox, notes)))
            notes.tell(warn)
    except (TrackFileError, NetworkError) as error:
        raise TrackFileError(f"{path}: {error}") from None
    progress(1.0, "Done")
    return network


def _read_network_file(source: Source, warn: Warn) -> Network:
    network = load_network(source.json or {}, warn)
    try:
        ZoneInfo(network.timezone)
    except (KeyError, ValueError, OSError):
        raise TrackFileError(f"`timezone` is {network.timezone!r}, not an IANA zone such as Europe/Madrid.") from None
    return network


def _is_railml(source: Source) -> bool:
    return source.has_root("railml", "infrastructure")


def _is_railml3(source: Source) -> bool:
    root = source.xml
    if root is None or not _is_railml(source):
        return False
    return root.get("version").startswith("3") or bool(root.all("infrastructure/topology") or root.all("topology"))


def _is_osm(source: Source) -> bool:
    return source.is_pbf or source.has_root("osm") or (source.has_keys("elements") and not source.has_keys("tracks"))


# The first row that recognises a file takes it.
FORMATS = (
    Format("RailJSON", lambda source: source.has_keys("track_sections")),
    Format("OpenStreetMap data", _is_osm),
    Format("GeoJSON", lambda source: source.has_keys("type", "features")),
    Format("the network file (JSON)", lambda source: source.json is not None, _read_network_file),
    Format("railML 3", _is_railml3),
    Format("railML 2", _is_railml, read_railml2),
)
