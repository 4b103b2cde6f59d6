"""/ws/v1/areas/{area}/cab/?train=…&device=…: a driver's events come up, that train's part of the state goes down."""

import asyncio
import math
import re
import secrets
import time
from collections.abc import Coroutine
from urllib.parse import parse_qsl

import msgspec

from api.intake.admission import admit
from api.intake.decoding import decode_event
from api.refusals import Refused
from api.sockets import cab_view
from api.sockets.base import Socket
from api.threads import in_thread
from ops.journal import entries
from ops.journal.decisions import outcome_at
from ops.journal.lease import ring_if_possible
from ops.track.models import Area
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import say, spread

CAB_TYPES = {"sign_on", "sign_off", "gnss", "position.offer"} | {
    f"{kind}.{step}" for kind in ("warrant", "notice") for step in ("received", "read")
}
FRAME_BYTES = 2000
WAITING_EVENTS = 200
# All in seconds.
PULSE = 0.8
LINK_EVERY = 10.0
SILENT_AFTER = 15.0  # the page pings every 5
OUTCOME_WITHIN = 10.0


class _Frame(msgspec.Struct):
    type: str
    id: int
    event: msgspec.Raw = msgspec.Raw(b"null")


class CabSocket(Socket):
    needs = "drive"

    async def admit(self) -> bool:
        query = dict(parse_qsl(self.scope["query_string"].decode(errors="replace")))
        self._train, self._device = query.get("train", ""), query.get("device", "")
        if not (0 < len(self._train) <= 200 and self._train.isprintable() and re.fullmatch(r"\w{1,64}", self._device)):
            return False
        published = Area.objects.filter(slug=self.scope["url_route"]["kwargs"]["area"]).exclude(live_revision=None)
        if (area := await in_thread(published.first)) is None:
            return False
        self._area_id, self._driver = area.pk, self.scope["user"].get_username()
        self._link = secrets.token_hex(4)
        self._heard = time.monotonic()
        self._signed_on = False
        self._waiting: asyncio.Queue[_Frame] = asyncio.Queue()
        return True

    def jobs(self) -> list[Coroutine[None, None, None]]:
        return [self._take_frames(), self._take_events(), self._feed(), self._keep_link()]

    async def _run(self) -> None:
        try:
            await super()._run()
        finally:
            if self._signed_on:
                await self._report_link(connected=False)

    async def _take_frames(self) -> None:
        async for data in self.frames():
            self._heard = time.monotonic()
            if len(data) > FRAME_BYTES:
                raise Refused(413, "too_large", say("A cab's frame may be at most {n} bytes.", n=FRAME_BYTES))
            try:
                frame = msgspec.json.decode(data, type=_Frame)
            except (msgspec.DecodeError, UnicodeError, RecursionError):
                frame = _Frame("", 0)
            if frame.type == "ping":
                await self.send_json({"type": "pong", "id": frame.id, "now": round(time.time(), 3)})
            elif frame.type != "event":
                await self.send_error(
                    Refused(400, "invalid", say("Send `ping` or `event`, with a whole number as `id`."))
                )
            elif self._waiting.qsize() >= WAITING_EVENTS:
                raise Refused(429, "too_fast", say("Too many events are unanswered. Wait for their outcomes."))
            else:
                self._waiting.put_nowait(frame)

    async def _take_events(self) -> None:
        while True:
            frame = await self._waiting.get()
            try:
                outcome = await self._outcome(await in_thread(self._journal, self._admitted(bytes(frame.event))))
            except Refusal as refusal:
                outcome = spread({"ok": False, "reason": refusal.reason, "detail": refusal.detail})
            told: Json = {key: outcome[key] for key in ("ok", "reason", "detail", "screen") if key in outcome}
            await self.send_json({"type": "outcome", "id": frame.id, **told})

    def _admitted(self, source: bytes) -> entries.Event:
        decoded = decode_event(source)
        if not decoded.flaw and str(decoded.value.get("type")) not in CAB_TYPES:
            raise Refusal("forbidden", say("A cab may send only {kinds}.", kinds=", ".join(sorted(CAB_TYPES))))
        event = admit(decoded, CAB_TYPES)
        if event.get("train") != self._train:
            raise Refusal("forbidden", say("This cab speaks only for train {train}.", train=self._train))
        # A phone's clock may be minutes out, so the journal dates its events. A position may have waited on a slow
        # link, and must not look younger for that: the page dates it by our clock, from the pongs.
        at = event.get("at")
        event = {key: value for key, value in event.items() if key not in ("at", "seq", "boot")}
        if event["type"] in ("gnss", "position.offer") and isinstance(at, int | float):
            event["at"] = min(at, time.time())
        return event

    def _journal(self, event: entries.Event) -> int:
        position = entries.append(self._area_id, [event | {"by": self._driver, "cab": self._device}]).first
        ring_if_possible(self._area_id)
        return position

    async def _outcome(self, position: int) -> Json:
        deadline = time.monotonic() + OUTCOME_WITHIN
        while time.monotonic() < deadline:
            await asyncio.sleep(0.1)
            if outcome := await in_thread(outcome_at, self._area_id, position, 0):
                return outcome
        return dict(
            spread(
                {"ok": False, "reason": "pending", "detail": say("The server has it, but has not dealt with it yet.")}
            )
        )

    async def _feed(self) -> None:
        shown: Json = {}
        pulsed = -math.inf
        while time.monotonic() - self._heard < SILENT_AFTER:
            if state := await cab_view.current(self._area_id):
                part = cab_view.part_for(state, self._train, self._driver, self._device)
                self._signed_on = bool(part["cab"] and part["cab"]["mine"])
                changes = {key: value for key, value in part.items() if key not in shown or shown[key] != value}
                if changes or state.at - pulsed >= PULSE:
                    await self.send_json({"type": "state", "at": round(state.at, 2), **changes})
                    shown, pulsed = part, state.at
            await asyncio.sleep(cab_view.READ_EVERY)
        raise Refused(408, "silent", say("Nothing has come from this cab for too long. Connect again."))

    async def _keep_link(self) -> None:
        while True:
            due = time.monotonic() + LINK_EVERY
            if reported := self._signed_on:
                await self._report_link(connected=True)
            while time.monotonic() < due and reported == self._signed_on:
                await asyncio.sleep(cab_view.READ_EVERY)

    async def _report_link(self, connected: bool) -> None:
        event = {"type": "cab.link", "train": self._train, "link": self._link, "connected": connected}
        await in_thread(self._journal, event)
