"""Who may see which page, and where the front door leads."""

import pytest

from ops.track.store import new_revision, save_draft
from twin.simulator.world.networks import generate

pytestmark = pytest.mark.django_db


@pytest.fixture
def dispatcher(client, django_user_model):
    user = django_user_model.objects.create(username="dispatcher")
    user.grants.create(role="dispatcher")
    client.force_login(user)
    return client


@pytest.mark.parametrize("path", ["/", "/areas/north/", "/areas/north/layout/1/"])
def test_a_stranger_is_sent_to_log_in(client, path):
    new_revision(save_draft(generate(1), "north"))
    assert client.get(path).url == f"/login/?next={path}"


def test_a_wrong_password_is_explained(client):
    page = client.post("/login/", {"username": "nobody", "password": "wrong"}).text
    assert "correct username and password" in page
    assert "not certified signalling" in page


def test_the_front_door_with_no_area_one_and_several(dispatcher):
    assert "blockpost import FILE" in dispatcher.get("/").text
    save_draft(generate(1), "north")
    assert dispatcher.get("/").url == "/areas/north/"
    assert "still a draft" in dispatcher.get("/areas/north/").text
    save_draft(generate(2), "south")
    page = dispatcher.get("/").text
    assert 'href="/areas/north/"' in page
    assert 'href="/areas/south/"' in page


def test_each_revision_has_its_own_layout(dispatcher):
    networks = [generate(1), generate(2)]
    for network in networks:
        new_revision(save_draft(network, "north"))
    for number, network in enumerate(networks, 1):
        drawn = dispatcher.get(f"/areas/north/layout/{number}/").json()["tracks"]
        assert {(t["id"], t["length"]) for t in drawn} == {(t.id, t.length) for t in network.tracks}
    assert dispatcher.get("/areas/north/layout/3/").status_code == 404
