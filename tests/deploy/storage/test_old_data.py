"""Every version's data folder opens whole. If this fails, write a migration: the kept folders do not change."""

import json
import sqlite3
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.api.wiring import in_database
from tests.deploy.decided import essence
from tests.support.desk import Desk
from tests.support.stack import Stack, wait_for
from twin.core import Twin
from twin.track.file import load_network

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


def leaves(value):
    if isinstance(value, dict | list):
        return [leaf for each in (value.values() if isinstance(value, dict) else value) for leaf in leaves(each)]
    return [(isinstance(value, bool), value)]  # 0 is 0.0, but not false


def changed(old, new, path=""):
    """Where `new` lacks something of `old`. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [found for key in old for found in changed(old[key], new.get(key, "gone"), f"{path}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [found for pair in zip(old, new, strict=True) for found in changed(*pair, path)]
    return [] if old == new else [(path, old, new)]


def test_0_1_0_filled_every_field_of_its_memory_and_every_value_survives(tmp_path):
    kept = KEPT[0].with_name("0.1.0-full.zip")
    with ZipFile(kept) as archive, closing(sqlite3.connect(archive.extract("blockpost.sqlite3", tmp_path))) as database:
        of_area = "WHERE {}.area_id = (SELECT id FROM track_area WHERE slug = ?)"
        newest = (
            "SELECT data, network, position FROM journal_snapshot s JOIN track_revision r ON r.id = s.revision_id "
            f"{of_area.format('s')} ORDER BY position DESC"
        )
        snapshot, network, position = database.execute(newest, ["full"]).fetchone()
        batches = f"SELECT events FROM journal_batch b {of_area.format('b')} AND first > ? ORDER BY first"
        since = [event for [row] in database.execute(batches, ["full", position]) for event in json.loads(row)]
        # The other area's whole day lies after its newest snapshot.
        assert "warrants" not in json.loads(database.execute(newest, ["tail"]).fetchone()[0])["memory"]

    memory = json.loads(snapshot)["memory"]
    assert len(memory) == 39  # all that it had, since a field at its default is not stored
    twin = Twin.restore(load_network(network.encode()), snapshot)
    assert not Counter(leaves(memory)) - Counter(leaves(json.loads(twin.snapshot())))
    was = json.loads(kept.with_suffix(".json").read_text())["areas"]["full"]["state"]
    for event in since:
        assert twin.apply({"at": was["at"], "received": was["at"], **event}).ok
    assert changed(was, json.loads(json.dumps(twin.state()))) == []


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
