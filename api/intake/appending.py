"""The thread that writes gateways' events to the journal. Whatever arrives during one commit shares the next.

It is a thread of its own because Channels runs all other database calls on a single shared one.
"""

import asyncio
import logging
import queue
import threading
import time
from collections import defaultdict
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache
from typing import Any

import msgspec
from django.db import connection

from api import limits
from api.intake.admission import FieldBatch, Known
from api.intake.decoding import decode_batch
from api.models import Gateway
from api.refusals import Refused, revoked, unpublished
from api.threads import settle
from ops.journal.entries import append
from ops.journal.lease import ring_if_possible
from ops.track.models import Area
from ops.track.store import live_graph
from twin.kernel.texts import say

log = logging.getLogger(__name__)

GROUP_BYTES = 256 * 1024  # keeps one commit, and so everyone's wait, short
# While many small frames are coming, commits wait a little for company. A lone sender never waits.
PAUSE_FOR_A_SENDER, LONGEST_PAUSE = 0.002, 0.025

# Plain SQL: building it for every commit would cost more than the commit.
_VALID = """
    SELECT g.id, a.live_revision_id, CAST(c.vehicles AS text)
    FROM api_gateway g JOIN track_area a ON a.id = g.area_id LEFT JOIN journal_cursor c ON c.area_id = a.id
    WHERE g.revoked_at IS NULL AND g.id IN ({})
"""

Acknowledgement = dict[str, Any]
Receipt = asyncio.Future[Acknowledgement]


@dataclass
class Sender:
    """One request or one socket. It gets the acknowledgement once the events are on disk; or Refused."""

    gateway: Gateway
    # Once a batch could not be written, later ones must not overtake it.
    failed: bool = False

    def submit(self, body: bytes) -> Receipt:
        receipt: Receipt = asyncio.get_running_loop().create_future()
        _intake().queue.put(_Submission(self, body, receipt))
        return receipt

    def submit_and_wait(self, body: bytes) -> Acknowledgement:
        receipt = Future[Acknowledgement]()
        _intake().queue.put(_Submission(self, body, receipt))
        return receipt.result()


@dataclass
class _Submission:
    sender: Sender
    body: bytes
    receipt: Receipt | Future[Acknowledgement]
    answer: Acknowledgement | Refused | None = None

    def fail(self) -> Refused:
        self.sender.failed = True
        return Refused(503, "unavailable", say("The journal cannot be written now. Send again."))


def _answer(group: list[_Submission]) -> None:
    """The sockets' loop is woken once for them all."""
    by_loop = defaultdict(list)
    for item in group:
        loop = item.receipt.get_loop() if isinstance(item.receipt, asyncio.Future) else None
        by_loop[loop].append((item.receipt, item.answer or item.fail()))
    for loop, answers in by_loop.items():
        if loop is None:
            settle(answers)
        elif not loop.is_closed():
            loop.call_soon_threadsafe(settle, answers)


class _Intake:
    def __init__(self) -> None:
        self.queue: queue.SimpleQueue[_Submission] = queue.SimpleQueue()
        self._known: dict[int, tuple[object, Known]] = {}
        threading.Thread(target=self._run, name="journal", daemon=True).start()

    def _run(self) -> None:
        while True:
            groups = self._gather()
            senders = {item.sender.gateway.pk for group in groups.values() for item in group}
            rested = time.monotonic() + min((len(senders) - 1) * PAUSE_FOR_A_SENDER, LONGEST_PAUSE)
            for area_id, group in groups.items():
                try:
                    self._write(area_id, group)
                except Exception:
                    log.exception("Events for area %s could not be written to the journal.", area_id)
                    connection.close()
                _answer(group)
            time.sleep(max(0, rested - time.monotonic()))

    def _gather(self) -> dict[int, list[_Submission]]:
        groups, size = defaultdict(list), 0
        while size == 0 or (size < GROUP_BYTES and not self.queue.empty()):
            submission = self.queue.get()
            groups[submission.sender.gateway.area_id].append(submission)
            size += len(submission.body) + limits.FRAME_OVERHEAD
        return groups

    def _write(self, area_id: int, group: list[_Submission]) -> None:
        # Asked for every commit, so that not one event gets in after a token is revoked.
        senders = list({item.sender.gateway.pk for item in group})
        with connection.cursor() as cursor:
            cursor.execute(_VALID.format(",".join(["%s"] * len(senders))), senders)
            rows = cursor.fetchall()
        allowed = {row[0] for row in rows}
        known = self._known_in(area_id, *rows[0][1:]) if rows else None
        admitted, received = [], 0.0
        for submission in group:
            gateway = submission.sender.gateway
            try:
                if submission.sender.failed:
                    continue
                if gateway.pk not in allowed:
                    raise revoked()
                if known is None:
                    raise unpublished()
                batch = FieldBatch(decode_batch(submission.body), gateway.name, known, gateway.scope)
                admitted.append((submission, batch))
            except Refused as refusal:
                submission.answer = refusal
        if events := [event for _, batch in admitted for event in batch.events]:
            received = append(area_id, events).received
            ring_if_possible(area_id)
        for submission, batch in admitted:
            submission.answer = batch.acknowledgement(received)

    def _known_in(self, area_id: int, revision_id: int | None, registered: str) -> Known | None:
        if revision_id is None:
            return None
        version = revision_id, registered
        if area_id not in self._known or self._known[area_id][0] != version:
            graph = live_graph(Area(pk=area_id, live_revision_id=revision_id))
            self._known[area_id] = version, Known(graph, {*graph.vehicles, *msgspec.json.decode(registered)})
        return self._known[area_id][1]


_starting = threading.Lock()
_start = cache(_Intake)


def _intake() -> _Intake:
    with _starting:  # two threads would not keep a socket's frames in order
        return _start()
