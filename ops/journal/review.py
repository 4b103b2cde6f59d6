"""After the rules have changed: would they have allowed all that is still open?

Each open grant's own commands are tried again, on the twin as it was at the time. Trying them on the present one would
object to most of them, since after a restart no position is fresh.
"""

import hashlib
import logging
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import twin
from ops.journal import entries
from ops.journal.damage import Damaged
from ops.journal.entries import Event, Stored
from ops.journal.models import Batch, Cursor, Outcome, horizon
from ops.journal.replica import Replica, TwinFault, starts
from twin.kernel.texts import spread
from twin.record.grants import KINDS, Grant, granted_by, still_open

log = logging.getLogger(__name__)

_STRETCH = 100_000  # events searched by one query


@cache
def rules() -> str:
    """Stands for the rules that are installed. A release's number would miss a change made by hand."""
    sources = sorted(Path(twin.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()


def review(area_id: int) -> int:
    """Journal an objection to each open grant that today's rules would have refused. Returns how many."""
    position = Cursor.objects.values_list("position", flat=True).get(pk=area_id)
    present = Replica.restore(area_id, position)
    present.replay(position)
    grants, objected = still_open(present.twin.railway), set[Grant]()
    for kind in KINDS:
        replica = None
        for batch, given in reversed(list(_giving(area_id, position, kind, grants))):
            try:
                replica = _after(area_id, batch, replica)
            except (Damaged, TwinFault) as error:
                log.error("Area %s: event %s cannot be tried under the new rules: %s", area_id, batch.first, error)
                replica = None
                continue
            for at, grant in sorted(given.items()):
                if at in replica.objections and grant not in objected:
                    objected.add(grant)
                    entries.append(area_id, [_contest(grant, replica.objections[at].detail)])
    Cursor.objects.filter(pk=area_id).update(rules=rules())
    return len(objected)


def _contest(grant: Grant, why: str | None) -> Event:
    event: Event = spread({"type": "decision.contest", "kind": grant.kind, "name": grant.name, "detail": why or ""})
    return event


def _after(area_id: int, batch: Stored, replica: Replica | None) -> Replica:
    nearest = next(iter(starts(area_id, batch.first - 1)), None)
    if replica is None or (nearest and nearest.position > replica.position):
        replica = Replica.restore(area_id, batch.first - 1)
    replica.replay(batch.last)
    return replica


def _giving(area_id: int, until: int, kind: str, grants: set[Grant]) -> Iterator[tuple[Stored, dict[int, Grant]]]:
    """The accepted commands behind the grants of one kind, newest first, as far back as the journal is kept."""
    wanted, start = {grant for grant in grants if grant.kind == kind}, horizon(area_id)
    while wanted and until > start:
        after = max(start, until - _STRETCH)
        stretch, firsts = Batch.objects.filter(area_id=area_id, first__gt=after, first__lte=until), set[int]()
        for name in (KINDS[kind].begun_by, *KINDS[kind].steps):
            firsts.update(stretch.filter(events__contains=f'"type":"{name}"').values_list("first", flat=True))
        for first in sorted(firsts, reverse=True):
            for batch in entries.unchecked(area_id, first - 1, first) if wanted else ():
                if given := _given_in(area_id, batch, wanted):
                    yield batch, given
        until = after


def _given_in(area_id: int, batch: Stored, wanted: set[Grant]) -> dict[int, Grant]:
    """Takes a grant out of `wanted` on finding the command that began it."""
    try:
        events = list(enumerate(batch.events(), batch.first))
    except Damaged as damage:
        log.error("Area %s: %s, and cannot be tried under the new rules.", area_id, damage)
        return {}
    given = {}
    for position, event in reversed(events):
        if (grant := granted_by(event)) and grant in wanted:
            outcome = Outcome.objects.filter(area_id=area_id, position=position).first()
            if outcome is None or not (outcome.reason or outcome.data.get("repeat")):
                given[position] = grant
                if event["type"] == KINDS[grant.kind].begun_by:
                    wanted.remove(grant)
    return given
