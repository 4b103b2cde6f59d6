"""What each role may do over HTTP, the admin included."""

import pytest
from django.contrib.auth.models import User

from api.auth.credentials import add_gateway
from deploy.storage.folder import DataFolder
from deploy.training.demo_data import open_login
from ops.people.models import Grant
from ops.track.models import Area
from ops.track.store import new_revision, save_draft
from ops.uploads.models import Upload
from twin.simulator.world.networks import generate

pytestmark = pytest.mark.django_db

WATCHERS = {"viewer", "dispatcher", "engineer", "administrator"}
# The area is unpublished, so that a request which is let through ends at 409 and needs no worker.
MATRIX = {
    "GET /areas/north/": WATCHERS,
    "GET /areas/north/register.csv": WATCHERS,
    "GET /api/v1/areas/north/state": WATCHERS,
    "POST /api/v1/areas/north/questions": WATCHERS,
    "POST /api/v1/areas/north/commands": {"dispatcher", "administrator"},
    "POST /api/v1/areas/north/services/changes": {"dispatcher", "administrator"},
    "GET /areas/north/cab/": {"driver", "administrator"},
    "GET /admin/": {"engineer", "administrator"},
    "GET /admin/track/track/": {"engineer", "administrator"},
    "GET /admin/track/area/{pk}/publish/": {"engineer", "administrator"},
    "GET /admin/intake/upload/add/": {"engineer", "administrator"},
    "GET /drafts/{pk}/diagram/": {"engineer", "administrator"},
    "GET /admin/track/area/{pk}/delete/": {"administrator"},
    "GET /admin/api/gateway/add/": {"administrator"},
    "GET /admin/people/grant/add/": {"administrator"},
    "GET /admin/wording/wording/{pk}/change/": {"administrator"},
    "GET /admin/register/entry/": {"administrator"},
    "GET /admin/track/area/add/": set(),
    "GET /admin/auth/user/": set(),
    "GET /admin/auth/user/1/password/": set(),
}


@pytest.fixture
def north():
    return save_draft(generate(1), "north")


def log_in(client, role, area):
    user = User.objects.create(username=role)
    Grant.objects.create(user=user, role=role, area=area)
    client.force_login(user)
    return user


@pytest.mark.parametrize("role", [*sorted(WATCHERS), "driver"])
def test_the_matrix(client, north, role):
    log_in(client, role, north)
    for request, allowed in MATRIX.items():
        method, address = request.format(pk=north.pk).split()
        answer = client.get(address, follow=True) if method == "GET" else client.post(address, {}, "application/json")
        assert answer.status_code in ((200, 409) if role in allowed else (403,)), request
        if answer.status_code == 403:
            assert ('"forbidden"' if "/api/v1/" in address else "You may not open this") in answer.text


def test_the_admin_shows_nothing_of_another_area(client, north):
    other = save_draft(generate(2), "hidden-area")
    revision, track = new_revision(other), other.track_set.first()
    add_gateway(other, "field")
    Grant.objects.create(user=User.objects.create(username="hidden-person"), role="viewer", area=other)
    upload = Upload.objects.create(name="a.csv", area=other.slug, is_new=False, state="ready")
    log_in(client, "administrator", north)
    lists = [model for app in client.get("/admin/").context["app_list"] for model in app["models"]]
    assert len(lists) > 15
    for address in [model[key] for model in lists for key in ("admin_url", "add_url") if model[key]]:
        page = client.get(address)
        assert page.status_code == 200, address
        assert "hidden-area" not in page.text and "hidden-person" not in page.text, address
    for address in (
        *(f"/admin/track/area/{other.pk}/{end}/" for end in ("publish", "file", "change", "delete", "history")),
        *(f"/admin/track/revision/{revision.pk}/{end}/" for end in ("file", "restore", "change")),
        *(f"/admin/intake/upload/{end}" for end in (f"export/{other.pk}/", f"export/{other.pk}/tracks.csv")),
        *(f"/admin/intake/upload/{upload.pk}/{end}/" for end in ("change", "progress")),
        f"/admin/track/track/{track.pk}/change/",
        f"/admin/wording/wording/{other.pk}/change/",
        f"/drafts/{other.pk}/diagram/adjust/",
        f"/imports/{upload.pk}/diagram/",
    ):
        answer = client.get(address)
        assert answer.status_code in (403, 404) or answer.url == "/admin/", address
    client.post("/admin/api/gateway/add/", {"area": other.pk, "name": "mine"})
    assert other.gateways.count() == 1


def test_an_areas_administrator_grants_only_there(client, north):
    log_in(client, "administrator", north)
    relief = User.objects.create(username="relief")
    for area in ("", save_draft(generate(1), "south").pk, north.pk):
        client.post("/admin/people/grant/add/", {"user": "relief", "role": "dispatcher", "area": area})
    assert [grant.words for grant in relief.grants.all()] == ["dispatcher in north"]


def test_an_administrator_of_all_areas_adds_people_but_no_superuser(client, admin_user):
    log_in(client, "administrator", None)
    roles = {"grants-TOTAL_FORMS": 1, "grants-INITIAL_FORMS": 0, "grants-0-role": "viewer", "is_superuser": "on"}
    passwords = dict.fromkeys(("password1", "password2"), "points-and-crossings")
    client.post("/admin/auth/user/add/", {"username": "new", **passwords, **roles})
    new = User.objects.get(username="new")
    assert [grant.words for grant in new.grants.all()] == ["viewer in all areas"]
    assert "already" in client.post("/admin/people/grant/add/", {"user": new.pk, "role": "viewer"}).text
    assert "is_superuser" not in client.get(f"/admin/auth/user/{new.pk}/change/").text
    assert not new.is_superuser
    assert client.post(f"/admin/auth/user/{admin_user.pk}/password/", passwords).status_code == 404


def test_the_demo_login_keeps_to_simulated_areas(client, north, tmp_path):
    Area.objects.filter(pk=save_draft(generate(1), "demo").pk).update(simulated=True)
    name, password = open_login(DataFolder(tmp_path))
    assert client.post("/admin/login/?next=/", {"username": name, "password": password}).status_code == 302
    assert client.get("/").url == "/areas/demo/"
    assert client.get("/admin/api/gateway/").status_code == 200
    assert client.get("/areas/north/").status_code == client.get("/admin/auth/user/").status_code == 403


def test_only_a_timetable_token_changes_services(client, north):
    def status(token):
        headers = {"Authorization": f"Bearer {token}"}
        return client.post("/api/v1/areas/north/services/changes", {}, "application/json", headers=headers).status_code

    assert status(add_gateway(north, "counters")) == 403
    assert status(add_gateway(north, "planning", timetable=True)) == 409
