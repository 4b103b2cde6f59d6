"""Nothing acts on what the person has not seen."""

import pytest
from django.contrib.auth.models import User

from ops.journal.publishing import publish
from ops.track import models
from ops.track.store import draft_network, save_draft
from tests.support.networks import one_of_everything
from twin.track.file import load_network

NETWORK = load_network(one_of_everything())


@pytest.fixture
def area(db):
    publish(area := save_draft(NETWORK), "test")
    return area


def opened(client, row):
    """A function that sends the row's form as a browser would, however much later."""
    url = f"/admin/{row._meta.app_label}/{row._meta.model_name}/{row.pk}/change/"
    page = client.get(url)
    assert f'name="seen" value="{page.context["seen"]}"' in page.text
    forms = [page.context["adminform"].form]
    for inline in page.context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    values = {
        f.html_name: f.value() for form in forms for f in form if f.value() is not None and f.value() is not False
    }
    return lambda **changes: client.post(url, values | {"seen": page.context["seen"]} | changes, follow=True).text


@pytest.mark.parametrize(
    ("table", "first", "second"),
    [
        (models.Signal, {"name": "Renamed"}, {"offset": 7}),
        (models.Block, {"spans-0-end": 20}, {"detection": "none"}),
        (models.Area, {"draft_name": "North"}, {"cycle": 9}),
        (User, {"first_name": "Ana"}, {"last_name": "Ruiz"}),
    ],
)
def test_the_second_of_two_forms_does_not_undo_the_first(admin_client, area, table, first, second):
    one, other = (opened(admin_client, table.objects.first()) for _ in range(2))
    assert "changed successfully" in one(**first)
    saved = draft_network(models.Area.objects.get()), list(table.objects.values())
    assert "was changed after you opened it" in other(**second)
    assert (draft_network(models.Area.objects.get()), list(table.objects.values())) == saved
    assert "changed successfully" in opened(admin_client, table.objects.first())(**second)


def test_discarding_spares_an_edit_that_was_not_shown(admin_client, area):
    url = f"/admin/track/revision/{area.live_revision_id}/restore/"
    seen = admin_client.get(url).context["seen"]
    opened(admin_client, models.Signal.objects.get())(name="A colleague's")
    again = admin_client.post(url, {"seen": seen}, follow=True)
    assert "edited since you looked" in again.text
    assert models.Signal.objects.get().name == "A colleague's"
    admin_client.post(url, {"seen": again.context["seen"]})
    assert draft_network(area) == NETWORK


@pytest.mark.parametrize("table", [models.Track, models.Block, models.Switch, models.Station, models.Link])
def test_an_open_form_outlasts_a_discard(admin_client, area, table):
    save = opened(admin_client, table.objects.last())
    models.Block.objects.first().delete()
    admin_client.post(f"/admin/track/revision/{area.live_revision_id}/restore/")
    assert draft_network(area) == NETWORK
    assert "changed successfully" in save()


def test_the_second_of_two_layouts_does_not_undo_the_first(admin_client, area):
    url = f"/drafts/{area.pk}/diagram/adjust/"

    def save(layout, seen):
        return admin_client.post(f"{url}?seen={seen}", layout, "application/json")

    seen = admin_client.get(url).context["seen"]
    first = save({"a": [[1, 0, 38]]}, seen)
    assert save({"b": [[1, 0, 38]]}, seen).status_code == 409
    assert list(models.Area.objects.get().diagram) == ["a"]
    assert save({}, first.json()["seen"]).status_code == 200
