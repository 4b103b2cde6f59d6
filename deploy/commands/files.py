"""Reading the files named on the command line."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from deploy.errors import Refused
from ops.importers import TrackFileError, parse_bbox, read_track_file
from ops.importers.findings import Progress, Warn
from twin.track.network import Network

TRACK_FORMATS = "a network file, a spreadsheet, railML 2 or 3, RailJSON or OpenStreetMap data"
_BAR = 24


def add_filters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--line", action="append", default=[], help="keep only this line; may be given several times")
    parser.add_argument(
        "--bbox", metavar="W,S,E,N", help="keep only the track in this box, in degrees (--bbox=-3.8,40.3,-3.6,40.5)"
    )


def read_network(path: Path, lines: Sequence[str] = (), bbox: str | None = None) -> Network:
    """Any supported track file."""
    with reporting() as (warn, progress):
        box = parse_bbox(bbox) if bbox is not None else None
        return read_track_file(path, warn, lines=lines, bbox=box, progress=progress)


@contextmanager
def reporting() -> Iterator[tuple[Warn, Progress | None]]:
    """Warnings go to standard error, and so does progress if that is a terminal."""
    warnings: list[str] = []
    watched = sys.stderr.isatty()
    try:
        yield warnings.append, _show if watched else None
    except TrackFileError as error:
        raise Refused(str(error)) from error
    finally:
        sys.stderr.write(("\r\x1b[K" if watched else "") + "".join(f"warning: {warning}\n" for warning in warnings))


def _show(fraction: float, words: str) -> None:
    print(
        f"\r\x1b[K[{'#' * round(fraction * _BAR):<{_BAR}}] {fraction:4.0%} {words}", end="", file=sys.stderr, flush=True
    )
