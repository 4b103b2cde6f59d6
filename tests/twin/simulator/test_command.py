"""`blockpost simulate`, as its user runs it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.awkward import AWKWARD
from tests.support.controlled import junction
from twin.simulator.checkers.promises import unprotected
from twin.track.file import dump_network, load_network
from twin.track.graph import Graph
from twin.track.interval import from_json


def blockpost(folder, *arguments, hash_seed="0"):
    return subprocess.run(
        [Path(sys.executable).with_name("blockpost"), *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONHASHSEED": hash_seed, "BLOCKPOST_DATA": str(folder / "data")},
        capture_output=True,
        text=True,
    )


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "slip.json").write_text(json.dumps(dump_network(AWKWARD["slip"])))
    return tmp_path


def test_a_seed_gives_the_same_bytes_and_its_events_replay_on_a_file_with_no_vehicles(folder):
    for name in "12":
        outputs = f"--events events{name} --truth truth{name}"
        done = blockpost(
            folder, *f"simulate slip.json --seed 3 --minutes 2 --trains 2 --faults {outputs}".split(), hash_seed=name
        )
        assert done.returncode == 0, done.stdout + done.stderr
    assert "held at every tick" in done.stdout and "made-up" in done.stdout
    assert (folder / "events1").read_bytes() == (folder / "events2").read_bytes()
    assert (folder / "truth1").read_bytes() == (folder / "truth2").read_bytes()

    trace = map(json.loads, blockpost(folder, "replay", "slip.json", "events1", "--trace").stdout.splitlines())
    states = [line["state"] for line in trace if "state" in line]
    truths = [json.loads(line) for line in (folder / "truth1").read_text().splitlines()]
    graph = Graph(load_network((folder / "slip.json").read_bytes()))
    assert (len(states), set(states[-1]["trains"])) == (240, {"101", "102"})
    for state, truth in zip(states, truths, strict=True):
        vehicles = {name: from_json(spans) for name, spans in truth["vehicles"].items()}
        assert (state["at"], set(vehicles)) == (truth["at"], {"101", "102", "trolley"})
        assert not list(unprotected(graph, state, vehicles))


def test_a_margin_too_small_for_the_fleet_is_a_breach(folder):
    trolley = {"id": "trolley", "length": 4, "axles": 2, "front_overhang": 1, "rear_overhang": 1, "max_speed": 10}
    trolley |= {"max_reverse_speed": 10, "acceleration": 1, "braking": 1}
    thin = dump_network(AWKWARD["ring"]) | {"rules": {"unknown_margin": 1}, "vehicles": [trolley]}
    (folder / "thin.json").write_text(json.dumps(thin))
    done = blockpost(folder, "simulate", "thin.json", "--minutes", "5", "--faults")
    assert done.returncode == 1
    assert "Seed 1, at " in done.stdout and "vehicle trolley is outside protection on track a" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--minutes nan", "--minutes"),
        ("--trains 0", "--trains"),
        ("--fit unit,radar", "radar"),
        ("--fit gnss", "geometry"),
        ("--late -1", "--late"),
        ("--faulty-odometer 7", "(101"),
        ("--events slip.json", "different files"),
        ("--truth no/such/folder", "no/such/folder"),
    ],
)
def test_a_mistake_gets_a_sentence(folder, arguments, cause):
    done = blockpost(folder, "simulate", "slip.json", *arguments.split())
    assert done.returncode == 1 and cause in done.stderr and "Traceback" not in done.stderr


def test_controllers_bring_their_journeys_to_an_end_and_the_events_replay(folder):
    (folder / "junction.json").write_text(json.dumps(dump_network(junction())))
    options = "--controllers", "--trains", "2", "--faults", "--minutes", "1", "--events", "events.jsonl"
    done = blockpost(folder, "simulate", "junction.json", *options)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "Journeys: all ended.")
    assert "Containment: held at every tick.\nDeterminism: the replay agrees." in done.stdout
    replayed = blockpost(folder, "replay", "junction.json", "events.jsonl")
    assert replayed.returncode == 0 and "authorised" in replayed.stdout
    assert "cannot go with --fit" in blockpost(folder, "simulate", "junction.json", "--controllers", "--ctc").stderr
