"""Reading the files named on the command line."""

import sys
from pathlib import Path

from deploy.errors import Refused
from ops.importers import TrackFileError, read_track_file
from twin.track.network import Network


def read_network(path: Path) -> Network:
    """Any supported track file. Warnings go to standard error."""
    try:
        return read_track_file(path, lambda warning: print(f"warning: {warning}", file=sys.stderr))
    except TrackFileError as error:
        raise Refused(str(error)) from error
