"""Reading other people's files. Nothing here needs Django or a database."""

from ops.importers.filters import parse_bbox
from ops.importers.findings import TrackFileError
from ops.importers.formats import read_track_file
from ops.importers.text import decode_text

__all__ = ["TrackFileError", "decode_text", "parse_bbox", "read_track_file"]
