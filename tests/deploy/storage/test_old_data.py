"""Every version's data folder opens whole. If this fails, write a migration: the kept folders do not change."""

import json
import time
from pathlib import Path

import pytest

from tests.api.wiring import in_database
from tests.support.desk import Desk
from tests.support.stack import Stack, wait_for

KEPT = sorted((Path(__file__).parents[1] / "data_folders").glob("*.zip"))
assert KEPT
# Straight from the tables: the server would quietly go round a snapshot that it cannot read.
INSPECT = """
import time, zlib
from django.apps import apps
from ops.journal.models import Cursor, Snapshot
from ops.journal.replica import Replica
from ops.playback.models import Keyframe
from ops.register.chain import verify
from ops.track.models import Area

result = {"rows": {model._meta.label: model.objects.count() for model in apps.get_models()}, "areas": {}}
for area in Area.objects.all():
    twins = [Replica.earliest(area.pk)]
    twins += [Replica(it.revision, it.position, bytes(it.data)) for it in Snapshot.objects.filter(area=area)]
    twins += [Replica(it.revision, it.position, zlib.decompress(it.data)) for it in Keyframe.objects.filter(area=area)]
    for replica in twins:
        replica.replay(Cursor.objects.get(area=area).position)
    head, fault = verify(area)
    result["areas"][area.slug] = {"head": fault or head.hash, "states": [replica.twin.state() for replica in twins]}
"""


def essence(state):
    """What no later version may decide otherwise. It may add to the state, and word it anew."""
    return (
        state["mode"],
        {name: [each[key] for key in ("train", "to", "state", "blocks")] for name, each in state["warrants"].items()},
        {name: each["blocks"] for name, each in state["possessions"].items()},
        {name: (each["front"], each["direction"], each["moved"]) for name, each in state["trains"].items()},
    )


@pytest.mark.parametrize("kept", KEPT, ids=lambda path: path.stem)
def test_an_earlier_data_folder_opens_whole(kept, tmp_path):
    was = json.loads(kept.with_suffix(".json").read_text())
    stack = Stack(tmp_path, BLOCKPOST_KEEP_SCANS_DAYS="forever", BLOCKPOST_KEEP_POSITIONS_DAYS="1")
    stack.run("restore", kept)

    found = in_database(stack, INSPECT)
    assert not {name for name, count in was["rows"].items() if found["rows"].get(name, 0) < count}
    for slug, area in was["areas"].items():
        assert found["areas"][slug]["head"] == area["head"]
        assert len(found["areas"][slug]["states"]) > 2
        assert all(essence(state) == essence(area["state"]) for state in found["areas"][slug]["states"])

    try:
        stack.start()
        for slug, area in was["areas"].items():
            assert essence(stack.state(slug, area["token"])) == essence(area["state"])
            stack.send(slug, area["token"], [{"type": "heartbeat", "at": time.time(), "boot": "new", "seq": 1}])
        desk, line = Desk(stack, "loops", ("dispatcher", was["password"])), f"{stack.url}/api/v1/areas/loops"
        assert '"101"' in desk.read(f"{line}/services")
        assert desk.command({"type": "warrant.cancel", "warrant": "w1"})["ok"]
        assert "w1" in desk.read(f"{stack.url}/areas/loops/register/")

        watch = was["areas"]["depot"]["state"]["trains"]["901"]["stabled"]["watch"]
        story = json.loads(desk.read(f"{stack.url}/areas/depot/yard/data/?watch={watch}"))["story"]
        assert any(scan["moved"] for scan in story["evidence"])
        assert json.loads(desk.read(f"{stack.url}/areas/depot/yard/scans/{story['reference']['id']}/"))["samples"]

        # Positions are kept for a day, and nothing but the slow worker has been asked to drop them.
        history = f"{stack.url}/areas/loops/history/?train=901"
        assert "Positions are kept for 1 day." in desk.read(history)
        wait_for(lambda: "a1 at 350" not in desk.read(history), "the old positions to go")
        assert "ERROR" not in stack.log()
    finally:
        stack.stop()
