"""Which of the writer's snapshots are kept for playback, and for how long."""

import logging
import zlib

from ops.journal.replica import Replica
from ops.playback.models import Keyframe
from ops.retention.models import horizon

log = logging.getLogger(__name__)

# Spaced in events, not seconds: the events between two keyframes are what a seek costs.
APART = 1000
APART_FOR_GOOD = 30_000
LARGE = 200_000  # bytes. Larger ones are further apart in proportion, or they would outweigh the journal
ALL_FOR = 7 * 86400
_DROPPED_AT_A_TIME = 5  # this runs in the writer's transaction


def make(replica: Replica, snapshot: bytes) -> Keyframe | None:
    """Offered each snapshot. The first on a revision is always kept, and for good."""
    kept, now = Keyframe.objects.filter(area_id=replica.area_id), replica.twin.now
    newest = kept.order_by("-position").values_list("position", "revision")
    position, revision_id = newest.first() or (0, None)
    revised = revision_id != replica.revision.pk
    scale = max(1, len(snapshot) / LARGE)
    if not revised and replica.position - position < APART * scale:
        return None
    lasting, _ = newest.filter(expires=None).first() or (0, None)
    return Keyframe(
        area_id=replica.area_id,
        position=replica.position,
        revision=replica.revision,
        expires=None if revised or replica.position - lasting >= APART_FOR_GOOD * scale else now + ALL_FOR,
        data=zlib.compress(snapshot, 1),
    )


def keep(keyframe: Keyframe, now: float) -> None:
    keyframe.save()
    kept = Keyframe.objects.filter(area_id=keyframe.area_id)
    if expired := list(kept.filter(expires__lt=now).values_list("pk", flat=True)[:_DROPPED_AT_A_TIME]):
        Keyframe.objects.filter(pk__in=expired).delete()


def nearest(area_id: int, position: int) -> int:
    """Where the last keyframe up to this position is; 0 if the journal that is left has none."""
    before = Keyframe.objects.filter(area_id=area_id, position__lte=position, position__gt=horizon(area_id))
    return before.order_by("-position").values_list("position", flat=True).first() or 0


def restore(area_id: int, position: int) -> Replica:
    """From the last readable keyframe up to this position, or else from the journal's start."""
    while position := nearest(area_id, position):
        for found in Keyframe.objects.filter(area_id=area_id, position=position).select_related("revision"):
            try:
                return Replica(found.revision, position, zlib.decompress(found.data))
            except (zlib.error, ValueError, TypeError, LookupError) as error:
                log.error("Area %s: cannot read the keyframe at event %s: %s", area_id, position, error)
        position -= 1
    return Replica.earliest(area_id)
