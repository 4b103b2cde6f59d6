"""The simulator's side of the database: what it reads there, and what it leaves for the pages."""

import secrets
import time
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec
from django.db import transaction
from django.db.models import Max, QuerySet
from redis import RedisError

from ops.drills.models import SILENCE, Drill, Order, Training
from ops.drills.orders import PATIENCE
from ops.journal.entries import append
from ops.journal.live import current_state
from ops.journal.models import Record
from twin.kernel.texts import gather, to_json
from twin.simulator.drills.debrief import Debrief
from twin.simulator.world.world import Whereabouts


class Bookmark(msgspec.Struct):
    revision: int | None  # places on one track mean nothing on another
    vehicles: dict[str, Whereabouts]


class News(NamedTuple):
    orders: list[Order]
    records: list[dict[str, Any]]
    state: dict[str, Any] | None


class Word(NamedTuple):
    """From the simulator. Nothing in it is shared with the running field."""

    status: dict[str, Any]
    vehicles: dict[str, Whereabouts]
    answers: dict[int, str]
    debriefs: list[Debrief]
    commands: list[dict[str, Any]]


def unattended() -> list[Training]:
    """Those that should be running, and are not."""
    return [each for each in Training.objects.filter(wanted=True).select_related("area") if each.state != "running"]


class Desk:
    def __init__(self, training: Training) -> None:
        assert training.area
        self._training, self._area, self._name = training, training.area, secrets.token_hex(8)
        self._row = Training.objects.filter(pk=training.pk, area=training.area)
        self._read_to = 0

    def bookmark(self) -> dict[str, Whereabouts] | None:
        with suppress(msgspec.DecodeError):
            saved = msgspec.json.decode(self._training.bookmark, type=Bookmark)
            return saved.vehicles if saved.revision == self._area.live_revision_id else None
        return None

    def claim(self) -> bool:
        """False if another server's simulator has the area, or it is no longer wanted."""
        now = time.time()
        free = self._row.filter(wanted=True).exclude(heard__range=(now - SILENCE, now + SILENCE))
        if not free.update(runner=self._name, heard=now):
            return False
        self._training.drills.filter(ending="running").update(ending="interrupted")
        self._read_to = self._recent().aggregate(last=Max("pk"))["last"] or 0
        return True

    def read(self, with_state: bool) -> News:
        orders = list(Order.objects.filter(area=self._area, answer="", at__gt=time.time() - PATIENCE).order_by("pk"))
        # One writer has the area at a time, so its records' ids rise in the order of commits.
        rows = list(self._recent().filter(pk__gt=self._read_to).order_by("pk"))
        self._read_to = rows[-1].pk if rows else self._read_to
        live = None
        with suppress(RedisError):
            live = current_state(self._area) if with_state or orders else None
        records = [{**gather(row.data), "kind": row.kind, "at": row.at, "subject": row.subject} for row in rows]
        return News(orders, records, live[1] if live else None)

    @transaction.atomic
    def write(self, word: Word, last: bool = False) -> bool:
        """False once the simulator is to stop."""
        bookmark = msgspec.json.encode(Bookmark(self._area.live_revision_id, word.vehicles)).decode()
        mine = self._row.filter(runner=self._name)
        if not mine.update(heard=0 if last else time.time(), status=word.status, bookmark=bookmark):
            return False
        for number, answer in word.answers.items():
            Order.objects.filter(pk=number).update(answer=answer)
        for debrief in word.debriefs:
            report = {
                "area": self._area,
                "ending": debrief.ending,
                "report": msgspec.json.encode(debrief, enc_hook=to_json).decode(),
            }
            Drill.objects.update_or_create(
                training=self._training, name=debrief.drill, started=debrief.started, defaults=report
            )
        if word.commands:
            append(self._area.pk, [{**command, "by": "simulator", "automatic": True} for command in word.commands])
        return mine.filter(wanted=True).exists()

    def give_up(self, trouble: str) -> None:
        self._row.update(wanted=False, heard=0, trouble=trouble[:500])

    def _recent(self) -> QuerySet[Record]:
        """The time is only for the index."""
        return Record.objects.filter(area=self._area, kind__in=("register", "alarm"), at__gt=time.time() - 600)
