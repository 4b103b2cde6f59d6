"""What can go wrong between choosing a file and confirming it. The browser test runs the real worker."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from ops.track.models import Beacon, Track
from ops.track.store import save_draft
from ops.uploads.models import State, Upload
from ops.uploads.preview import prepare
from tests.support.networks import plain_line
from twin.track.file import load_network


@pytest.fixture
def upload(admin_client):
    area = save_draft(load_network(plain_line()))
    file = SimpleUploadedFile("beacons.csv", b"beacon,track,offset\nb1,t1,5\n")
    admin_client.post("/admin/intake/upload/add/", {"file": file, "area": area.pk})
    return Upload.objects.get()


def address(upload, page="change"):
    return f"/admin/intake/upload/{upload.pk}/{page}/"


def test_a_silent_worker_is_reported_and_the_file_can_be_read_again(admin_client, upload):
    assert not admin_client.get(address(upload, "progress")).json()["silent"]
    Upload.objects.update(state=State.READING, heard=timezone.now() - timedelta(minutes=1))
    assert "The worker stopped" in admin_client.get(address(upload)).text
    admin_client.post(address(upload), {"again": ""})
    upload.refresh_from_db()
    assert (upload.state, upload.attempt, upload.is_silent) == (State.WAITING, 2, False)


@pytest.mark.parametrize("edited", [False, True])
def test_a_preview_is_stored_only_over_the_draft_that_it_was_made_for(admin_client, upload, edited):
    Upload.objects.update(state=State.READY, **prepare(upload, lambda done, words: None))
    assert not Beacon.objects.exists()
    if edited:
        Track.objects.update(name="Somebody else's edit")
    admin_client.post(address(upload), {"confirm": 1})
    assert Beacon.objects.exists() != edited
    assert bool(Track.objects.get().name) == upload.path.exists() == edited


def test_an_areas_engineer_exports_it_but_imports_no_new_area(client, django_user_model, upload):
    user = django_user_model.objects.create_user("engineer")
    user.grants.create(role="engineer", area=Track.objects.get().area)
    client.force_login(user)
    assert "permission to add an area" in client.post("/admin/intake/upload/add/", {"slug": "new"}).text
    assert "t1,3000" in client.get(f"/admin/intake/upload/export/{Track.objects.get().area_id}/tracks.csv").text
