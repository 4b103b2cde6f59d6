import json
import random

import pytest
from msgspec.structs import replace

from tests.support import scenarios
from tests.support.careless import careless_events
from tests.support.desk import FACING, proposal
from twin.core import Twin
from twin.feed import Feed, merge, plain
from twin.track.checks import errors, without
from twin.track.network import Span

TABLES = ("switches", "beacons", "signals", "stations", "yard_sensors", "vehicles")


def running_twin():
    twin = Twin(scenarios.network("line"))
    steps = [{"all": "vacant"}, {"type": "axles", "block": "B", "count": 4}]
    for _, event, _ in scenarios.expand(steps, twin.network):
        twin.apply(event)
    return twin


def shortened(network, name):
    """The network with the last 100 m taken out of one block."""
    return replace(
        network,
        blocks=tuple(
            replace(b, spans=(Span("t", b.spans[0].start, b.spans[0].end - 100),)) if b.id == name else b
            for b in network.blocks
        ),
    )


def test_a_revision_keeps_the_state_of_unchanged_blocks():
    twin = running_twin()
    feed = Feed(twin)
    shown = twin.state()
    assert twin.revise(shortened(twin.network, "E")).ok
    merge(shown, plain(feed.delta()))
    assert shown == twin.state()
    states = {name: block["state"] for name, block in shown["blocks"].items()}
    assert (states["B"], states["D"], states["E"], states["t~2400"]) == ("occupied", "vacant", "unknown", "undetected")


def test_a_revision_of_occupied_track_is_refused():
    twin = running_twin()
    before = twin.state()
    assert twin.revise(shortened(twin.network, "B")).reason == "occupied"
    assert twin.state() == before


def swap(network, table, name, /, **changes):
    """The network with one element changed, or with no changes removed."""
    kept = [replace(e, **changes) if e.id == name else e for e in getattr(network, table) if changes or e.id != name]
    return replace(network, **{table: tuple(kept)})


def after(name, *steps):
    twin = Twin(scenarios.network(name))
    for _, event, _ in scenarios.expand(steps, twin.network):
        assert (outcome := twin.apply(event)).ok, outcome.detail
    return twin


def standing(track, offset, block):
    place = {"type": "place", "train": "901", "front": {"track": track, "offset": offset}, "direction": "up"}
    return [{"all": "vacant"}, {"type": "axles", "block": block, "count": 4}, place]


WARRANT = ["loops", *FACING, proposal("w1")]
STABLED = ["line", *standing("t", 2980, "F"), {"type": "stable", "train": "901"}]
DISTURBED = ["line", {"all": "vacant"}, {"type": "axles", "block": "E", "disturbed": True}]
POSSESSION = ["line", {"all": "vacant"}, {"type": "possession.take", "possession": "p1", "blocks": ["E"], "note": "x"}]


@pytest.mark.parametrize(
    ("story", "edit", "words"),
    [
        (WARRANT, lambda n: swap(n, "signals", "B1U", offset=1.0), "B1U, the limit of warrant w1 of train 901"),
        (WARRANT, lambda n: swap(n, "vehicles", "901", length=90.0), "overhangs of 901"),
        (WARRANT, lambda n: swap(n, "vehicles", "902"), "lacks vehicle 902"),
        (WARRANT, lambda n: swap(n, "tracks", "b1", speed_limit=3.0), "held by warrant w1 of train 901"),
        (STABLED, lambda n: replace(n, buffer_stops=()), "block F, which is occupied by train 901"),
        (STABLED, lambda n: swap(n, "yard_sensors", "R1", offset=2999.0), "R1, which is watching train 901"),
        (DISTURBED, lambda n: shortened(n, "E"), "block E, where a vehicle may be standing unseen"),
        (POSSESSION, lambda n: shortened(n, "E"), "block E, held by possession p1"),
        (["junction", *standing("main", 1975, "R3")], lambda n: swap(n, "switches", "J1"), "train 901"),
    ],
)
def test_a_refusal_names_what_is_in_the_way(story, edit, words):
    twin = after(*story)
    before = twin.snapshot()
    assert words in twin.revise(edit(twin.network)).detail
    assert twin.snapshot() == before


