"""The Services page acts only on what it showed, and only once. The train graph keeps what ran."""

import time

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from api.rest import routes
from ops.history.models import Position, Tally
from ops.journal.models import Head
from ops.journal.publishing import publish
from ops.timetable.models import Timetable
from ops.track.store import save_draft
from tests.support.life import Life
from tests.support.networks import plain_line
from twin.track.file import load_network

STATIONS = [{"id": name, "location": {"track": "t1", "offset": at}} for name, at in (("W", 200), ("E", 2800))]
TABLE = b"service,station,arrival,departure\nS1,W,10:00,10:00\nS1,E,10:30,10:30\n"
API, DAY = "/api/v1/areas/line", "2027-03-04"


def upload(client, table):
    return client.post("/areas/line/services/", {"file": SimpleUploadedFile("day.csv", table)}, follow=True)


@pytest.fixture
def page(admin_client):
    publish(save_draft(load_network(plain_line() | {"stations": STATIONS}), "line"), "test")
    return upload(admin_client, TABLE)


def test_a_reload_does_not_import_again(admin_client, page):
    assert "Imported day.csv" in page.text
    assert page.request["REQUEST_METHOD"] == "GET"
    imported = Timetable.objects.get().imported
    assert "Imported day.csv" not in admin_client.get(page.request["PATH_INFO"]).text
    assert Timetable.objects.get().imported == imported


@pytest.mark.parametrize(
    ("meanwhile", "refusal"),
    [
        (None, None),
        ({"action": "cancel"}, "is cancelled"),
        ({"action": "retime", "shift": 60}, "has been retimed"),
        (TABLE.replace(b"10:30", b"10:40"), "has been retimed"),
        (TABLE.replace(b"S1", b"S2"), "no service S1"),
    ],
)
def test_a_service_is_assigned_only_as_it_was_shown(admin_client, page, monkeypatch, meanwhile, refusal):
    monkeypatch.setattr(routes, "PATIENCE", 0)
    (shown,) = admin_client.get(f"{API}/services?day={DAY}").json()["services"]
    if isinstance(meanwhile, dict):
        admin_client.post(f"{API}/services/changes", {"service": "S1", "day": DAY} | meanwhile, "application/json")
    elif meanwhile:
        upload(admin_client, meanwhile)
    journal = Head.objects.values().get()
    event = {"type": "service.assign", "train": "901", "service": "S1", "day": DAY, "calls": shown["calls"]}
    answer = admin_client.post(f"{API}/commands?timetabled", event, "application/json").json()
    assert refusal in answer["detail"] if refusal else answer == {"pending": True}
    assert (Head.objects.values().get() == journal) == bool(refusal)


@pytest.mark.parametrize("stations", [True, False])
@pytest.mark.parametrize("first", ["t1", "renamed"])
def test_splitting_a_track_leaves_earlier_running_on_the_train_graph(admin_client, stations, first):
    def network(*tracks):
        (west, _), (east, length) = tracks[0], tracks[-1]
        places = {"W": {"track": west, "offset": 200}, "E": {"track": east, "offset": length - 200}}
        return plain_line() | {
            "tracks": [{"id": name, "length": length} for name, length in tracks],
            "links": [[f"{west}:end", f"{east}:start"]] if west != east else [],
            "buffer_stops": [],
            "blocks": [
                {"id": f"{name}-{length}", "detection": "none", "spans": [{"track": name, "from": 0, "to": length}]}
                for name, length in tracks
            ],
            "stations": [{"id": name, "location": place} for name, place in places.items() if stations],
        }

    def ran(track, offset, ago):
        where = {"track": track, "offset": offset, "block": ""}
        Position.objects.create(area=life.area, train="901", at=time.time() - ago, received=time.time(), **where)
        Tally.objects.get_or_create(area=life.area, day=DAY, train="901", positions=1, compared=0, agreed=0)

    def drawn():
        (run,) = admin_client.get(reverse("frontend:graph_data", args=["line"])).json()["runs"]
        return [distance + 200 * stations for _, distance in run["points"]]

    life = Life(network(("t1", 3000)))
    ran("t1", 500, 300)
    ran("t1", 2500, 200)
    assert drawn() == [500, 2500]
    life.publish(network((first, 1000), ("t2", 2000)))
    ran("t2", 1700, 100)
    assert drawn() == [500, 2500, 2700]
