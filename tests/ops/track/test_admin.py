import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission, User
from django.urls import reverse
from playwright.sync_api import expect

from ops.journal.publishing import publish
from ops.track import models
from ops.track.store import save_draft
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
    assert len(tables) == 12
    for table in tables:
        base = reverse(f"admin:track_{table._meta.model_name}_changelist")
        pages = ["", "?q=t1", f"{table.objects.first().pk}/change/", *([] if table is models.Revision else ["add/"])]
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


def test_editing_does_not_bring_the_right_to_publish(client, area):
    editor = User.objects.create(username="editor", is_staff=True)
    editor.user_permissions.add(Permission.objects.get(codename="change_area"))
    client.force_login(editor)
    models.Track.objects.filter(code="a").update(name="Loop")
    assert "Tracks changed: a" in client.get(f"/admin/track/area/{area.pk}/publish/").text
    assert client.post(f"/admin/track/area/{area.pk}/publish/").status_code == 403
    assert area.revisions.count() == 1


def test_an_edit_reaches_the_twin_when_it_is_published_and_not_before(stack, open_page):
    slug = stack.add_area(plain_line() | {"name": "Edited line"})
    token = stack.add_gateway(slug)
    page = open_page(stack, stack.add_user("engineer", admin=True))
    page.goto(f"/admin/track/area/?q={slug}")
    page.get_by_role("link", name=slug, exact=True).click()
    page.get_by_role("link", name="3 blocks").click()
    page.get_by_role("link", name="C", exact=True).click()
    page.fill("[name=code]", "D")
    page.click("[name=_save]")
    page.get_by_role("link", name="review and publish Edited line").click()
    expect(page.locator("#changes li")).to_have_text(["Blocks added: D", "Blocks removed: C"])
    assert set(stack.state(slug, token)["blocks"]) == {"A", "B", "C"}
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".messagelist")).to_contain_text("Revision 2 of Edited line is")
    stack.state(slug, token, until=lambda state: set(state["blocks"]) == {"A", "B", "D"})
