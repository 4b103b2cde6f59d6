"""What the dispatcher is told, on the demo line."""

import pytest

from tests.support.scenarios import network
from twin.core import Twin
from twin.planning import verdict
from twin.simulator.world.demo_line import demo_line

LINE = demo_line()


def standing(**signals):
    """Trains, as `t901="BRE-1U"`, each at a signal."""
    twin = Twin(LINE)
    do(twin, "mode", mode="emergency")
    for train, name in signals.items():
        signal = twin.graph.signals[name]
        front = {"track": signal.track, "offset": signal.offset}
        do(twin, "place", train=train[1:], front=front, direction=signal.direction)
    return twin


def do(twin, kind, **fields):
    outcome = twin.apply({"type": kind, "at": twin.now, **fields})
    assert outcome.ok, outcome.detail


def assign(twin, train, **times):
    calls = [{"station": station, "departure": time} for station, time in times.items()]
    do(twin, "service.assign", train=train, service=f"s{train}", calls=calls)


def check(twin, train, to, **more):
    return twin.ask({"type": "warrant.check", "train": train, "to": to, "accept_unknown": True, **more})["deadlock"]


def suggest(twin, **more):
    before = twin.snapshot()
    advice = twin.ask({"type": "warrant.suggest", **more})
    assert twin.snapshot() == before
    return advice


def given(advice):
    return [(suggestion["train"], suggestion["to"]) for suggestion in advice["suggestions"]]


def test_filling_a_loop_in_the_face_of_a_full_one_is_warned_of_and_never_suggested():
    twin = standing(t901="BRE-1U", t902="CAS-1U", t903="FUE-1D", t904="FUE-2D")
    found = check(twin, "901", "CAS-2U")
    assert (found["verdict"], found["caused"], found["trains"]) == ("deadlock", True, ["901", "902", "903", "904"])
    assert "This warrant would cause" in found["detail"] and "901 (at Castrolmo, for Valdeazor)" in found["detail"]
    assert check(twin, "903", "CAS-2D")["verdict"] == "clear"
    assert given(suggest(twin)) == [("903", "CAS-2D")]


def test_an_old_deadlock_is_not_blamed_on_a_warrant_and_does_not_hide_a_new_one():
    twin = standing(t901="BRE-1U", t902="CAS-1U", t903="FUE-1D", t904="FUE-2D", t905="SAL-1D")
    do(twin, "possession.take", possession="P1", blocks=["EMP-SAL2"])
    old = check(twin, "903", "CAS-2D")
    assert (old["verdict"], old["caused"], old["trains"]) == ("deadlock", False, ["905"])
    assert "possession P1 closes EMP-SAL2" in old["detail"]
    assert check(twin, "901", "CAS-2U")["caused"]
    assert ("903", "CAS-2D") in given(suggest(twin))


def test_three_trains_do_not_fit_into_one_loop_but_do_into_the_depot():
    twin = standing(t901="ALD-1U", t902="ALD-2U", t903="CAS-1D")
    advice = suggest(twin, destinations=dict.fromkeys(["901", "902", "903"], "BRE"))
    assert advice["verdict"] == "deadlock" and "no room at Brezalejo" in advice["detail"]
    assert suggest(twin, destinations=dict.fromkeys(["901", "902", "903"], "DEP"))["verdict"] == "clear"


def test_a_train_whose_service_has_ended_stays_and_one_with_none_carries_on():
    twin = standing(t901="BRE-1U", t902="CAS-1U", t903="CAS-2U")
    assert suggest(twin)["verdict"] == "clear"
    assert suggest(twin, destinations={"902": None, "903": None})["trains"] == ["901", "902", "903"]
    twin = standing(t901="ALD-1U", t902="BRE-1U", t903="BRE-2U")
    for train, road in (("902", "CAS-1"), ("903", "CAS-2")):
        assign(twin, train, BRE=0, CAS=300)
        do(twin, "place", train=train, front={"track": road, "offset": 340}, direction="up")
    assert "train 902 stays at Castrolmo" in suggest(twin)["detail"]


def test_suggestions_keep_to_the_timetable_and_say_where_to_cross():
    twin = standing(t901="BRE-1U", t902="FUE-1D")
    assign(twin, "901", BRE=600, CAS=1000, FUE=1300)
    assign(twin, "902", FUE=700, CAS=1000, BRE=1300)
    advice = suggest(twin)
    assert not advice["suggestions"] and [waiting["until"] for waiting in advice["waiting"]] == [540, 640]
    assert [(crossing["trains"], crossing["station"]) for crossing in advice["crossings"]] == [(["901", "902"], "CAS")]
    do(twin, "tick", at=650)
    advice = suggest(twin)
    assert given(advice) == [("901", "CAS-1U"), ("902", "CAS-2D")]
    assert advice["suggestions"][0]["why"] == "Takes train 901 to Castrolmo, to cross 902."


