"""Messages on their way to trains and devices: the worker's side (Outbox) and the receiver's (Mailbox)."""

import logging
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from ops.journal.decisions import storable
from ops.journal.live import LIVE_WITHIN
from ops.journal.models import Message
from twin.core import Twin

log = logging.getLogger(__name__)

KEPT_PER_DEVICE = 500
REVIEWED_ALWAYS = 200  # a fuller outbox is reviewed only on ticks and commands


class Outbox:
    """Used inside the writer's transaction."""

    def __init__(self, area_id: int) -> None:
        self._area_id = area_id
        self._stored = Message.objects.filter(area_id=area_id)
        self._waiting = {message.pk: message for message in self._stored.order_by("pk")}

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
    found = _messages(mailboxes, area__cursor__clock__range=(now - LIVE_WITHIN, now + LIVE_WITHIN))
    return [[{**body, "id": pk} for pk, body in messages] for messages in found]


def confirm(confirmations: list[tuple[Mailbox, list[int]]]) -> list[None]:
    """Take messages out of their mailboxes. An id that is not in that mailbox is ignored."""
    found = _messages([mailbox for mailbox, _ in confirmations])
    pairs = zip(confirmations, found, strict=True)
    _delete([pk for (_, ids), messages in pairs for pk in {pk for pk, _ in messages}.intersection(ids)])
    return [None] * len(confirmations)


def _messages(mailboxes: list[Mailbox], **conditions: object) -> list[list[tuple[int, dict[str, Any]]]]:
    areas, names = {box.area_id for box in mailboxes}, {box.gateway for box in mailboxes}
    rows = Message.objects.filter(area_id__in=areas, gateway__in=names, **conditions).order_by("pk")
    found = defaultdict(list)
    for area_id, gateway, pk, body in rows.values_list("area_id", "gateway", "pk", "body"):
        found[area_id, gateway].append((pk, body))
    return [[(pk, body) for pk, body in found[box.area_id, box.gateway] if box.holds(body)] for box in mailboxes]


def _delete(ids: list[int]) -> None:
    for start in range(0, len(ids), 500):
        Message.objects.filter(pk__in=ids[start : start + 500]).delete()
