"""/ws/v1/gateway/: events and confirmations come up, acknowledgements and messages go down."""

import asyncio
import time
from collections import deque
from collections.abc import Coroutine
from contextlib import aclosing

import msgspec
from redis import RedisError

from api import limits
from api.courier import Courier, confirmed_ids, mailbox_of
from api.intake.appending import Receipt, Sender
from api.intake.pace import pace_of
from api.refusals import Refused
from api.sockets.base import Socket
from ops.journal.broadcast import gateway_group


class GatewaySocket(Socket):
    needs = "report"

    async def admit(self) -> bool:
        if self.gateway is None:
            return False
        self._sender, self._pace = Sender(self.gateway), pace_of(self.gateway)
        self._group = gateway_group(self.gateway.area_id, self.gateway.name)
        self._courier = Courier(mailbox_of(self.gateway), self.send_json)
        self._held: deque[tuple[bytes | Refused, int]] = deque()
        self._receipts: asyncio.Queue[tuple[Receipt, int]] = asyncio.Queue()
        self._confirmations: asyncio.Queue[tuple[list[int], int]] = asyncio.Queue()
        self._backlog = self._at_the_intake = 0
        self._too_fast = asyncio.Event()
        return True

    def jobs(self) -> list[Coroutine[None, None, None]]:
        return [self._take_frames(), self._resume(), self._acknowledge(), self._confirm(), self._deliver()]

    async def _run(self) -> None:
        if self._pace.sockets >= limits.SOCKETS:
            raise Refused(429, "too_fast", f"This token has {limits.SOCKETS} sockets open already.")
        self._pace.sockets += 1
        try:
            await super()._run()
        finally:
            self._pace.sockets -= 1
            while not self._confirmations.empty():  # a gateway may well confirm and hang up at once
                self._courier.confirm(self._confirmations.get_nowait()[0])

    async def _take_frames(self) -> None:
        # Daphne reads without limit whether or not we keep up. So never wait here, and count what is outstanding.
        async for frame in self.frames():
            size = min(len(frame), limits.BATCH_BYTES) + limits.FRAME_OVERHEAD
            self._backlog += size
            if self._backlog > limits.UNACKNOWLEDGED_BYTES:
                raise Refused(429, "too_fast", "Too much is unacknowledged. Wait for acks before sending more.")
            try:
                if _is_confirmation(frame):
                    self._confirmations.put_nowait((confirmed_ids(frame), size))
                    continue
                # One byte too many is enough to have it refused, in its turn.
                self._held.append((frame[: limits.BATCH_BYTES + 1], size))
            except Refused as refusal:
                self._held.append((refusal, size))
            self._submit_held()

    def _submit_held(self) -> None:
        """Stops short of crowding other gateways out, until the next ack; and of the rate, until `_resume`."""
        now = time.monotonic()
        while self._held and self._at_the_intake < limits.AT_THE_INTAKE:
            if self._pace.wait(now):
                self._too_fast.set()
                break
            frame, size = self._held.popleft()
            self._at_the_intake += size
            self._pace.count(size, now)
            receipt = _refused(frame) if isinstance(frame, Refused) else self._sender.submit(frame)
            self._receipts.put_nowait((receipt, size))

    async def _resume(self) -> None:
        while await self._too_fast.wait():
            await asyncio.sleep(self._pace.wait(time.monotonic()))
            self._too_fast.clear()
            self._submit_held()

    async def _acknowledge(self) -> None:
        while True:
            receipt, size = await self._receipts.get()
            try:
                answer = await receipt
                self._pace.count_rejected(answer, time.monotonic())
                await self.send_json({"type": "ack", **answer})
            except Refused as refusal:
                if refusal.status not in (400, 413):  # those are the frame's fault, and the next may be fine
                    raise
                await self.send_error(refusal)
            self._backlog -= size
            self._at_the_intake -= size
            self._submit_held()

    async def _confirm(self) -> None:
        while True:
            taken = [await self._confirmations.get()]
            taken += [self._confirmations.get_nowait() for _ in range(self._confirmations.qsize())]
            await self._courier.confirm([id_ for ids, _ in taken for id_ in ids])
            self._backlog -= sum(size for _, size in taken)

    async def _deliver(self) -> None:
        while True:
            try:
                async with aclosing(self.announcements(self._group)) as calls:
                    async for _ in calls:
                        await self._courier.deliver()
            except RedisError:
                await asyncio.sleep(1)  # events can be taken without Redis, so keep the socket


def _refused(refusal: Refused) -> Receipt:
    receipt = Receipt()
    receipt.set_exception(refusal)
    return receipt


class _Typed(msgspec.Struct):
    type: str


def _is_confirmation(frame: bytes) -> bool:
    try:
        return frame[:1] != b"[" and msgspec.json.decode(frame, type=_Typed).type == "confirm"
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        return False
