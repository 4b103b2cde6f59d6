"""Importing over an area that exists. In this process, against the test database."""

from pathlib import Path

import pytest

from deploy.commands.import_file import put_in_force
from deploy.folder import DataFolder
from ops.track.models import Area
from ops.track.store import draft_network
from tests.support.networks import one_of_everything
from twin.track.file import load_network

FULL = load_network(one_of_everything())
BARE = load_network({"format": 1, "id": FULL.id, "tracks": [{"id": "new", "length": 500}]})


@pytest.fixture
def folder(tmp_path, db):
    folder = DataFolder(tmp_path)
    folder.prepare()
    put_in_force(FULL, Path("first.json"), folder)
    return folder


@pytest.mark.parametrize(("file", "source"), [("export.railml", FULL), ("network.json", BARE)])
def test_only_a_network_file_replaces_rules_time_zone_and_vehicles(folder, file, source):
    assert "waiting for the twin" in put_in_force(BARE, Path(file), folder)
    draft = draft_network(Area.objects.get())
    assert draft.tracks == BARE.tracks
    assert (draft.rules, draft.timezone, draft.vehicles) == (source.rules, source.timezone, source.vehicles)


def test_a_real_area_inherits_nothing_from_the_demo(folder):
    Area.objects.update(simulated=True)
    assert "Revision 1 is in force" in put_in_force(BARE, Path("export.railml"), folder)
    area = Area.objects.get()
    assert not area.simulated
    assert draft_network(area) == BARE
