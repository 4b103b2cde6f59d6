import random
from collections import defaultdict
from itertools import pairwise

import pytest

from twin.core import Twin
from twin.simulator.people.auto_dispatcher import AutoDispatcher
from twin.simulator.world.demo_line import demo_line
from twin.simulator.world.timetable import made_up_timetable

HOUR = 3600


def work(end, upset=0):
    """`upset` puts each service back by up to that many seconds, so that the planned crossings no longer work."""
    twin, rng = Twin(demo_line()), random.Random(1)
    workings = []
    for working in made_up_timetable(twin.graph, 0, end):
        late = rng.randint(0, upset)
        workings.append(working._replace(calls=[(s, a + late, d + late) for s, a, d in working.calls]))
    day = AutoDispatcher(twin, workings).run()
    assert day.stuck is None
    assert sorted(day.delays) == sorted(working.service for working in workings)
    assert len({working.train for working in workings}) >= 5
    assert {block.state for block in twin.railway.blocks.values()} == {"unknown"}  # the CTC said nothing all day
    assert not twin.state()["alarms"]

    # A train may be anywhere on its path until it arrives, and is then in the last block until its next trip is over.
    spells, standing_since = defaultdict(list), {}
    for trip in day.trips:
        first, *rest = dict.fromkeys(run.piece.block for run in trip.runs)
        spells[first].append((standing_since.get(trip.train, (first, -HOUR))[1], trip.arrived, trip.train))
        for block in rest:
            spells[block].append((trip.departed, trip.arrived, trip.train))
        standing_since[trip.train] = (trip.runs[-1].piece.block, trip.arrived)
        assert sum(run.length for run in trip.runs) / (trip.arrived - trip.departed) < 25
    for train, (block, since) in standing_since.items():
        spells[block].append((since, float("inf"), train))
    for block, found in spells.items():
        for one, other in pairwise(sorted(found)):
            assert one[1] <= other[0], (block, one, other)
    delays = day.delays.values()
    print(f"{len(workings)} services, {len(day.trips)} warrants, worst delay {max(delays):.0f} s")
    print(f"{sum(delay <= 60 for delay in delays)} ended within a minute of their time")
    return max(delays)


def test_following_the_suggestions_runs_a_morning_on_time():
    assert work(4 * HOUR) <= 60


@pytest.mark.long
@pytest.mark.parametrize(("upset", "worst"), [(0, 60), (HOUR // 2, HOUR // 2)])
def test_following_the_suggestions_ends_every_service_of_the_day(upset, worst):
    assert work(24 * HOUR, upset) <= worst
