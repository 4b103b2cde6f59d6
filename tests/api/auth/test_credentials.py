import re

import pytest

from api.auth.credentials import CredentialError, add_gateway, authenticate
from api.models import Gateway
from ops.track.models import Area


@pytest.fixture
def area(db):
    return Area.objects.create(slug="line")


def test_a_name_has_one_valid_token_which_is_not_stored(area):
    old = add_gateway(area, "Nord ø")
    assert old[3:] not in str(list(Gateway.objects.values()))
    with pytest.raises(CredentialError, match="already has"):
        add_gateway(area, "Nord ø")
    new = add_gateway(area, "Nord ø", replace=True)
    assert authenticate(f"Bearer {old}") is None
    assert authenticate(f"bearer {new}").name == "Nord ø"


@pytest.mark.parametrize("name", ["", " a", "a\n", "a\0", "\ud800", "a" * 101])
def test_an_unfit_name_is_refused(area, name):
    with pytest.raises(CredentialError, match="cannot name a gateway"):
        add_gateway(area, name)


def test_the_admin_shows_a_token_once_and_revokes_it(area, admin_client):
    form = {"area": area.pk, "name": "<b>north</b>"}
    page = admin_client.post("/admin/api/gateway/add/", form).text
    token = re.search(r'value="(bp_[^"]+)"', page)[1]
    gateway = authenticate(f"Bearer {token}")
    assert gateway.name == form["name"] and form["name"] not in page
    assert "already has a gateway" in admin_client.post("/admin/api/gateway/add/", form).text
    assert token not in admin_client.get(f"/admin/api/gateway/{gateway.pk}/change/").text
    admin_client.post("/admin/api/gateway/", {"action": "revoke", "_selected_action": gateway.pk})
    assert authenticate(f"Bearer {token}") is None
