"""Which of the writer's snapshots are kept for playback, and for how long."""

import zlib
from collections.abc import Iterator
from functools import partial

from ops.journal.damage import Damage
from ops.journal.readers import Reader, Recorded, Run
from ops.journal.replica import Replica, Start, is_sound
from ops.playback.models import Keyframe
from twin.kernel.texts import say

# Spaced in events, not seconds: the events between two keyframes are what a seek costs.
APART = 1000
APART_FOR_GOOD = 30_000
LARGE = 200_000  # bytes. Larger ones are further apart in proportion, or they would outweigh the journal
ALL_FOR = 7 * 86400
_DROPPED_AT_A_TIME = 5  # this runs in the writer's transaction


class Keeper(Reader):
    def prepare(self, run: Run) -> None:
        self._made = make(run.replica, run.snapshot) if run.snapshot else None

    def save(self, run: Run, records: list[Recorded]) -> None:
        if self._made:
            keep(self._made, run.replica.twin.now)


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
        **replica.place(),
        expires=None if revised or replica.position - lasting >= APART_FOR_GOOD * scale else now + ALL_FOR,
        data=zlib.compress(snapshot, 1),
    )


def keep(keyframe: Keyframe, now: float) -> None:
    keyframe.save()
    kept = Keyframe.objects.filter(area_id=keyframe.area_id)
    if expired := list(kept.filter(expires__lt=now).values_list("pk", flat=True)[:_DROPPED_AT_A_TIME]):
        Keyframe.objects.filter(pk__in=expired).delete()


def starts(area_id: int, up_to: int) -> Iterator[Start]:
    rows = Keyframe.objects.filter(area_id=area_id).order_by("-position")
    while found := rows.filter(position__lte=up_to).values_list("pk", "position", "revision", "placed").first():
        yield Start(*found[1:], partial(_snapshot, found[0]))
        up_to = found[1] - 1


def inspect(area_id: int) -> Iterator[Damage]:
    rows = Keyframe.objects.filter(area_id=area_id)
    for pk, position, revision_id, placed in list(rows.values_list("pk", "position", "revision", "placed")):
        sound = is_sound(area_id, Start(position, revision_id, placed, partial(_snapshot, pk)))
        if not sound and (row := rows.filter(pk=pk)).exists():
            yield Damage(say("its keyframe at event {position} is damaged", position=position), row.delete)


def _snapshot(pk: int) -> bytes:
    return zlib.decompress(Keyframe.objects.filter(pk=pk).values_list("data", flat=True)[0])
