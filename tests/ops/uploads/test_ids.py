"""An id keeps its meaning from one import to the next, or the engineer is told."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from deploy.commands.import_file import put_in_force
from deploy.errors import Refused
from deploy.storage.folder import DataFolder
from ops.track.models import Area
from ops.uploads.incoming import Incoming
from ops.uploads.models import State, Upload
from ops.uploads.preview import prepare

LINE = "station,km,loop,id\nAlba,0,yes,\nRío Frío,8,yes,\nCoca,14,yes,\n"
RIOSOL = LINE.replace("Río", "Riosol,4.25,no,\nRío")
TAKEN = RIOSOL.replace("4.25,no,", "4.25,no,RIO")
OSM = """<osm version="0.6"><node id="1" lat="60" lon="10"/><node id="2" lat="60.01" lon="10"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="railway" v="rail"/></way></osm>"""


@pytest.fixture
def imported(tmp_path, db):
    (folder := DataFolder(tmp_path)).prepare()

    def importer(content, **options):
        (path := tmp_path / "line.csv").write_text(content)
        warnings = []
        network, _ = put_in_force(Incoming(path), "line", folder, warn=warnings.append, **options)
        return {station.name: station.id for station in network.stations}, warnings, network

    importer(LINE)
    return importer


def preview(client, name, content, **form):
    client.post("/admin/intake/upload/add/", {"file": SimpleUploadedFile(name, content.encode()), **form})
    upload = Upload.objects.first()
    Upload.objects.filter(pk=upload.pk).update(state=State.READY, **prepare(upload, lambda done, words: None))
    return f"/admin/intake/upload/{upload.pk}/change/"


@pytest.mark.parametrize(
    ("sheet", "ids"),
    [
        (RIOSOL, {"Riosol": "RIS", "Río Frío": "RIO"}),
        (RIOSOL.replace("Río Frío", "La Losa"), {"Riosol": "RIS", "La Losa": "RIO"}),
        (RIOSOL.replace("Río Frío,8,yes,\n", ""), {"Riosol": "RIS"}),
    ],
)
def test_a_new_halt_takes_no_id_of_another_station(imported, sheet, ids):
    assert imported(sheet)[:2] == ({"Alba": "ALB", "Coca": "COC"} | ids, [])


def test_a_short_name_respells_no_other_section(imported):
    assert "RIO-COC" in {track.id for track in imported(RIOSOL.replace("Riosol", "Ea"))[2].tracks}


def test_the_command_warns_of_an_id_that_moves(imported):
    assert "Station RIO is 100 m from where it was" in imported(LINE.replace(",8,", ",8.1,"))[1][0]


def test_the_command_refuses_an_id_that_passes_to_another_element(imported):
    with pytest.raises(Refused, match=r"Station RIO is 3750 m from where it was.* is called RIF"):
        imported(TAKEN)
    assert Area.objects.get().revisions.count() == 1
    assert imported(TAKEN, allow_moves=True)[0]["Riosol"] == "RIO"


def test_the_preview_and_the_review_both_warn(imported, admin_client):
    page = preview(admin_client, "line.csv", TAKEN, area=Area.objects.get().pk)
    assert "Block RIO-1 is 3750 m from where it was" in admin_client.get(page).text
    assert "Block RIO-1 is 3750 m from where it was" in admin_client.post(page, {"confirm": 1}, follow=True).text


@pytest.mark.parametrize("zone", ["", "Europe/Oslo"])
def test_the_preview_says_utc_only_if_no_zone_was_chosen(admin_client, zone):
    assert ("UTC" in admin_client.get(preview(admin_client, "map.osm", OSM, timezone=zone)).text) == (not zone)
