"""From the admin's page to the text of a warrant."""

import pytest
from django.contrib.auth.models import User

from ops.journal.publishing import publish
from ops.register.search import search
from ops.track.store import save_draft
from ops.wording.models import Wording
from tests.support.desk import FACING, LOOPS, proposal
from twin.track.file import load_network

OURS = "Orden {warrant}: tren {train} hasta {limit}. {cautions}"


@pytest.fixture
def submit(draft, admin_client):
    url = f"/admin/wording/wording/{draft.pk}/change/"

    def post(changes):
        form = admin_client.get(url).context["form"]
        shown = {field.html_name: field.value() for part in (form, *form.rows) for field in part}
        return admin_client.post(url, {name: value for name, value in (shown | changes).items() if value is not None})

    return post


def test_wording_saved_before_publishing_holds_through_revisions_and_replays(draft, submit, give):
    assert submit({"language": "es", "warrant-warrant-es": OURS}).status_code == 302
    assert len(Wording.objects.get().templates) == 1
    publish(draft, "engineer")
    publish(save_draft(load_network({**LOOPS, "name": "Renamed"})), "engineer")
    text = give(*FACING, proposal("w1")).state()["warrants"]["w1"]["text"]
    assert text.startswith("Orden w1: tren 901 hasta la señal B1U") and "Sin detección" in text
    assert give({"type": "tick"}).state()["warrants"]["w1"]["text"] == text
    [entry] = search(draft, step="templates")
    assert (entry.by, entry.text) == ("admin", f"Language: es\nwarrant warrant (es): {OURS}")


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"warrant-warrant-es": OURS.replace("{train}", "")}, "must include {train}"),
        ({"warrant-warrant-en": OURS.replace("{limit}", "")}, "must include {limit}"),
        ({"warrant-warrant-en": OURS.replace("{cautions}", "")}, "must include {cautions}"),
        ({"warrant-unknown_blocks-en": "Take care."}, "must include {blocks}"),
        ({"warrant-signal-en": "{signal} {colour}"}, "no {colour}"),
        ({"notice-stop-en": "{train}" + "x" * 2000}, "2000"),
        ({"new-en": "{train}: leaves"}, "a name"),
        ({"new-name": "leaves"}, "a text"),
        ({"new-name": "stop", "new-en": "{train}"}, "already a notice"),
        ({"new-name": "leaves", "new-es": "{train}: hojas"}, "uses English"),
        ({"version": 7}, "saved meanwhile"),
        ({"preview": "1", "warrant-warrant-es": OURS}, "Orden W12: tren 901 hasta la señal S4"),
    ],
)
def test_what_is_not_saved(submit, changes, why):
    assert why in submit(changes).text
    assert not Wording.objects.exists()


def test_emptying_a_box_undoes_a_template(submit):
    submit({"warrant-warrant-es": OURS, "new-name": "leaves", "new-en": "{train}: leaves at {place}"})
    assert [template["name"] for template in Wording.objects.get().templates] == ["warrant", "leaves"]
    submit({"warrant-warrant-es": "", "notice-leaves-en": ""})
    assert Wording.objects.get().templates == []


def test_an_engineer_may_not_change_the_wording(draft, client):
    engineer = User.objects.create(username="engineer")
    engineer.grants.create(role="engineer")
    client.force_login(engineer)
    url = f"/admin/wording/wording/{draft.pk}/change/"
    assert client.get(url).status_code == client.post(url).status_code == 403
