"""Checking all that is stored of an area's journal, for a backup or a repair. The area may be running meanwhile."""

from collections.abc import Iterator
from functools import partial

from django.db import transaction

from ops.journal import damage, entries, past, readers
from ops.journal.damage import Damage, Damaged
from ops.journal.entries import Stored
from ops.journal.models import Batch, Cursor, Decision, Head, Message, Publication, Record, Snapshot, horizon
from ops.journal.outbox import is_whole
from ops.journal.replica import UNREADABLE, Replica, Start, beginning, is_sound, network_of, starts
from ops.track.models import Area
from twin.kernel.texts import joined, say, spread

LEFT_OUT = "left_out"  # the kind of record that keeps a damaged batch
_MOST_MISSING = 1_000_000  # events in one gap. More is a damaged number, not missing rows


def inspect(area_id: int) -> Iterator[Damage]:
    if not Cursor.objects.filter(pk=area_id).exists():
        if Head.objects.filter(pk=area_id).exists():
            yield Damage(say("the count of its journal's events is damaged"))
        return
    for look in (_revisions, _snapshots, _batches, _decisions, _messages, *readers.INSPECTIONS):
        yield from look(area_id)


def described(area: Area, found: Damage) -> str:
    return say("In area {area}, {place}.", area=area.slug, place=found.place)


@transaction.atomic
def repair(area_id: int, found: list[Damage], by: str) -> None:
    """Mend what can be. If events are lost by that, the twin distrusts all detection and tells the dispatcher."""
    for each in found:
        if each.mend:
            each.mend()
    if lost := [each.place for each in found if each.mend and each.loses_events]:
        detail = say("Events were left out of this area's journal: {places}.", places=joined("; ", lost[:5]))
        notice = spread({"type": "data.damaged", "detail": detail, "lost": True, "by": by, "automatic": True})
        entries.append(area_id, [notice])


def _revisions(area_id: int) -> Iterator[Damage]:
    for publication in Publication.objects.filter(revision__area_id=area_id).select_related("revision").iterator(1):
        try:
            network_of(publication.revision)
        except Damaged as error:
            yield Damage(str(error))


def _snapshots(area_id: int) -> Iterator[Damage]:
    for row in Snapshot.objects.filter(area_id=area_id):
        if not is_sound(area_id, Start(row.position, row.revision_id, row.placed, partial(bytes, row.data))):
            yield Damage(damage.snapshot_damaged(row.position), row.delete)
    if (cut := beginning(area_id)) and not is_sound(area_id, cut):
        yield Damage(damage.snapshot_damaged(cut.position), _next_horizon(area_id, cut.position))


def _messages(area_id: int) -> Iterator[Damage]:
    for row in Message.objects.filter(area_id=area_id):
        if not is_whole(row):
            yield Damage(damage.message_damaged(row.to), row.delete)


def _next_horizon(area_id: int, position: int) -> partial[None] | None:
    """History begins a little later instead."""
    for start in reversed(list(starts(area_id, entries.last_position(area_id)))):
        try:
            if start.position > position:
                return partial(Replica.at(area_id, start).as_horizon().save)
        except (*UNREADABLE, Damaged):
            continue
    return None


def _batches(area_id: int) -> Iterator[Damage]:
    applied = Cursor.objects.values_list("position", flat=True).get(pk=area_id)
    reached, end, stamp = horizon(area_id), entries.last_position(area_id), 0.0
    ends, spoilt = {0, reached} & {applied}, list[Stored]()
    firsts = Batch.objects.filter(area_id=area_id).order_by("first").values_list("first", flat=True)
    looked = reached
    while (first := firsts.filter(first__gt=looked, first__lte=end).first()) is not None:
        looked = min(first + entries.PAGE, end)
        for batch in entries.unchecked(area_id, first - 1, looked):
            try:
                batch.events()
            except Damaged:
                spoilt.append(batch)
                continue
            if spoilt or batch.first != reached + 1:
                yield from _gap(area_id, reached, batch.first - 1, stamp or batch.received, spoilt, applied)
                ends |= {applied} if reached < applied < batch.first else set()
            reached, stamp, spoilt = batch.last, batch.received, []
            ends |= {applied} if applied == reached else set()
    if spoilt or reached < end:
        yield from _gap(area_id, reached, end, stamp, spoilt, applied)
        ends |= {applied} if reached < applied <= end else set()
    if (last := firsts.reverse().values_list("last", flat=True).first() or 0) > entries.last_position(area_id):
        mend = partial(Head.objects.filter(pk=area_id).update, position=last)
        yield Damage(say("the count of its journal's events is damaged"), mend)
    elif (not ends and applied > horizon(area_id)) or reached > end:
        yield Damage(say("the count of its journal's events is damaged"))


def _gap(area_id: int, after: int, last: int, stamp: float, spoilt: list[Stored], applied: int) -> Iterator[Damage]:
    if last <= horizon(area_id):
        return  # retention has dropped them meanwhile
    place = (damage.events_damaged if spoilt else damage.events_missing)(after + 1, last)
    can = 0 < last - after <= _MOST_MISSING
    yield Damage(place, partial(_leave_out, area_id, after, last, stamp, spoilt, applied) if can else None, True)


def _leave_out(area_id: int, after: int, last: int, stamp: float, spoilt: list[Stored], applied: int) -> None:
    """Ticks take the events' places, in batches that end wherever something else that is stored says one did."""
    for batch in spoilt:
        text = batch.text.decode(errors="replace").replace("\0", "\ufffd")
        Record.objects.create(area_id=area_id, position=batch.first, kind=LEFT_OUT, at=stamp, data={"text": text})
    Batch.objects.filter(area_id=area_id, first__gt=after, first__lte=last).delete()
    decided = Decision.objects.filter(area_id=area_id, position__gt=after, position__lte=last)
    stored = (start.position for start in starts(area_id, last))
    ledger_from = Cursor.objects.values_list("ledger_from", flat=True).get(pk=area_id)
    tick = {"type": "tick", "at": stamp, "received": stamp}
    for end in sorted({*decided.values_list("position", flat=True), *stored, ledger_from, applied, last}):
        if after < end <= last:
            entries.rewrite(area_id, after + 1, stamp, [tick] * (end - after))
            after = end


def _decisions(area_id: int) -> Iterator[Damage]:
    newest = Cursor.objects.values_list("decided", flat=True).get(pk=area_id)
    reached = horizon(area_id)
    rows = Decision.objects.filter(area_id=area_id, position__gt=reached, position__lte=newest).order_by("position")
    for row in rows.iterator(200):
        try:
            past.page_of(row)
        except Damaged as error:
            yield Damage(str(error), partial(_as_registered, area_id, reached, row.position))
        else:
            if row.previous > max(reached, horizon(area_id) if row.previous > reached else 0):
                mend = partial(_as_registered, area_id, reached, row.previous)
                yield Damage(damage.decisions_damaged(row.previous), mend)
        reached = row.position
    if newest > max(reached, horizon(area_id)):
        yield Damage(damage.decisions_damaged(newest), partial(_as_registered, area_id, reached, newest))


def _as_registered(area_id: int, previous: int, position: int) -> None:
    """From now on the outcomes and the register speak for the batches after `previous`, up to this one."""
    Decision.objects.filter(area_id=area_id, position=position).delete()
    past.decision(area_id, position, previous, past.AS_REGISTERED).save()
