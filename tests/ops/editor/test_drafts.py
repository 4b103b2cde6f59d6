"""A draft changes nothing until it is published."""

from importlib import import_module

import pytest
from django.apps import apps
from django.forms.models import model_to_dict

from ops.journal.publishing import publish
from ops.track.models import Area
from ops.track.store import save_draft
from tests.support.desk import LOOPS
from tests.support.life import Life
from twin.track.file import load_network

TRACK = LOOPS["tracks"][0]["id"]
OLD = {"name": "Old", "timezone": "Europe/Madrid", "diagram": {TRACK: [[1, 0, 38]]}}
NEW = {"name": "New", "timezone": "Europe/London", "diagram": {TRACK: [[0, 5, 5]]}}


@pytest.fixture
def life(db):
    return Life(LOOPS | OLD)


def shown():
    return Area.objects.values(*OLD).get()


def review(client, area):
    return client.get(f"/admin/track/area/{area.pk}/publish/").context


def test_an_import_waits_until_the_twin_accepts_it(life, admin_client):
    area = save_draft(load_network(LOOPS | NEW))
    assert shown() == OLD
    assert len(review(admin_client, area)["summary"]) == 3
    publish(area, "engineer")
    assert shown() == OLD
    life.add()
    assert shown() == NEW
    assert review(admin_client, area)["summary"] == []


def test_the_areas_form_edits_the_draft(life, admin_client):
    form = {name: value for name, value in model_to_dict(life.area).items() if value is not None}
    form |= {"draft_name": "New", "draft_timezone": "Europe/London"}
    assert admin_client.post(f"/admin/track/area/{life.area.pk}/change/", form).status_code == 302
    assert shown() == OLD
    assert "Timezone: Europe/Madrid → Europe/London" in review(admin_client, life.area)["summary"]
    admin_client.post("/admin/track/area/add/", form | {"slug": "unpublished"})
    assert str(Area.objects.get(slug="unpublished")) == "New"


def test_an_imported_layout_is_adjusted_and_discarded_in_the_draft(life, admin_client):
    area = save_draft(load_network(LOOPS | OLD | {"diagram": NEW["diagram"]}))
    assert admin_client.post(f"/drafts/{area.pk}/diagram/adjust/", {}, "application/json").json()["waits"]
    assert review(admin_client, area)["summary"] == [f"Tracks redrawn: {TRACK}"]
    admin_client.post(f"/admin/track/revision/{area.live_revision_id}/restore/")
    assert (shown(), review(admin_client, area)["summary"]) == (OLD, [])


def test_an_upgrade_keeps_the_zone_that_dispatchers_had_though_it_was_never_published(life, admin_client):
    Area.objects.update(timezone="Europe/London", draft_name="", draft_timezone="UTC")
    import_module("ops.track.migrations.0005_draft_settings").copy_to_draft(apps, None)
    assert review(admin_client, life.area)["summary"] == []
    admin_client.post(f"/admin/track/revision/{life.area.live_revision_id}/restore/")
    publish(life.area, "engineer")
    life.add()
    assert shown() == OLD | {"timezone": "Europe/London"}
