"""The demo's field against a real server, through the gateway client."""

import json
import subprocess
import sys

from deploy.demo_field import gateway_names
from tests.support.awkward import AWKWARD
from twin.onboard.route import Leg
from twin.simulator import equip
from twin.simulator.world import Whereabouts
from twin.track.file import dump_network

NETWORK = equip(AWKWARD["one-block"], 1)


def start(folder):
    return subprocess.Popen([sys.executable, "-m", "deploy.demo_field", folder / "config.json"], stderr=subprocess.PIPE)


def configure(folder, url, tokens):
    (folder / "network.json").write_text(json.dumps(dump_network(NETWORK)))
    config = {"url": url, "network": str(folder / "network.json"), "tokens": tokens, "state": str(folder / "state")}
    (folder / "config.json").write_text(json.dumps(config))


def test_a_train_runs_discriminated_and_carries_on_from_where_it_was_after_a_restart(stack, tmp_path):
    area = stack.add_area(NETWORK)
    tokens = {name: stack.add_gateway(area, name) for name in gateway_names(NETWORK)}
    configure(tmp_path, stack.url, tokens)

    def train_when(condition):
        state = stack.state(area, tokens["train-101"], lambda state: any(map(condition, state["trains"].values())))
        return state["trains"]["101"]

    field = start(tmp_path)
    try:
        train_when(lambda train: train["discriminated"] and train["speed"] > 1)
        field.terminate()
        assert field.wait(60) == 0
        # Move the saved place to where no new run would begin, to see that it is the one used.
        saved = json.loads((tmp_path / "state").read_text())
        saved["vehicles"]["101"] = Whereabouts((Leg("a", True, 0.0, 1500.0),), front=1000.0, reserved=1000.0)
        (tmp_path / "state").write_text(json.dumps(saved))
        field = start(tmp_path)
        train_when(lambda train: train["direction"] == "up" and 990 < train["front"]["offset"] < 1200)
    finally:
        field.kill()
        field.communicate()


def test_a_missing_token_is_named(stack, tmp_path):
    configure(tmp_path, stack.url, {"detection-1": "x"})
    field = start(tmp_path)
    assert b"none for train-101" in field.communicate(timeout=60)[1]
    assert field.returncode == 1
