"""Scans keep coming while the processes that judge them are killed. Then every page must still open."""

import pytest

from tests.api.wiring import in_database
from tests.faults.faults import Kill
from tests.support.depot import Depot, network
from tests.support.desk import Desk

VERDICTS = """
from ops.journal import entries
from ops.retention import pruning
from ops.track.models import Area
from ops.yard import thinning
area = Area.objects.get(slug="depot")
events = list(entries.read(area.pk, 0, entries.last_position(area.pk)))
result = [event["at"] for event in events if event["type"] == "displacement"]
# Years later. Nothing else runs these on PostgreSQL.
thinning.thin(events[-1]["received"] + 1e8)
for each in Area.objects.all():
    list(pruning.prune(each, events[-1]["received"] + 1e8))
"""
PAGES = ["", "history/?train=901", "statistics/", "register/?q=W1", "register/print/", "register.csv", "playback/"]
PAGES += ["playback/report/?{span}", "services/", "graph/", "yard/", "yard/data/", "yard/data/?train=901"]
ROUTES = ["positions?train=901", "positions.csv?train=901", "services", "playback/state?at={end}"]
ROUTES += ["playback/marks?{span}", "playback/export?{span}"]


@pytest.mark.long
def test_no_scan_is_lost_or_judged_twice(new_trial, database):
    trial, depot, sent = new_trial(database), Depot(), []
    site, stack = trial.site, trial.site.stack
    area = stack.add_area(network(), "depot")
    token = stack.add_gateway(area)
    trial.begin("worker0", "web0", "slow")
    began = site.now()
    stack.send(area, token, depot.stabled("901", "s1"))

    def seen(state):
        return state["trains"].get("901", {}).get("stabled", {}).get("seen_at") or 0

    for name in ("slow", "redis", "worker0", *(["database"] if site.postgres else [])):
        scans = [depot.scan("radar") for _ in range(50)]
        sent += [scan["at"] for scan in scans]
        stack.send(area, token, scans)
        stack.state(area, token, lambda state, first=scans[0]["at"]: seen(state) >= first)
        trial.suffer(Kill(name), stale=False)
        stack.state(area, token, lambda state, last=sent[-1]: seen(state) == last)

    times = {"end": site.now(), "span": f"from={began}&to={site.now()}"}
    desk = Desk(stack, area, trial.login)
    for slug in (area, trial.areas[0].slug):
        for path in [*(f"/areas/{slug}/{page}" for page in PAGES), *(f"/api/v1/areas/{slug}/{r}" for r in ROUTES)]:
            with desk._open(stack.url + path.format(**times), timeout=180) as answer:
                assert answer.url.endswith(path.format(**times)) and answer.read(), path
    trial.check()
    assert in_database(stack, VERDICTS) == sent
