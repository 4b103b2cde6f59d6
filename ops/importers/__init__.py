"""Reading other people's files. Nothing here needs Django or a database."""

from ops.importers.findings import TrackFileError
from ops.importers.formats import read_track_file
from ops.importers.text import decode_text

__all__ = ["TrackFileError", "decode_text", "read_track_file"]
