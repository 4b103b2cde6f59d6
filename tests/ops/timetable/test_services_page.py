"""The Services page acts only on what it showed, and only once."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from api.rest import routes
from ops.journal.models import Head
from ops.journal.publishing import publish
from ops.timetable.models import Timetable
from ops.track.store import save_draft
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
