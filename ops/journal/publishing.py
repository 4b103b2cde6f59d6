"""Putting track data in force. Needs only the database: the next tick wakes the worker."""

from typing import Any

from django.db import transaction

from ops.journal.damage import network_checksum
from ops.journal.decisions import outcome_at
from ops.journal.entries import append
from ops.journal.models import Cursor, Head, Publication
from ops.journal.readers import OPENINGS
from ops.journal.review import rules
from ops.language.stored import recall
from ops.track.models import Area, Revision
from ops.track.store import new_revision, put_in_force
from twin.kernel.texts import in_a_row, say, say_as
from twin.track.network import Network


@transaction.atomic
def publish(area: Area, by: str, instead: Network | None = None) -> Revision:
    """Freeze the draft. The first revision is in force at once; a later one when the twin accepts it (`verdict`)."""
    # Head before Area, the order in which every append locks them.
    _, first = Head.objects.select_for_update().get_or_create(area=area)
    revision = new_revision(area, by, instead)
    if first:
        Cursor.objects.create(area=area, rules=rules())
        put_in_force(revision)
        area.refresh_from_db()
    entry = append(area.pk, [{"type": "revision", "revision": revision.number, "by": by}])
    stored = Revision.objects.values_list("network", flat=True).get(pk=revision.pk)
    Publication.objects.create(revision=revision, position=entry.first, checksum=network_checksum(stored))
    if first and (opening := [event for events in OPENINGS for event in events(area)]):
        append(area.pk, opening)
    return revision


def verdict(revision: Revision, wait: float = 0) -> dict[str, Any] | None:
    """The outcome of publishing, or None if no worker has got that far within `wait` seconds."""
    position = Publication.objects.get(revision=revision).position
    return {"ok": True, "messages": []} if position == 1 else outcome_at(revision.area_id, position, wait)


def is_waiting(area: Area) -> bool:
    """Whether the twin has still to decide on the latest revision."""
    latest = area.revisions.defer("network").first()
    return latest is not None and verdict(latest) is None


def standing(revision: Revision) -> str:
    """What became of a revision, in words."""
    if revision.area.live_revision_id == revision.pk:
        return say("In force")
    outcome = verdict(revision)
    if outcome is None:
        return say("Waiting for the twin")
    return say("Replaced") if outcome["ok"] else in_a_row(say_as("outcome", "Refused."), recall(outcome, "detail"))
