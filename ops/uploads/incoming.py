"""What a track file or spreadsheet would make of an area. Needs no database."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import msgspec
from msgspec.structs import replace

from ops.importers import decode_text, read_track_file
from ops.importers.draft import NO_TIME_ZONE
from ops.importers.filters import Box
from ops.importers.findings import Progress, Warn, in_file
from ops.importers.names import slug
from ops.sheets.reading import Spreadsheet, is_spreadsheet, with_local_knowledge
from ops.tables import TableError
from twin.track.network import Network


class Incoming:
    """A file that has been read. Every refusal is a TrackFileError."""

    def __init__(
        self,
        path: Path,
        warn: Warn = lambda warning: None,
        *,
        lines: Sequence[str] = (),
        bbox: Box | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.path, self._warn = path, warn
        self._no_zone: str | None = None
        self._content: Spreadsheet | Network
        if is_spreadsheet(path) and not (lines or bbox):
            with self._refusing():
                self._content = Spreadsheet(path, warn)
        else:
            self._content = read_track_file(path, self._note, lines=lines, bbox=bbox, progress=progress)

    @property
    def area(self) -> str | None:
        """The id that the file gives its area. None for a table, which is only part of one."""
        if isinstance(content := self._content, Network):
            return content.id
        return content.area or (slug(self.path.stem) if content.is_line or content.has_tracks else None)

    @property
    def is_part(self) -> bool:
        """Whether it builds on the track that an area has."""
        return isinstance(self._content, Spreadsheet) and not (self._content.is_whole or self._content.is_line)

    def onto(self, area: str, draft: Network | None, *, remove_missing: bool = False, timezone: str = "") -> Network:
        if isinstance(self._content, Spreadsheet):
            with self._refusing():
                network = self._content.network(area, draft, replace=remove_missing)
        elif draft and not _is_network_file(self.path):
            network = with_local_knowledge(self._content, draft)
        else:
            network = self._content
        if self._no_zone and not timezone and network.timezone == "UTC" and not network.vehicles:
            self._warn(self._no_zone)
        return replace(network, id=area, timezone=timezone or network.timezone)

    def _note(self, warning: str) -> None:
        """What an importer says of the zone and the vehicles waits until it is known whether the area has them."""
        if warning.startswith(NO_TIME_ZONE):
            self._no_zone = warning
        else:
            self._warn(warning)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except TableError as error:
            raise in_file(self.path, error) from None


class _NetworkFile(msgspec.Struct):
    format: msgspec.Raw
    tracks: msgspec.Raw


def _is_network_file(path: Path) -> bool:
    try:
        return path.is_file() and bool(msgspec.json.decode(decode_text(path.read_bytes()), type=_NetworkFile))
    except (ValueError, OSError):
        return False
