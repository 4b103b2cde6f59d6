"""What a page advises can be done from that page."""

import html
import re

from api.auth.credentials import add_plain_gateways
from api.models import Gateway
from ops.track.models import Link
from ops.track.store import draft_network, save_draft
from twin.track.file import load_network

FORK = {
    "format": 1,
    "id": "fork",
    "tracks": [{"id": "in", "length": 900}, {"id": "a", "length": 200}, {"id": "b", "length": 200}],
    "switches": [{"id": "W", "positions": {"normal": [["in:end", "a:start"]], "reverse": [["in:end", "b:end"]]}}],
}


def offered(page):
    return re.findall(r'form="mend" name="end" value="([^"]+)"', page.text)


def test_buffer_stops_are_added_from_their_findings(admin_client):
    area = save_draft(load_network(FORK))
    url = f"/admin/track/area/{area.pk}"
    assert offered(admin_client.get(f"/admin/track/track/{area.track_set.get(code='a').pk}/change/")) == ["a:end"]
    ends = offered(admin_client.get(f"{url}/publish/"))
    for added in (2, 0):
        page = admin_client.post(f"{url}/buffer-stops/", {"end": [*ends, "in:end"]}, follow=True)
        assert f"Buffer stops added: {added} of 3" in page.text
        assert (draft_network(area).buffer_stops, offered(page)) == (("a:end", "b:start"), [])


def test_a_loose_end_leads_to_the_form_of_a_link(admin_client):
    tracks = [{"id": name, "length": 1000, "line": "L", "km": [n, n + 1]} for n, name in enumerate("ab")]
    area = save_draft(load_network({"format": 1, "id": "gap", "tracks": tracks}))
    (url,) = re.findall(r'href="([^"]+)">Add the link', admin_client.get(f"/admin/track/area/{area.pk}/publish/").text)
    form = admin_client.get(url := html.unescape(url)).context["adminform"].form
    other = {"other_track": area.track_set.get(code="b").pk, "other_end": "start"}
    admin_client.post(url, {name: form[name].value() for name in ("track", "end")} | other)
    assert str(Link.objects.get()) == "a:end – b:start"


def test_a_gateway_is_revoked_on_its_own_page(admin_client):
    add_plain_gateways(save_draft(load_network(FORK)), ["one", "other"])
    url = f"/admin/api/gateway/{Gateway.objects.get(name='one').pk}/change/"
    assert 'name="revoke"' in admin_client.get(url).text
    assert 'name="revoke"' not in admin_client.post(url, {"revoke": ""}, follow=True).text
    assert Gateway.objects.get(revoked_at=None).name == "other"


def test_a_track_in_no_block_leads_to_the_form_of_a_block(admin_client):
    area = save_draft(load_network(FORK))
    page = admin_client.get(f"/admin/track/area/{area.pk}/publish/").text
    assert page.count(f'href="/admin/track/block/add/?area={area.pk}">Add a block') == 3