def test_of_two_trains_that_want_one_section_the_one_due_first_gets_it():
    twin = standing(t901="BRE-1U", t902="CAS-1D")
    assign(twin, "901", BRE=50, CAS=400)
    assign(twin, "902", CAS=10, BRE=400)
    advice = suggest(twin)
    assert given(advice) == [("902", "BRE-2D")]
    assert [crossing["station"] for crossing in advice["crossings"]] == ["BRE"]


def test_a_train_under_a_stop_order_is_offered_nothing():
    twin = standing(t901="BRE-1U")
    assert given(suggest(twin))
    do(twin, "notice.send", notice="1", template="stop", everyone=True)
    assert not given(suggest(twin))


def test_the_answer_is_unknown_when_the_budget_runs_out_or_a_train_is_not_placed(monkeypatch):
    twin = standing(t901="BRE-1U", t902="FUE-1D")
    do(twin, "occupancy", block="SAL-1", occupied=True, train="905")
    assert [check(twin, "901", "CAS-1U")[key] for key in ("verdict", "trains")] == ["unknown", ["905"]]
    monkeypatch.setattr(verdict, "STEPS", 10)
    assert "too many ways" in check(twin, "901", "CAS-1U")["detail"]
    assert not suggest(twin)["suggestions"]


@pytest.mark.parametrize(
    ("destinations", "reason"),
    [({"901": "XYZ"}, "not_found"), ({"999": "BRE"}, "not_found"), (["BRE"], "invalid"), ({"901": 4}, "invalid")],
)
def test_bad_destinations_are_refused(destinations, reason):
    answer = suggest(standing(t901="BRE-1U"), destinations=destinations)
    assert answer["reason"] == reason and "destinations" in answer["detail"]


@pytest.mark.parametrize(("apart", "expected"), [(300, "deadlock"), (1200, "clear")])
def test_a_terminus_takes_more_trains_than_it_has_roads_only_if_they_are_timetabled_well_apart(apart, expected):
    twin = standing(t901="TOR-1U", t902="RIO-1U", t903="PEN-1U")
    for number, (train, station) in enumerate({"901": "TOR", "902": "RIO", "903": "PEN"}.items()):
        assign(twin, train, **{station: 0, "VAL": 1000 + number * apart // 2})
    assert suggest(twin)["verdict"] == expected


def test_a_train_is_not_held_to_cross_one_whose_route_it_will_have_left():
    twin = standing(t901="MON-1U", t902="PEN-1D")
    assign(twin, "901", MON=0, SAL=600)
    assign(twin, "902", PEN=300, OLM=700, NAV=1100, MON=1500, HOZ=1900)
    advice = suggest(twin)
    assert given(advice) == [("901", "SAL-1U")] and not advice["crossings"]


def test_a_slow_train_is_held_for_a_fast_one_if_that_causes_less_delay():
    for due, expected in ((70, []), (400, [("trolley", "CAS-2U")])):
        twin = standing(ttrolley="BRE-1U", t904="CAS-1D")
        assign(twin, "trolley", BRE=0, CAS=600, FUE=1200)
        assign(twin, "904", CAS=due, BRE=due + 300, ALD=due + 600)
        advice = suggest(twin)
        assert given(advice) == expected
        assert [crossing["station"] for crossing in advice["crossings"]] == ["CAS" if expected else "BRE"]


def on_the_loops(*trains, before=()):
    """Each train is its id, track, offset and direction."""
    twin = Twin(network("loops"))
    for train, track, offset, direction in trains:
        do(twin, "place", train=train, front={"track": track, "offset": offset}, direction=direction)
    for fields in before:
        do(twin, "reserve", version=0, share=[], **fields)
    do(twin, "mode", mode="emergency")
    return twin


@pytest.mark.parametrize("to", ["BU", "B1U"])
@pytest.mark.parametrize(("facing", "expected"), [("down", ("deadlock", True)), ("up", ("clear", None))])
def test_a_train_on_sight_does_not_pass_through_the_one_that_it_goes_up_to(to, facing, expected):
    found = check(on_the_loops(("901", "a2", 350, "up"), ("902", "m", 3000, facing)), "901", to, on_sight=True)
    assert (found["verdict"], found["caused"]) == expected


def test_two_trains_nose_to_nose_in_one_block_are_stuck_until_one_sets_back():
    twin = on_the_loops(("901", "m", 2900, "up"), ("902", "m", 3000, "down"))
    assert suggest(twin)["trains"] == ["901", "902"]
    assert suggest(twin, destinations={"901": "A1D"})["verdict"] == "clear"


def test_reserved_track_is_promised_track():
    trains = ("901", "w", 500, "up"), ("902", "b1", 100, "down"), ("903", "a1", 400, "up")
    assert check(on_the_loops(*trains), "901", "A2U")["verdict"] == "clear"
    twin = on_the_loops(*trains, before=[{"train": "902", "block": "M2", "entry": "m@3950", "exit": "m@2000"}])
    found = check(twin, "901", "A2U")
    assert (found["verdict"], found["caused"]) == ("deadlock", True) and "with M2 reserved" in found["detail"]