@pytest.mark.parametrize(
    ("story", "edit", "changed"),
    [
        (WARRANT, lambda n: swap(n, "signals", "B1U", name="Starter"), set()),
        (WARRANT, lambda n: swap(n, "vehicles", "901", braking=0.9), set()),
        (STABLED, lambda n: swap(shortened(n, "A"), "yard_sensors", "R2"), {"blocks"}),
        (POSSESSION, lambda n: swap(n, "blocks", "A", detection="track_circuit"), {"blocks"}),
        (DISTURBED, lambda n: swap(n, "blocks", "E", detection="none"), {"blocks", "alarms"}),
    ],
)
def test_all_the_rest_is_kept(story, edit, changed):
    twin = after(*story)
    before = json.loads(twin.snapshot())["memory"]
    assert twin.revise(edit(twin.network)).ok
    now = json.loads(twin.snapshot())["memory"]
    assert {key for key in before | now if before.get(key) != now.get(key)} - {"timers"} == changed


def careless_edit(rng, network):
    """Remove, rename or alter something, and with it whatever then makes no sense."""
    table = rng.choice([t for t in (*TABLES, "tracks", "blocks") if len(getattr(network, t)) > 1])
    element = rng.choice(getattr(network, table))
    changes = [{}, {"id": element.id + "x"}]
    changes += [{key: getattr(element, key) / 2} for key in ("length", "offset") if hasattr(element, key)]
    network = swap(network, table, element.id, **rng.choice(changes))
    network = replace(network, rules=replace(network.rules, report_timeout=rng.choice([2.0, 10.0, 60.0])))
    while wrong := {(error.table, error.subject) for error in errors(network)}:
        network = without(network, wrong)
    return network


@pytest.mark.parametrize("seed", [*range(6), *(pytest.param(n, marks=pytest.mark.long) for n in range(6, 150))])
def test_nothing_raises_after_any_revision(seed):
    rng = random.Random(seed)
    first = scenarios.network(("line", "junction", "loops")[seed % 3])
    twin = Twin(first)
    feed, accepted = Feed(twin), 0
    # The gateways go on naming the first revision's track, as real ones would.
    for number, event in enumerate(careless_events(rng, twin, 300)):
        twin.apply(event)
        if number % 5 == 0:
            before = twin.snapshot()
            outcome = twin.revise(careless_edit(rng, first) if rng.random() < 0.7 else first)
            assert outcome.ok or twin.snapshot() == before
            accepted += outcome.ok
            assert Twin.restore(twin.network, twin.snapshot()).state() == twin.state()
        feed.delta()
        assert feed.state == twin.state()
    assert accepted


def test_track_is_not_put_in_under_a_warrant():
    """Lengthening a track adds an undetected block at its end, which the warrant across it would not hold."""
    loops = scenarios.network("loops")
    plain = replace(loops, tracks=tuple(replace(track, km=None) for track in loops.tracks))
    twin = Twin(plain)
    for _, event, _ in scenarios.expand(WARRANT[1:], plain):
        twin.apply(event)
    assert "block BW, held by warrant w1" in twin.revise(swap(plain, "tracks", "m", length=4200.0)).detail


def test_a_new_length_moves_the_kilometres_under_a_train():
    twin = running_twin()
    assert "block B, which is occupied" in twin.revise(swap(twin.network, "tracks", "t", length=3300.0)).detail


@pytest.mark.parametrize("changes", [{"detection": "track_circuit"}, {"id": "C2"}])
def test_a_vehicle_that_runs_into_a_revised_block_is_still_protected_where_it_can_come_out(changes):
    twin = running_twin()
    assert twin.revise(swap(twin.network, "blocks", "C", **changes)).ok
    now = twin.state()["at"]
    for at in range(int(now) + 1, int(now) + 10):
        for event in ({"type": "axles", "block": "B", "count": 0}, {"type": "tick"}):
            assert twin.apply({**event, "at": at, "received": at}).ok
    assert [span["to"] for run in twin.state()["unidentified"] for span in run["s2"]] == [1560]
