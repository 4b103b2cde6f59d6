"""What the screens were sent, kept so that playback need work nothing out.

A reel is a whole state and the deltas after it, compressed as one stream, with a row for each.
"""

from collections.abc import Iterator
from functools import partial

import msgspec
import zstandard
from django.db import connection

from ops.journal.broadcast import Update
from ops.journal.damage import Damage, Damaged, checksum
from ops.journal.models import horizon
from ops.journal.readers import Reader, Recorded, Run
from ops.playback.models import Frame
from twin.feed import merge
from twin.kernel.outcome import Json
from twin.kernel.texts import say

# A reel ends at whichever comes first. They bound a seek, and what one damaged row costs.
REEL_FRAMES = 2000
REEL_STATES = 20  # times the size of its whole state
_LEAST = 200_000  # bytes that a state counts as

_INSERT = """
    INSERT INTO playback_frame (area_id, position, "after", reel, checksum, data) VALUES (%s, %s, %s, %s, %s, %s)
"""


class Recorder(Reader):
    def __init__(self) -> None:
        self._row: list[int | bytes] | None = None
        self._frames_left = self._bytes_left = self._check = 0

    def prepare(self, run: Run) -> None:
        self._row = None
        if (shown := run.shown) is None:
            return
        replica, text = run.replica, shown.changes
        if text is None or self._frames_left <= 0 or self._bytes_left <= 0:
            text = self._begin_reel(shown, replica.position, replica.revision.number)
        self._frames_left, self._bytes_left = self._frames_left - 1, self._bytes_left - len(text)
        data = self._stream.compress(text) + self._stream.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK)
        self._check = checksum(data, replica.position, self._check)  # chained, so that a missing row shows
        self._row = [replica.area_id, replica.position, run.after, self._reel, self._check, data]

    def save(self, run: Run, records: list[Recorded]) -> None:
        if self._row:
            with connection.cursor() as cursor:
                cursor.execute(_INSERT, self._row)

    def _begin_reel(self, shown: Update, position: int, revision: int) -> bytes:
        text = msgspec.json.encode([revision, shown.state])
        # The window must reach back to a train's entry in the delta before.
        window = min(23, max(18, (2 * len(text)).bit_length()))
        how = zstandard.ZstdCompressionParameters.from_level(1, window_log=window)
        self._stream = zstandard.ZstdCompressor(compression_params=how).compressobj()
        self._reel, self._check = position, 0
        self._frames_left, self._bytes_left = REEL_FRAMES, REEL_STATES * max(_LEAST, len(text))
        return text


class Reel:
    """Plays one forwards."""

    def __init__(self, area_id: int, start: int) -> None:
        self.area_id, self.start, self.position = area_id, start, start - 1
        self.revision = 0
        self.state: Json = {}
        self._stream, self._check = zstandard.ZstdDecompressor().decompressobj(), 0

    def wind_to(self, position: int) -> None:
        """To the frame at this position. After `Damaged` it is of no more use."""
        for data in self.checked(position):
            shown = msgspec.json.decode(self._stream.decompress(data))
            if self.position == self.start:
                self.revision, self.state = shown
            else:
                merge(self.state, shown)

    def checked(self, until: int) -> Iterator[bytes]:
        rows = Frame.objects.filter(area_id=self.area_id, position__gt=self.position, position__lte=until)
        for position, check, data in rows.order_by("position").values_list("position", "checksum", "data"):
            if isinstance(data, str) or check != checksum(bytes(data), position, self._check):
                raise Damaged(say("the record of what was shown at event {position} is damaged", position=position))
            self.position, self._check = position, check
            yield bytes(data)


def latest(area_id: int, position: int) -> tuple[int, int] | None:
    """The last frame up to this position: its own, and its reel's."""
    rows = Frame.objects.filter(area_id=area_id, position__lte=position).order_by("-position")
    return rows.values_list("position", "reel").first()


def follows(area_id: int, position: int) -> bool:
    """Whether the transaction after this frame's has one too, so that screens showed this one until then."""
    rows = Frame.objects.filter(area_id=area_id, position__gt=position).order_by("position")
    return rows.values_list("after", flat=True).first() == position


def inspect(area_id: int) -> Iterator[Damage]:
    rows = Frame.objects.filter(area_id=area_id)
    found = rows.order_by("-position").values_list("position", "reel").first()
    while found and found[0] > horizon(area_id):
        last, start = found[0], min(found)
        reel = Reel(area_id, start)
        try:
            for _ in reel.checked(last):
                pass
        except Damaged as error:
            if last > horizon(area_id):  # or else retention is dropping it
                yield Damage(str(error), partial(_drop, area_id, reel.position, last))
        found = latest(area_id, start - 1)


def _drop(area_id: int, after: int, last: int) -> None:
    """Playback works those moments out again instead, and says so."""
    Frame.objects.filter(area_id=area_id, position__gt=after, position__lte=last).delete()
