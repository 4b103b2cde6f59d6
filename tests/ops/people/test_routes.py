"""No route can forget to say who may use it, and none of an area's routes opens to another area's people."""

import inspect
import re

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpResponse
from django.urls import URLResolver, get_resolver, path

from api.sockets.routing import websocket_urlpatterns
from ops.people.by_area import ByArea
from ops.people.guard import declared
from ops.people.models import Grant
from ops.people.roles import RIGHTS
from ops.track.store import save_draft
from twin.simulator.world.networks import generate

API_REFERENCE = {"openapi-json", "openapi-view", "api-root"}


def routes(patterns=None, prefix="/", in_api=False):
    """Every address, with a method and what it needs."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, address, each.namespace == "api")
        elif not in_api:
            yield address, "GET", declared(each.callback)
        elif each.name not in API_REFERENCE:
            for operation in inspect.getclosurevars(each.callback).nonlocals["self"].operations:
                yield address, operation.methods[0], declared(operation.view_func)


def test_every_route_says_what_it_needs():
    found = list(routes())
    assert {"/areas/<slug:slug>/", "/api/v1/areas/<area>/commands", "/admin/track/area/"} <= {r[0] for r in found}
    assert [address for address, _, need in found if need not in (*RIGHTS, "public")] == []


def test_every_socket_says_what_it_needs():
    for route in websocket_urlpatterns[:-1]:  # the last closes whatever is left
        application = route.callback
        while hasattr(application, "inner"):
            application = application.inner
        assert application.__self__.needs in RIGHTS, route


def test_every_admin_class_keeps_to_the_persons_areas():
    for table in admin.site._registry.values():
        assert all(issubclass(kind, ByArea) for kind in (type(table), *table.inlines)), table


@pytest.mark.django_db
def test_a_forgotten_route_is_refused_even_to_a_superuser(admin_client):
    get_resolver().url_patterns.append(path("forgotten/", lambda request: HttpResponse("secret")))
    try:
        assert "nobody may" in admin_client.get("/forgotten/").text
    finally:
        get_resolver().url_patterns.pop()


@pytest.mark.django_db
def test_no_route_of_an_area_opens_to_a_stranger_or_to_another_areas_administrator(client):
    save_draft(generate(1), "north")
    asked = [
        (method, re.sub(r"<(slug:)?(slug|area)>", "north", address))
        for address, method, need in routes()
        if re.search("slug>|area>", address) and need != "public"
    ]
    asked = [(method, re.sub("<.*?>", "1", address)) for method, address in asked]
    assert len(asked) > 25
    for method, address in asked:
        answer = client.generic(method, address)
        assert answer.status_code == 401 or answer.url.startswith("/login/"), address
    chief = User.objects.create(username="chief")
    Grant.objects.create(user=chief, role="administrator", area=save_draft(generate(1), "south"))
    client.force_login(chief)
    for method, address in asked:
        assert client.generic(method, address).status_code in (401, 403), address
