import pytest
from django.contrib.auth.models import User

from deploy.commands.user import _revoke
from deploy.errors import Refused
from ops.people.access import access_of_users
from ops.track.models import Area

NO_ROLES = {"grants-TOTAL_FORMS": 0, "grants-INITIAL_FORMS": 0}
ROUTES = {
    "disable": ("auth/user/{user}/change/", {"username": "chief", **NO_ROLES}),
    "delete": ("auth/user/{user}/delete/", {"post": "yes"}),
    "delete in the list": ("auth/user/", {"action": "delete_selected", "_selected_action": "{user}", "post": "yes"}),
    "no password": ("auth/user/{user}/password/", {"usable_password": "false", "unset-password": "1"}),
    "role": ("people/grant/{grant}/delete/", {"post": "yes"}),
    "role in the list": ("people/grant/", {"action": "delete_selected", "_selected_action": "{grant}", "post": "yes"}),
    "role inline": (
        "auth/user/{user}/change/",
        {"username": "chief", "is_active": "on", "grants-0-id": "{grant}", "grants-0-DELETE": "on"}
        | dict.fromkeys(NO_ROLES, 1),
    ),
}


def administrator(name, area=None, **flags):
    user = User.objects.create(username=name, password="md5$salt$hash", **flags)
    user.grants.create(role="administrator", area=area)
    return user


def manages(name, area=None):
    people = [user for user in User.objects.filter(username=name) if user.has_usable_password()]
    return any(access.may("manage", area) for access in access_of_users(people).values())


def attempt(client, user, route):
    client.force_login(user)
    keys, (url, form) = {"user": user.pk, "grant": user.grants.get().pk}, ROUTES[route]
    form = {name: str(value).format(**keys) for name, value in form.items()}
    return client.post(f"/admin/{url.format(**keys)}", form, follow=True)


@pytest.mark.parametrize("route", ROUTES)
def test_the_last_administrator_stays_until_there_is_another(client, db, route):
    chief = administrator("chief")
    administrator("retired", is_active=False)
    (message,) = attempt(client, chief, route).context["messages"]
    assert "no administrator who can log in" in str(message)
    assert manages("chief")
    assert client.get("/admin/").status_code == 200
    administrator("deputy")
    attempt(client, chief, route)
    assert not manages("chief")


def test_nor_does_the_last_superuser_step_down(admin_client, admin_user):
    form = {"username": "admin", "is_active": "on", **NO_ROLES}
    admin_client.post(f"/admin/auth/user/{admin_user.pk}/change/", form)
    assert manages("admin")


def test_nor_an_areas_only_administrator(client, db):
    attempt(client, administrator("chief", Area.objects.create(slug="north")), "role")
    assert manages("chief", "north")


def test_nor_on_the_command_line(db):
    with pytest.raises(Refused, match="no administrator"):
        _revoke(administrator("chief"), ["administrator"], [])
    assert manages("chief")
