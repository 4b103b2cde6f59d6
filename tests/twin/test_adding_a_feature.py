"""Follows docs/adding-a-feature.md, in a copy of twin/."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support import scenarios

ROOT = Path(__file__).parents[2]
TRIAL = """
import json, sys
import msgspec
from twin import wire
from twin.core import Twin
from twin.feed import Feed, plain
from twin.installed import DECIDED_TABLES
from twin.track.file import load_network

network, seen = load_network(sys.stdin.buffer.read()), {"decided": "slippery" in DECIDED_TABLES}
twin = Twin(network)
feed, mark = Feed(twin), {"type": "block.slippery", "at": 1000, "minutes": 2}
seen["unknown block"] = twin.apply({**mark, "block": "nowhere"}).reason
twin.apply({**mark, "block": "A"})
seen["marked"] = msgspec.convert(plain(feed.delta()), wire.Delta)["slippery"]

twin = Twin.restore(network, twin.snapshot())
feed = Feed(twin)
twin.apply({"type": "tick", "at": 1119})
seen["restored"], seen["too soon"] = twin.state()["slippery"], "slippery" in feed.delta()
twin.apply({"type": "clock.set_back", "at": 119, "gap": 0})
seen["set back"] = plain(feed.delta())["slippery"]
twin.apply({"type": "tick", "at": 120})
seen["lapsed"] = plain(feed.delta())["slippery"]
print(json.dumps(seen))
"""


def build(root):
    shutil.copytree(ROOT / "twin", root / "twin")
    page = (ROOT / "docs" / "adding-a-feature.md").read_text()
    code = dict(re.findall(r"```python\n# (\S+)\n(.*?)```", page, re.DOTALL))
    line, installed = code.pop("twin/installed.py"), root / "twin" / "installed.py"
    (folder,) = {Path(name).parent for name in code}
    assert line.count("\n") == 1
    (root / folder).mkdir()
    for name, text in code.items():
        (root / name).write_text(text)
    installed.write_text(installed.read_text().replace("INSTALLED = (\n", f"INSTALLED = (\n{line}"))
    return root / folder


def attempt(root):
    network = (scenarios.FOLDER / "networks" / "line.json").read_text()
    return subprocess.run([sys.executable, "-c", TRIAL], cwd=root, input=network, capture_output=True, text=True)


def test_one_folder_and_one_line_make_a_feature(tmp_path):
    build(tmp_path)
    done = attempt(tmp_path)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "decided": True,
        "unknown block": "not_found",
        "marked": {"A": {"until": 1120}},
        "restored": {"A": {"until": 1120}},
        "too soon": False,
        "set back": {"A": {"until": 120}},
        "lapsed": {"A": None},
    }


def test_the_twin_does_not_start_with_an_event_that_has_no_rule(tmp_path):
    declaration = build(tmp_path) / "feature.py"
    declaration.write_text(declaration.read_text().replace("rules=(marking.mark,),", ""))
    assert "The event twin.features.adhesion.events.MarkSlippery has no rule." in attempt(tmp_path).stderr
