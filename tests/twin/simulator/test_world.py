"""The ground truth must itself be a possible railway, or checking the twin against it would prove nothing."""

from collections import Counter
from itertools import combinations

import pytest

from tests.support.awkward import AWKWARD
from twin.simulator import equip
from twin.simulator.equipment.field import Field
from twin.simulator.world.fleet import trains_of
from twin.simulator.world.networks import generate
from twin.simulator.world.world import STEP, World
from twin.track.file import dump_network, load_network
from twin.track.graph import Graph, leaving_by
from twin.track.interval import covers, intersection
from twin.track.network import Rules

NETWORKS = {**AWKWARD, **{f"generated-{seed}": generate(seed) for seed in range(3)}}


def world_on(network, seed=1, trains=2, **options):
    network = equip(network, trains, trolley=True, **options)
    return World(Graph(network), network.vehicles, seed)


@pytest.mark.parametrize("name", NETWORKS)
def test_traffic_obeys_physics_and_keeps_moving(name):
    world = world_on(NETWORKS[name])
    graph, counts = world.graph, Counter(world.axle_counts())
    late_run = dict.fromkeys(world.bodies, 0.0)
    assert len(world.bodies) >= 3
    for step in range(2000):
        speeds = {name: body.head.velocity for name, body in world.bodies.items()}
        for crossing in world.step().crossings:
            assert crossing.entered in graph.neighbours[crossing.left]
            counts.update({crossing.left: -1, crossing.entered: 1})
        truth = world.truth()
        assert not any(intersection(one, other) for one, other in combinations(truth.values(), 2))
        for name, body in world.bodies.items():
            vehicle, speed = body.vehicle, body.head.velocity
            assert -vehicle.braking * STEP - 1e-6 <= speed - speeds[name] <= vehicle.acceleration * STEP + 1e-6
            assert abs(sum(end - start for _, start, end in truth[name]) - vehicle.length) < 1e-3
            for track, _, _ in truth[name]:
                assert speed <= min(vehicle.max_speed, graph.tracks[track].speed_limit or 999) + 1e-6
            for chainage, way in body.route.joints():
                if way.switch and body.rear < chainage < body.head.front:
                    assert world.interlocking.lie[way.switch] in way.positions
            late_run[name] += speed * STEP * (step >= 800)
    assert counts == Counter(world.axle_counts())
    assert min(late_run.values()) > 50


def test_a_crossing_is_dated_when_the_axle_was_at_the_boundary():
    world = world_on(AWKWARD["ring"], trains=1)
    body, checked = world.bodies["101"], 0
    del world.drivers["trolley"]
    for _ in range(400):
        front, speed = body.head.front, body.head.velocity
        for crossing in world.step().crossings:
            seconds = crossing.share * STEP
            then = front + speed * seconds + (body.head.velocity - speed) / STEP * seconds**2 / 2
            offsets = [body.route.place(then - axle)[1] for axle in body.head.axles]
            assert min(abs(offset - round(offset / 400) * 400) for offset in offsets) < 1e-6
            checked += 1
    assert checked >= 8


@pytest.mark.parametrize("beacons", [True, False])
def test_the_true_train_stays_within_its_reported_margins_for_a_cycle(beacons):
    world = world_on(AWKWARD["one-block"], beacons=beacons)
    field, reports, worst = Field(world, 1), {}, 0.0
    for step in range(2000):
        sent = {event["train"]: event for _, event in field.step(step * STEP) if event["type"] == "position"}
        for train, report in [*reports.items(), *sent.items()]:
            front, rear = report["front"]["offset"], report["rear"]["offset"]
            sign = 1 if report["direction"] == "up" else -1
            ends = sorted((front + sign * report["ahead"], rear - sign * report["behind"]))
            assert covers([("a", *ends)], world.truth()[train])
            worst = max(worst, report["behind"])
        reports |= sent
    assert worst < 70 if beacons else worst > 100


def test_a_parted_train_comes_apart_and_is_coupled_up_again():
    world = world_on(AWKWARD["no-blocks"], trains=1)
    body = world.bodies["101"]
    while body.head.velocity < 10:
        world.step()
    axles = list(body.head.axles)
    body.part()
    gaps = []
    while not body.intact and world.elapsed < 1000:
        gaps.append(body.head.rear - body.portions[1].front)
        world.step()
    assert body.intact and max(gaps) > 10 and min(gaps) > -0.1
    assert body.head.axles == pytest.approx(axles, abs=0.1)


def test_a_world_carries_on_from_its_whereabouts():
    world = world_on(generate(1))
    for _ in range(150):
        world.step()
    resumed = World(world.graph, world.graph.network.vehicles, 1, world.whereabouts())
    assert resumed.truth() == world.truth()
    for _ in range(150):
        resumed.step()
    assert resumed.truth() != world.truth()


def test_vehicles_keep_away_from_borders():
    world = world_on(AWKWARD["end-to-end"])
    borders = [leaving_by(end) for end in world.graph.borders]
    edges = [(track, 550, 600) if up else (track, 0, 50) for track, up in borders]
    for _ in range(2000):
        world.step()
        assert not any(intersection(edges, spans) for spans in world.truth().values())


def test_equip_adds_only_what_is_missing_and_respects_the_files_margin():
    plain = dump_network(AWKWARD["ring"]) | {"rules": {"unknown_margin": 20}}
    equipped = equip(load_network(plain), 3)
    warnings = []
    assert load_network(dump_network(equipped), warnings.append) == equip(equipped) == equipped
    assert (len(trains_of(equipped)), equipped.rules, warnings) == (3, Rules(unknown_margin=20), [])
