"""Trains on the demo's line, following their services."""

from itertools import combinations, pairwise

import pytest
from msgspec.structs import replace

from twin.core import Twin
from twin.features.services.lines import lines
from twin.features.services.plan import remaining_calls
from twin.feed import Feed
from twin.simulator.world.demo_line import demo_line
from twin.simulator.world.timetable import made_up_timetable
from twin.track.graph import Graph
from twin.track.network import Location, Station

T0 = 1_800_000_000


class Desk:
    def __init__(self, network=None):
        self.twin = Twin(network or demo_line())
        self.feed = Feed(self.twin)
        self.records = []

    def do(self, kind, at, **fields):
        outcome = self.twin.apply({"type": kind, "at": T0 + at, **fields})
        self.records += [r for r in outcome.records if r["kind"] == "service"]
        self.feed.delta()
        assert self.feed.state["services"] == self.twin.state()["services"]
        return outcome

    def assign(self, *stations, at=0, start=600, train="901", kind="service.assign"):
        times = [T0 + start + 300 * n for n in range(len(stations))]
        calls = [{"station": s, "arrival": t - 60, "departure": t} for s, t in zip(stations, times, strict=True)]
        return self.do(kind, at, train=train, service="S1", calls=calls)

    def put(self, at, track, offset=200, direction="up"):
        assert self.do("place", at, train="901", front={"track": track, "offset": offset}, direction=direction).ok

    def shows(self, *keys):
        return tuple(self.feed.state["services"]["901"][key] for key in keys)

    @property
    def off(self):
        return any(a["kind"] == "off_service" and a["active"] for a in self.feed.state["alarms"])


def test_a_run_with_its_delay_a_retiming_and_an_overrun():
    desk = Desk()
    desk.put(0, "BRE-1")
    desk.assign("BRE", "CAS", "FUE")
    assert desk.shows("state", "at", "next", "delay") == ("ready", "BRE", "CAS", 0)
    desk.do("tick", 725)
    assert desk.shows("delay") == (120,)
    desk.put(730, "BRE-CAS", 500)
    assert desk.shows("state", "at", "delay") == ("running", None, 130)
    desk.do("tick", 1140)
    assert desk.shows("delay") == (300,)
    desk.put(1150, "CAS-2")
    assert [call.station for call in remaining_calls(desk.twin.railway, "901")] == ["FUE"]
    desk.assign("BRE", "CAS", "FUE", at=1151, start=900, kind="service.amend")
    assert desk.shows("at", "delay") == ("CAS", 10)
    desk.put(1400, "FUE-1")
    assert desk.shows("state", "delay") == ("finished", -40) and not desk.off
    desk.put(1500, "FUE-HOZ", 600)
    assert desk.off
    assert Twin.restore(desk.twin.network, desk.twin.snapshot()).state() == desk.twin.state()
    assert desk.do("service.release", 1501, train="901").ok and not desk.off
    seen = [(r["step"], r["station"], r["actual"] - T0) for r in desk.records if "actual" in r]
    assert seen[1:3] == [("departed", "BRE", 730), ("arrived", "CAS", 1150)]


def test_the_wrong_branch_is_off_service_until_the_train_is_back():
    desk = Desk()
    desk.put(0, "MON-1")
    desk.assign("MON", "NAV")
    desk.put(700, "EMP-SAL", 400)
    assert desk.off
    desk.put(800, "EMP-NAV", 400)
    assert not desk.off


def test_a_loop_track_with_no_platform_or_mileage_is_the_station():
    network = demo_line()
    stations = tuple(Station(code, location=Location(f"{code}-1", 200)) for code in ("BRE", "CAS"))
    tracks = tuple(replace(track, km=None, line=None) for track in network.tracks)
    desk = Desk(replace(network, stations=stations, tracks=tracks))
    desk.put(0, "BRE-2")
    desk.assign("BRE", "CAS")
    desk.put(900, "CAS-2", 330)
    assert desk.shows("state") == ("finished",) and not desk.off


def test_a_late_train_coming_to_start_its_service_has_not_run_it():
    desk = Desk()
    desk.assign("BRE", "CAS", "FUE")
    for at, track in enumerate(("HOZ-1", "FUE-HOZ", "FUE-1", "CAS-FUE", "CAS-2", "BRE-CAS")):
        desk.put(2000 + at, track, direction="down")
        assert desk.shows("state", "next") == ("assigned", "BRE") and not desk.off
    assert desk.shows("delay") == (1400,)


