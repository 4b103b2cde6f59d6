"""Carries a mailbox's messages down one connection, whatever kind of socket that is."""

import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated, Any

import msgspec

from api import limits
from api.auth.scopes import Scope
from api.models import Gateway
from api.refusals import Refused
from api.threads import Errand
from ops.journal.outbox import Mailbox, confirm, waiting_in

RESEND_AFTER = 5.0

# One query for all of a process's sockets: a thousand trains may have mail at once.
_collect = Errand(waiting_in, rest=0.02)
_confirm = Errand(confirm, rest=0.1)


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

    def holds(self, body: dict[str, Any]) -> bool:
        return self.scope.may_receive(body)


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
        waiting = await _collect(self._mailbox)
        if not waiting:
            return  # perhaps only held back, so remember what was sent
        now, before = time.monotonic(), self._sent_at
        self._sent_at = {message["id"]: before.get(message["id"], now) for message in waiting}
        for message in waiting:
            if message["id"] not in before or (self._confirms and now - before[message["id"]] > RESEND_AFTER):
                self._sent_at[message["id"]] = now
                await self._send(message)

    def confirm(self, ids: list[int]) -> Awaitable[None]:
        """It is done whether or not the caller waits."""
        self._confirms = True
        return _confirm((self._mailbox, ids))
