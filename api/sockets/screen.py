"""/ws/v1/areas/{area}/: a snapshot, then numbered deltas."""

import asyncio
from collections import deque
from collections.abc import Coroutine
from contextlib import aclosing
from functools import partial

import msgspec

from api.refusals import Refused
from api.sockets.base import Socket
from api.threads import in_thread
from ops.journal import health, live
from ops.journal.broadcast import screens_group
from ops.track.models import Area

WINDOW_FRAMES = 1000
WINDOW_BYTES = 4 * 1024 * 1024


class _Reply(msgspec.Struct):
    type: str
    seq: int | None = None


class Window:
    """The deltas that a screen has not acknowledged. Daphne would buffer for a stalled one without limit."""

    def __init__(self) -> None:
        self._sent: deque[tuple[int, int]] = deque()
        self._bytes = 0
        self._acknowledges = False  # one that never does is left to the server's ping time-out

    @property
    def full(self) -> bool:
        return self._acknowledges and self._over()

    def sent(self, seq: int, size: int) -> None:
        self._sent.append((seq, size))
        self._bytes += size
        while not self._acknowledges and self._over():
            self._forget_oldest()

    def acknowledge(self, seq: int) -> None:
        self._acknowledges = True
        while self._sent and self._sent[0][0] <= seq:
            self._forget_oldest()

    def _over(self) -> bool:
        return len(self._sent) >= WINDOW_FRAMES or self._bytes >= WINDOW_BYTES

    def _forget_oldest(self) -> None:
        self._bytes -= self._sent.popleft()[1]


class ScreenSocket(Socket):
    needs = "watch"

    async def admit(self) -> bool:
        slug = self.scope["url_route"]["kwargs"]["area"]
        area = await in_thread(Area.objects.filter(slug=slug).first)
        if area is None:
            return False
        self._area_id = area.pk
        self._window = Window()
        self._seq: int | None = None  # None: a snapshot is owed
        self._resync = False
        return True

    def jobs(self) -> list[Coroutine[None, None, None]]:
        return [self._take_replies(), self._feed()]

    async def _take_replies(self) -> None:
        async for frame in self.frames():
            try:
                reply = msgspec.json.decode(frame, type=_Reply)
            except (msgspec.DecodeError, UnicodeError, RecursionError):
                reply = _Reply("")
            if reply.type == "ack" and reply.seq is not None:
                self._window.acknowledge(reply.seq)
            elif reply.type == "resync":
                self._resync = True  # answered in place of the next delta, which also bounds how often
            else:
                await self.send_error(Refused(400, "invalid", "Send `ack` with a `seq`, or `resync`."))

    async def _feed(self) -> None:
        # Subscribed before the snapshot is read, so nothing falls between the two.
        async with aclosing(self.announcements(screens_group(self._area_id))) as announcements:
            async for news in announcements:
                if self._window.full:
                    self._seq = None
                elif self._seq is None or self._resync or news["type"] == "subscribed":
                    await self._send_snapshot()
                elif news["seq"] <= self._seq:
                    continue  # the snapshot held it already
                elif news["type"] == "delta" and news["seq"] == self._seq + 1:
                    await self._pass_on(news["seq"], news["frame"])
                else:
                    await self._send_snapshot()

    async def _send_snapshot(self) -> None:
        self._seq, self._resync = None, False
        if found := await asyncio.to_thread(live.read, self._area_id):
            about, state = found
            frame = {"type": "snapshot", "seq": about.seq, "revision": about.revision, "state": msgspec.Raw(state)}
            await self._pass_on(about.seq, msgspec.json.encode(frame).decode())
        elif why := await in_thread(partial(health.stopped, self._area_id)):
            await self.send_error(Refused(503, "damaged", why))

    async def _pass_on(self, seq: int, frame: str) -> None:
        self._seq = seq
        self._window.sent(seq, len(frame))
        await self.send_text(frame)
