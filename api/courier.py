"""Carries a mailbox's messages down one connection, whatever kind of socket that is."""

import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated, Any

import msgspec

from api import limits
from api.models import Gateway
from api.refusals import Refused
from api.scopes import Scope
from api.threads import in_thread
from ops.journal.models import Message
from ops.journal.outbox import Mailbox

RESEND_AFTER = 5.0


class Confirmation(msgspec.Struct):
    ids: Annotated[
        list[Annotated[int, msgspec.Meta(ge=0, le=limits.LARGEST_INTEGER)]],
        msgspec.Meta(max_length=limits.CONFIRMED_IDS),
    ]


def confirmed_ids(body: bytes) -> list[int]:
    try:
        return msgspec.json.decode(body, type=Confirmation).ids
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        detail = f"A confirmation needs `ids`, a list of at most {limits.CONFIRMED_IDS} message ids."
        raise Refused(400, "invalid", detail) from None


@dataclass(frozen=True)
class _NarrowMailbox(Mailbox):
    scope: Scope

    def waiting(self) -> list[dict[str, Any]]:
        return [message for message in super().waiting() if self.scope.may_receive(message)]

    def confirm(self, ids: list[int]) -> None:
        named = Message.objects.filter(area_id=self.area_id, pk__in=ids).values_list("pk", "body")
        super().confirm([pk for pk, body in named if self.scope.may_receive(body)])


def mailbox_of(gateway: Gateway) -> Mailbox:
    if gateway.scope.is_narrow:
        return _NarrowMailbox(gateway.area_id, gateway.name, gateway.scope)
    return Mailbox(gateway.area_id, gateway.name)


class Courier:
    def __init__(self, mailbox: Mailbox, send: Callable[[dict[str, Any]], Awaitable[None]]) -> None:
        self._mailbox = mailbox
        self._send = send
        self._sent_at: dict[int, float] = {}
        self._confirms = False  # a receiver that never does would only be flooded by repeats

    async def deliver(self) -> None:
        waiting = await in_thread(self._mailbox.waiting)
        if not waiting:
            return  # perhaps only held back, so remember what was sent
        now, before = time.monotonic(), self._sent_at
        self._sent_at = {message["id"]: before.get(message["id"], now) for message in waiting}
        for message in waiting:
            if message["id"] not in before or (self._confirms and now - before[message["id"]] > RESEND_AFTER):
                self._sent_at[message["id"]] = now
                await self._send(message)

    async def confirm(self, ids: list[int]) -> None:
        self._confirms = True
        for start in range(0, len(ids), limits.CONFIRMED_IDS):
            await in_thread(self._mailbox.confirm, ids[start : start + limits.CONFIRMED_IDS])
