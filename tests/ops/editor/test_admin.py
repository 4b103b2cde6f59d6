import json
import re
from datetime import timedelta

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import CASCADE, FloatField
from django.urls import reverse

from ops.journal.publishing import publish
from ops.track import models
from ops.track.store import draft_network, save_draft
from tests.support.networks import one_of_everything, plain_line
from twin.track.file import load_network


@pytest.fixture
def area(db):
    area = save_draft(load_network(one_of_everything()))
    publish(area, "test")
    return area


@pytest.fixture
def engineer(client, db):
    client.force_login(User.objects.create(username="engineer", is_staff=True, is_superuser=True))
    return client


def add_beacon(client, area, **changes):
    form = {"code": "b2", "track": area.track_set.get(code="t1").pk, "offset": "5"} | changes
    return client.post(f"/admin/track/beacon/add/?area={area.pk}", form)


def test_every_page_opens_and_keeps_text_as_text(engineer, area):
    tables = [table for table in admin.site._registry if table._meta.app_label == "track"]
    assert len(tables) == 13
    for table in tables:
        base = reverse(f"admin:track_{table._meta.model_name}_changelist")
        pages = [
            "",
            "?q=t1",
            f"{table.objects.first().pk}/change/",
            *([] if table in (models.Revision, models.Change) else ["add/"]),
        ]
        for page in pages:
            response = engineer.get(base + page)
            assert response.status_code == 200, base + page
            assert "<b>&" not in response.text


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"offset": "3000.5"}, "beyond the end of track t1, which is 3000 m long"),
        ({"offset": "-1"}, "cannot be negative"),
        ({"offset": "nan"}, "Enter a number"),
        ({"code": "b1"}, "already exists"),
        ({"track": ""}, "required"),
    ],
)
def test_a_mistake_in_a_form_is_named(engineer, area, changes, cause):
    assert cause in add_beacon(engineer, area, **changes).text
    assert models.Beacon.objects.count() == 1


def test_an_element_stays_within_its_area(engineer, area):
    other = save_draft(load_network(plain_line()))
    assert "to which area?" in engineer.get("/admin/track/beacon/add/").text
    assert "Select a valid choice" in add_beacon(engineer, area, track=other.track_set.get().pk).text
    assert add_beacon(engineer, other, code="b1").status_code == 302
    assert other.beacon_set.get().code == "b1"


def test_a_block_is_added_with_its_spans(engineer, area):
    form = {"code": "D", "detection": "none", "spans-TOTAL_FORMS": 1, "spans-INITIAL_FORMS": 0}
    form |= {"spans-0-track": area.track_set.get(code="a").pk, "spans-0-start": 50}
    assert "cannot be less than" in engineer.post("/admin/track/block/add/", form | {"spans-0-end": 10}).text
    engineer.post("/admin/track/block/add/", form | {"spans-0-end": 60})
    assert str(area.block_set.get(code="D").spans.get()) == "a 50–60 m"


def test_a_track_in_use_cannot_be_deleted_but_a_whole_area_can(engineer, area):
    track = area.track_set.get(code="t1")
    assert "Cannot delete" in engineer.post(f"/admin/track/track/{track.pk}/delete/", {"post": "yes"}).text
    engineer.post(f"/admin/track/area/{area.pk}/delete/", {"post": "yes"})
    assert not models.Track.objects.exists()
    assert not models.Area.objects.exists()


def test_a_broken_draft_shows_its_problems_and_is_not_published(engineer, area):
    models.Span.objects.filter(block__code="A").update(end=1500)
    assert "overlap" in engineer.post(f"/admin/track/area/{area.pk}/publish/").text
    assert area.revisions.count() == 1


def test_every_field_has_help_and_every_measure_a_unit():
    for table in apps.get_app_config("track").get_models():
        for field in table._meta.fields if table not in (models.Revision, models.Change) else ():
            parent = field.is_relation and field.remote_field.on_delete is CASCADE and field.name != "area"
            if field.editable and not field.primary_key and not parent:
                assert field.help_text, field
                assert not isinstance(field, FloatField) or re.search(r"\(.+\)|^km ", str(field.verbose_name)), field