def test_a_train_overdue_at_its_start_and_running_away_is_off_service():
    desk = Desk()
    desk.assign("BRE", "CAS")
    desk.put(100, "FUE-1")
    desk.put(500, "HOZ-1")
    assert not desk.off
    desk.put(900, "MON-1")
    assert desk.off


def test_a_train_assigned_on_the_way_joins_there():
    desk = Desk()
    desk.put(1000, "CAS-FUE", 900)
    desk.assign("BRE", "CAS", "FUE", at=1000)
    assert desk.shows("state", "next", "delay") == ("running", "FUE", 32)  # 1.1 of 3.9 km, due at 967.7


def test_a_wandering_position_does_not_start_a_service_but_a_move_does():
    desk = Desk()
    desk.assign("BRE", "CAS", "FUE")
    for at, offset in enumerate((900, 930, 890, 940)):
        desk.put(2000 + at, "CAS-FUE", offset, "down")
    assert desk.shows("state") == ("assigned",)
    desk.put(2010, "CAS-FUE", 1200, "down")
    assert desk.shows("state", "next") == ("running", "FUE")


def test_out_and_back_by_the_ctc_alone():
    desk = Desk()
    desk.assign("BRE", "CAS", "BRE")
    before, seen = None, []
    for at, block in enumerate(("BRE-1", "BRE-CAS2", "CAS-2", "BRE-CAS2", "BRE-2")):
        desk.do("occupancy", at * 10, block=block, occupied=True, train="901")
        if before:
            desk.do("occupancy", at * 10 + 1, block=before, occupied=False)
        before = block
        seen.append(desk.shows("at", "next"))
    assert seen == [("BRE", "CAS"), (None, "CAS"), ("CAS", "BRE"), (None, "BRE"), ("BRE", None)]


@pytest.mark.parametrize(
    ("stations", "train", "reason"),
    [(("BRE", "XXX"), "901", "not_found"), (("BRE",), "901", "invalid"), (("BRE", "CAS"), "902", "conflict")],
)
def test_a_refused_assignment_changes_nothing(stations, train, reason):
    desk = Desk()
    desk.assign("ALD", "BRE")
    assert desk.assign(*stations, train=train).reason == reason
    assert list(desk.feed.state["services"]) == ["901"] and desk.shows("destination") == ("BRE",)


def test_lines_need_neither_mileage_nor_stations():
    network = demo_line()
    assert [line.ends for line in lines(Graph(network))][:2] == [("ALD", "VAL"), ("ALD", "SAL")]
    assert [lines(Graph(network))[0].distance((track, 100)) for track in ("VAL-H", "DEP-1")] == [49_200, None]
    bare = Graph(replace(network, stations=(), tracks=tuple(replace(t, km=None) for t in network.tracks)))
    assert lines(bare)[0].distance(("CAS-2", 200)) == pytest.approx(9300)


def test_the_made_up_timetable_can_be_run_on_single_track():
    workings = made_up_timetable(Graph(demo_line()))
    assert len({w.train for w in workings}) == 6 and max(w.calls[-1][1] for w in workings) > 22 * 3600
    for train in {w.train for w in workings}:
        day = [w.calls for w in workings if w.train == train]
        assert all(a[-1][0] == b[0][0] and a[-1][1] < b[0][2] for a, b in pairwise(day))
        assert day[0][0][0] == day[-1][-1][0]
    stands = {}
    for train in {w.train for w in workings}:
        day = [w.calls for w in workings if w.train == train]
        for came, leaves in zip(
            [0, *(c[-1][1] for c in day)], [*(c[0] for c in day), (day[0][0][0], 0, 86400)], strict=True
        ):
            stands.setdefault(leaves[0], []).append((came, leaves[2]))
        for station, *times in (call for calls in day for call in calls[1:-1]):
            stands.setdefault(station, []).append(times)
    assert max(sum(a <= at <= b for a, b in spans) for spans in stands.values() for at, _ in spans) == 2
    sections = {}
    for working in workings:
        for (one, _, leaves), (other, arrives, _) in pairwise(working.calls):
            sections.setdefault(
                frozenset((one, other)) - {"NAV", "SAL"} if "MON" in (one, other) else frozenset((one, other)), []
            ).append((leaves, arrives))
    for runs in sections.values():
        assert all(a[1] <= b[0] or b[1] <= a[0] for a, b in combinations(runs, 2))
