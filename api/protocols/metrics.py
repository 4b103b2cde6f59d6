"""An area's figures for Prometheus. Each is read at the scrape, so every web process gives the same answer."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Router
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.registry import Collector
from redis import RedisError

from api.rest.openapi import operation
from api.rest.routes import published_area, token
from ops.journal import entries, live
from ops.journal.models import Cursor, Message
from ops.people.guard import needs
from ops.track.models import Area
from twin.features.radio_block.sequence import OPEN

router = Router(auth=token, tags=["outputs"])

_DESCRIBED = operation({}, 404, 409)
_DESCRIBED["responses"][200] = {"description": "Prometheus's text format", "content": {"text/plain": {}}}


@router.get("/areas/{area}/metrics", openapi_extra=_DESCRIBED)
@needs("watch")
def read_metrics(request: HttpRequest, area: str) -> HttpResponse:
    """While the state is stale, `blockpost_state_live` is 0 and the figures that come from the state are left out."""
    body = generate_latest(AreaMetrics(published_area(request, area)))
    return HttpResponse(body, CONTENT_TYPE_PLAIN_0_0_4, headers={"Cache-Control": "no-store"})


@dataclass(eq=False)
class AreaMetrics(Collector):
    area: Area

    def collect(self) -> Iterator[Metric]:
        yield from self._journal()
        current = None
        with suppress(RedisError):  # an outage is when the other figures are most wanted
            current = live.current_state(self.area)
        yield self._gauge("state_live", "1 while the twin is up to date.", int(current is not None))
        if current:
            yield from self._railway(current[1])

    def _journal(self) -> Iterator[Metric]:
        # The cursor is read first, so that it cannot seem ahead of the head.
        applied, clock = Cursor.objects.filter(area=self.area).values_list("position", "clock").first() or (0, 0)
        head = entries.last_position(self.area.pk)
        yield self._gauge("journal_head", "The number of the last event on disk.", head)
        yield self._gauge("journal_lag_events", "Events on disk that are not applied yet.", head - applied)
        counter = CounterMetricFamily("blockpost_events_applied", "Events applied, ticks included.", labels=["area"])
        counter.add_metric([self.area.slug], applied)
        yield counter
        if clock:
            yield self._gauge("state_age_seconds", "How far the twin's clock is behind.", time.time() - clock)
        waiting = Message.objects.filter(area=self.area).count()
        yield self._gauge("outbox_messages", "Messages that no gateway has confirmed.", waiting)

    def _railway(self, state: dict[str, Any]) -> Iterator[Metric]:
        trains, blocks, warrants = (state[table].values() for table in ("trains", "blocks", "warrants"))
        for name, meaning, found in (
            ("trains", "Trains on the line.", [True for _ in trains]),
            ("trains_discriminated", "Trains known to be alone.", [train["discriminated"] for train in trains]),
            ("trains_stale", "Trains whose report is overdue.", [train["stale"] for train in trains]),
            ("blocks_unknown", "Blocks whose state is unknown.", [block["state"] == "unknown" for block in blocks]),
            ("warrants_open", "Warrants that hold track.", [warrant["state"] in OPEN for warrant in warrants]),
            ("emergency_mode", "1 in emergency mode.", [state["mode"] == "emergency"]),
        ):
            yield self._gauge(name, meaning, sum(found))
        priorities = (alarm["priority"] for alarm in state["alarms"] if alarm["active"])
        yield self._tally("alarms", "Alarms whose cause is present.", "priority", ("high", "medium", "low"), priorities)
        links = (gateway["state"] for gateway in state["gateways"].values())
        yield self._tally("gateways", "Gateways that have reported.", "state", ("live", "silent", "lost"), links)

    def _gauge(self, name: str, meaning: str, value: float) -> Metric:
        gauge = GaugeMetricFamily(f"blockpost_{name}", meaning, labels=["area"])
        gauge.add_metric([self.area.slug], value)
        return gauge

    def _tally(self, name: str, meaning: str, label: str, usual: Iterable[str], found: Iterable[str]) -> Metric:
        """The usual values are there even at zero, so that an alert on one never meets a missing series."""
        gauge = GaugeMetricFamily(f"blockpost_{name}", meaning, labels=["area", label])
        for value, count in {**dict.fromkeys(usual, 0), **Counter(found)}.items():
            gauge.add_metric([self.area.slug, value], count)
        return gauge
