"""Messages on their way to trains and devices: the worker's side (Outbox) and the receiver's (Mailbox)."""

import logging
import time
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import chain
from typing import Any

import msgspec
from django.db import connection

from ops.journal.decisions import storable
from ops.journal.live import LIVE_WITHIN
from ops.journal.models import Message
from twin.core import Twin
from twin.wire import MESSAGES

log = logging.getLogger(__name__)

KEPT_PER_DEVICE = 500
REVIEWED_ALWAYS = 200  # a fuller outbox is reviewed only on ticks and commands

# Plain SQL: with a large fleet these run many times a second, and building them would cost more than running them.
_MESSAGES = "SELECT m.area_id, m.gateway, m.id, CAST(m.body AS text) FROM journal_message m"
_WAITING = f"""{_MESSAGES} JOIN journal_cursor c ON c.area_id = m.area_id
    WHERE m.area_id IN ({{}}) AND m.gateway IN ({{}}) AND c.clock BETWEEN {{}} AND {{}} ORDER BY m.id"""
_NAMED = f"{_MESSAGES} WHERE m.id IN ({{}})"
_DELETE = "DELETE FROM journal_message WHERE id IN ({})"


def is_whole(message: Message, twin: Twin | None = None) -> bool:
    body = message.body
    try:
        if twin:
            twin.deliverable(body)
        return bool(body["to"] == message.to and body["type"] in MESSAGES)
    except (LookupError, TypeError):
        return False


class Outbox:
    """Used inside the writer's transaction."""

    def __init__(self, area_id: int) -> None:
        self._area_id = area_id
        self._stored = Message.objects.filter(area_id=area_id)
        self._waiting = {message.pk: message for message in self._stored.order_by("pk")}

    def drop_damaged(self, twin: Twin) -> list[str]:
        """Returns whom they were for."""
        damaged = {pk: message.to for pk, message in self._waiting.items() if not is_whole(message, twin)}
        self._drop(list(damaged))
        return list(damaged.values())

    def update(self, twin: Twin, bodies: list[dict[str, Any]], thorough: bool) -> set[str]:
        """Drop what has become wrong and add what is new. Returns the gateways that should look at their mail."""
        called: set[str] = set()
        if thorough and self._waiting:
            unconfirmed = set(self._stored.values_list("pk", flat=True))
            self._waiting = {pk: message for pk, message in self._waiting.items() if pk in unconfirmed}
            self._trim()
            called = {message.gateway for message in self._waiting.values()}  # in case a call was lost
        if thorough or len(self._waiting) <= REVIEWED_ALWAYS:
            called |= self._review(twin)
        new = [
            Message(area_id=self._area_id, to=body["to"], gateway=twin.gateway_for(body) or "", body=body)
            for body in storable(bodies)
            if twin.deliverable(body)
        ]
        for message in Message.objects.bulk_create(new):
            self._waiting[message.pk] = message
            called.add(message.gateway)
        return called - {""}

    def _review(self, twin: Twin) -> set[str]:
        self._drop([pk for pk, message in self._waiting.items() if not twin.deliverable(message.body)])
        called = set()
        for message in self._waiting.values():
            gateway = twin.gateway_for(message.body) or ""
            if gateway != message.gateway:  # the train has come into another radio's range
                message.gateway = gateway
                self._stored.filter(pk=message.pk).update(gateway=gateway)
                called.add(gateway)
        return called

    def _trim(self) -> None:
        counts: Counter[str] = Counter()
        oldest = []
        for pk, message in reversed(self._waiting.items()):
            counts[message.to] += 1
            if counts[message.to] > KEPT_PER_DEVICE:
                log.warning("Message %s to %s was never confirmed, and gives way to newer ones.", pk, message.to)
                oldest.append(pk)
        self._drop(oldest)

    def _drop(self, ids: list[int]) -> None:
        _delete(ids)
        for pk in ids:
            del self._waiting[pk]


@dataclass(frozen=True)
class Mailbox:
    area_id: int
    gateway: str

    def holds(self, body: dict[str, Any]) -> bool:
        """Whether a message that is routed to its gateway is for this receiver."""
        return True

    def waiting(self) -> list[dict[str, Any]]:
        return waiting_in([self])[0]

    def confirm(self, ids: list[int]) -> None:
        confirm([(self, ids)])


def waiting_in(mailboxes: list[Mailbox]) -> list[list[dict[str, Any]]]:
    """Unconfirmed messages, oldest first. None while the twin is behind, since they may have become wrong."""
    now = time.time()
    areas, names = {box.area_id for box in mailboxes}, {box.gateway for box in mailboxes}
    found = defaultdict(list)
    for area_id, gateway, pk, body in _ask(_WAITING, areas, names, [now - LIVE_WITHIN], [now + LIVE_WITHIN]):
        found[area_id, gateway].append({**msgspec.json.decode(body), "id": pk})
    return [[body for body in found[box.area_id, box.gateway] if box.holds(body)] for box in mailboxes]


def confirm(confirmations: list[tuple[Mailbox, list[int]]]) -> list[None]:
    """Take messages out of their mailboxes. An id that is not in that mailbox is ignored."""
    named = list({pk for _, ids in confirmations for pk in ids})
    found = {
        pk: (area_id, gateway, msgspec.json.decode(body))
        for some in _in_lots(named)
        for area_id, gateway, pk, body in _ask(_NAMED, some)
    }
    _delete(
        [
            pk
            for box, ids in confirmations
            for pk in ids
            if pk in found and found[pk][:2] == (box.area_id, box.gateway) and box.holds(found[pk][2])
        ]
    )
    return [None] * len(confirmations)


def _delete(ids: list[int]) -> None:
    for some in _in_lots(ids):
        _ask(_DELETE, some)


def _in_lots(ids: list[int]) -> list[list[int]]:
    return [ids[start : start + 500] for start in range(0, len(ids), 500)]


def _ask(statement: str, *lists: Collection[Any]) -> list[Any]:
    """Each `{}` in the statement stands for one list of values."""
    with connection.cursor() as cursor:
        cursor.execute(statement.format(*(",".join(["%s"] * len(each)) for each in lists)), list(chain(*lists)))
        return cursor.fetchall() if cursor.description else []