def test_history_tells_who_changed_what_and_an_import_is_one_entry(engineer, area):
    beacon = area.beacon_set.get()
    page = f"/admin/track/beacon/{beacon.pk}"
    engineer.post(f"{page}/change/", {"code": "b1", "track": beacon.track_id, "offset": "12.5"})
    shown = engineer.get(f"{page}/history/", follow=True).text
    assert "offset: 0 m → 12.5 m" in shown
    models.Area.objects.update(timezone="Asia/Kathmandu")
    when = models.Change.objects.latest("pk").at + timedelta(hours=5, minutes=45)
    assert f"{when:%H:%M:%S} +0545" in engineer.get(f"{page}/history/", follow=True).text
    engineer.post(f"{page}/delete/", {"post": "yes"})
    entries = list(models.Change.objects.values_list("by", "what"))
    assert entries == [("engineer", "Deleted beacon b1"), ("engineer", "Changed beacon b1"), ("", "Imported")]


def test_a_draft_that_changed_after_the_review_is_not_published(engineer, area):
    url = f"/admin/track/area/{area.pk}/publish/"
    models.Track.objects.filter(code="a").update(name="Loop")
    seen = engineer.get(url).context["seen"]
    models.Track.objects.filter(code="b").update(name="Another person's")
    assert "changed since you looked" in engineer.post(url, {"seen": seen}, follow=True).text
    assert area.revisions.count() == 1


def test_a_broken_draft_is_still_drawn_and_can_be_discarded(engineer, area):
    legs = engineer.get(f"/drafts/{area.pk}/diagram/?table=switches&id=trap").context["drawing"]["chosen"]
    assert [(leg["track"], leg["from"]) for leg in legs] == [("a", 100.125), ("b", 0)]
    models.Signal.objects.update(offset=4000)
    drawing = engineer.get(f"/drafts/{area.pk}/diagram/?table=signals&id=s1").context["drawing"]
    assert drawing["chosen"] == [{"track": "t1", "from": 3000, "to": 3000}]
    assert [(f["severity"], f["offset"]) for f in drawing["findings"]] == [("error", 3000)]
    models.Track.objects.filter(code="a").update(length=1e9)
    assert "Edit a</a>" in engineer.get(f"/admin/track/area/{area.pk}/publish/").text
    engineer.post(f"/admin/track/revision/{area.live_revision_id}/restore/")
    assert draft_network(area) == load_network(one_of_everything())


def test_a_dispatcher_can_neither_see_nor_redraw_a_draft(client, area):
    client.force_login(User.objects.create(username="dispatcher"))
    assert client.get(f"/drafts/{area.pk}/diagram/").status_code == 403
    assert client.post(f"/drafts/{area.pk}/diagram/adjust/", {}, "application/json").status_code == 403


def test_exports(engineer, area):
    url = f"/drafts/{area.pk}/diagram/adjust/"
    assert engineer.post(url, {"a": [[2, 0, 0]]}, "application/json").status_code == 400
    engineer.post(url, {"a": [[1, 0, 38]], "gone": [[0, 5, 5]]}, "application/json")
    url = f"/admin/track/revision/{area.live_revision_id}/file/"
    exported = load_network(engineer.get(url).content)
    assert exported == load_network(one_of_everything() | {"diagram": {"a": [[1, 0, 38]]}})
    assert save_draft(exported, "copy").diagram == {"a": [[1, 0, 38]]}
    features = json.loads(engineer.get(url + "?format=geojson").content)["features"]
    shapes = {(f["properties"]["kind"], f["properties"]["id"]): f["geometry"] for f in features}
    assert shapes["block", "B"] == {"type": "MultiLineString", "coordinates": [[[10, 60.009], [10, 60.018]]]}
    assert shapes["signal", "s1"] == {"type": "Point", "coordinates": [10, 60.0261]}
    assert shapes["track", "a"] is None
