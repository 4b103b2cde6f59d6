"""Importing over an area that exists. In this process, against the test database."""

import json

import pytest

from deploy.commands.import_file import put_in_force
from deploy.errors import Refused
from deploy.storage.folder import DataFolder
from ops.importers import TrackFileError
from ops.sheets.writing import export
from ops.track.models import Area, Revision, Track
from ops.track.store import draft_network
from ops.uploads.incoming import Incoming
from tests.support.networks import one_of_everything
from twin.track.file import load_network

FULL = load_network(one_of_everything())
BARE = json.dumps({"format": 1, "id": FULL.id, "tracks": [{"id": "new", "length": 500}]})
LINE = "station,km\nNorth,0\nSouth,5\n"


@pytest.fixture
def imported(tmp_path, db):
    folder = DataFolder(tmp_path)
    folder.prepare()

    def importer(content):
        (path := tmp_path / "file.json").write_bytes(content.encode() if isinstance(content, str) else content)
        return put_in_force(Incoming(path), FULL.id, folder)[1]

    importer(json.dumps(one_of_everything()))
    return importer


@pytest.mark.parametrize(("content", "source"), [(LINE, FULL), (BARE, load_network(BARE.encode()))])
def test_only_a_network_file_replaces_rules_time_zone_and_vehicles(imported, content, source):
    assert "waiting for the twin" in imported(content)
    draft = draft_network(Area.objects.get())
    assert not set(draft.tracks) & set(FULL.tracks)
    assert (draft.rules, draft.timezone, draft.vehicles) == (source.rules, source.timezone, source.vehicles)


def test_a_real_area_inherits_nothing_from_the_demo(imported):
    Area.objects.update(simulated=True)
    assert "Revision 1 is in force" in imported(LINE)
    area = Area.objects.get()
    assert (area.simulated, area.timezone, draft_network(area).vehicles) == (False, "UTC", ())


def test_an_export_and_a_failed_import_change_nothing(imported):
    assert "is unchanged" in imported(export(FULL, "xlsx"))
    assert "is unchanged" in imported(export(FULL, "csv", "switches"))
    with pytest.raises(TrackFileError, match="row 3"):
        imported("beacon,track,offset\ngood,t1,5\nbad,nowhere,5\n")
    assert (draft_network(Area.objects.get()), Revision.objects.count()) == (FULL, 1)


def test_a_table_does_not_publish_somebody_elses_edits(imported):
    Track.objects.filter(code="a").update(length=90)
    with pytest.raises(Refused, match="unpublished edits"):
        imported("beacon,track,offset\nb2,t1,5\n")
