"""Comparing a watch's waiting scans, each exactly once and in order of arrival."""

import logging
import time
from typing import NamedTuple

import msgspec
from django.db import transaction

from ops.journal.entries import append
from ops.journal.lease import ring_if_possible
from ops.track.store import live_graph
from ops.yard.models import Comparison, Keeping, Scan, Watch
from twin.features.yard.events import Scan as ScanEvent
from twin.kernel.texts import say, spread
from twin.scans.comparer import Comparer
from twin.scans.verdict import COMPARER, Verdict

log = logging.getLogger(__name__)


class Judgement(NamedTuple):
    scan: Scan
    verdict: Verdict
    memory: bytes
    after: int  # how many scans of the watch had been judged before


def judge_waiting(watch_id: int) -> None:
    # Of two tasks on one watch, the one that is overtaken stops. The other looks again after each scan.
    while (judgement := judge_next(watch_id)) and enter(judgement):
        ring_if_possible(judgement.scan.watch.area_id)


def judge_next(watch_id: int) -> Judgement | None:
    """Holds no lock while it compares."""
    watch = Watch.objects.select_related("area").filter(pk=watch_id).first()
    if watch is None:
        return None
    # The memory before the scan: if another task enters a verdict in between, `enter` will notice.
    comparison, _ = Comparison.objects.get_or_create(watch=watch)
    waiting = Scan.objects.filter(watch=watch, keeping=Keeping.WAITING).order_by("pk").values_list("pk", flat=True)
    if (first := waiting.first()) is None:
        return None
    scan = Scan.objects.get(pk=first)
    scan.watch = watch
    return Judgement(scan, *_compare(scan, bytes(comparison.memory)), comparison.judged)


@transaction.atomic
def enter(judgement: Judgement) -> bool:
    """Journal the verdict, unless another task has."""
    scan, verdict, memory, after = judgement
    watch = scan.watch
    if not Comparison.objects.filter(watch=watch, judged=after).update(judged=after + 1, memory=memory):
        return False
    Scan.objects.filter(pk=scan.pk).update(
        keeping=Keeping.EVIDENCE if verdict.reference else Keeping.RECENT,
        stored=time.time(),
        reference=verdict.reference,
        distance=verdict.distance,
        moved=verdict.moved,
        watching=verdict.watching,
        **spread({"screen": {}, "remark": verdict.reason}),
    )
    append(watch.area_id, [verdict.event(watch.sensor, watch.number, scan.at) | {"by": COMPARER}])
    return True


def _compare(scan: Scan, memory: bytes) -> tuple[Verdict, bytes]:
    graph = live_graph(scan.watch.area)
    sensor = graph.sensors.get(scan.watch.sensor)
    if sensor is None:
        return Verdict(False, None, False, reason=say("The sensor is no longer in the track data.")), memory
    try:
        timeout = graph.network.rules.scan_timeout
        comparer = Comparer.loads(memory) if memory else Comparer(scan.near, scan.far, scan.error, timeout)
        event = ScanEvent(at=scan.at, sensor=sensor.id, **msgspec.json.decode(scan.payload))
        return comparer.judge(event, sensor), comparer.dumps()
    except Exception:
        # One scan must not block the rest. Nor may a new reference be taken: the train may have moved since the old.
        log.exception("Scan %s could not be compared.", scan.pk)
        return Verdict(False, None, False, True, say("The comparison failed; see the server's log.")), memory
