"""What was decided about events that have been applied, read back for a replay."""

from collections import defaultdict
from typing import Any

import msgspec

from ops.journal.damage import Damaged, checksum, decisions_damaged
from ops.journal.entries import Stored
from ops.journal.models import Cursor, Decision, Outcome, Record
from ops.language.stored import recall
from twin import snapshots
from twin.record.ledger import Page

AS_REGISTERED = b""  # a decision whose page was lost


def page_of(row: Decision) -> Page | None:
    """None if it was lost, and that is known."""
    try:
        data = bytes(row.page)
        if row.checksum == checksum(data, row.position, row.previous):
            if data == AS_REGISTERED:
                return None
            page = msgspec.json.decode(data, type=Page)
            snapshots.read(page.format, page.memory)
            return page
    except (TypeError, ValueError):
        pass
    raise Damaged(decisions_damaged(row.position))


def decision(area_id: int, position: int, previous: int, data: bytes) -> Decision:
    check = checksum(data, position, previous)
    return Decision(area_id=area_id, position=position, previous=previous, page=data, checksum=check)


class Past:
    """Of some batches that follow each other. Each has its page of the ledger, or else its outcomes and records."""

    def __init__(self, area_id: int, batches: list[Stored]) -> None:
        self.damage: str | None = None
        self.pages: dict[int, Page] = {}  # by a batch's last position
        self.refused: dict[int, str] = {}
        self.records: defaultdict[int, list[dict[str, Any]]] = defaultdict(list)
        after, until = batches[0].first - 1, batches[-1].last
        self.ledger_from, newest = Cursor.objects.values_list("ledger_from", "decided").get(pk=area_id)
        try:
            whole = self._read_ledger(area_id, after, until, newest)
        except Damaged as damage:
            whole, self.damage = False, str(damage)
        if not whole:
            self.ledger_from = until
        if after < self.ledger_from:
            self._read_register(area_id, after, until, [batch.received for batch in batches])

    def _read_ledger(self, area_id: int, after: int, until: int, newest: int) -> bool:
        rows, reached, whole = Decision.objects.filter(area_id=area_id).order_by("position"), after, True
        for row in rows.filter(position__gt=after, position__lte=until):
            if row.previous > reached:
                raise Damaged(decisions_damaged(row.previous))
            if page := page_of(row):
                self.pages[row.position] = page
            reached, whole = row.position, whole and page is not None
        last, following = rows.filter(position__gt=until).values_list("previous", "page").first() or (newest, None)
        if last > reached:
            raise Damaged(decisions_damaged(last))
        return whole and (following is None or len(following) > len(AS_REGISTERED))  # it may stand for several

    def _read_register(self, area_id: int, after: int, until: int, times: list[float]) -> None:
        stretch = {"area_id": area_id, "position__gt": after, "position__lte": until}
        self.refused = dict(Outcome.objects.filter(**stretch).exclude(reason="").values_list("position", "reason"))
        # The time is only for the index.
        records = Record.objects.filter(**stretch, kind__in=("register", "alarm"), at__range=(min(times), max(times)))
        for row in records.order_by("pk"):
            said = {"detail": recall(row.data, "detail")} if "detail" in row.data else {}
            self.records[row.position].append({**row.data, **said, "kind": row.kind, "subject": row.subject})
