"""Requests from other sites, requests that are too big, and the settings."""

import http.client
import re
import socket
from contextlib import closing

import pytest
from django.test import Client

from api import limits
from api.sockets.base import _from_our_page
from deploy.storage.folder import DataFolder
from ops.track.store import save_draft
from tests.ops.people.test_routes import routes
from tests.support.stack import Stack
from twin.simulator.world.networks import generate


def test_no_route_takes_a_post_from_another_site(admin_user):
    save_draft(generate(1), "north")
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(admin_user)
    browser.get("/login/")
    token = browser.cookies["csrftoken"].value
    posted = [
        re.sub("<.*?>", "1", re.sub(r"<(slug:)?(slug|area)>", "north", address))
        for address, method, _ in routes()
        if "(?P" not in address and "osmand" not in address and (method == "POST" or not address.startswith("/api/"))
    ]
    assert {"/logout/", "/api/v1/areas/north/commands", "/admin/api/gateway/add/"} <= set(posted)
    for address in posted:
        for headers in ({}, {"X-CSRFToken": token, "Origin": "http://elsewhere.example"}):
            answer = browser.post(address, headers=headers)
            # A route for gateways takes no cookie at all.
            assert answer.status_code == 401 or re.search("CSRF check|form was not taken", answer.text), address
    assert browser.post("/logout/", headers={"X-CSRFToken": token, "Origin": "http://testserver"}).status_code == 302


@pytest.mark.parametrize(
    ("origin", "allowed"),
    [
        (b"https://control.example", True),
        (b"http://control.example", False),
        (b"https://control.example:8443", False),
        (b"https://control.example.org", False),
        (b"null", False),
    ],
)
def test_behind_tls_a_socket_opens_only_from_our_own_pages(settings, origin, allowed):
    settings.SECURE_SSL_REDIRECT = True
    assert _from_our_page({"headers": [(b"host", b"control.example"), (b"origin", origin)]}) == allowed


def test_a_huge_body_is_refused_before_it_is_sent_and_an_unsized_one_all_the_same(stack):
    with socket.create_connection(("127.0.0.1", stack.port), 60) as sender:
        sender.sendall(b"POST /login/ HTTP/1.1\r\nHost: localhost\r\nContent-Length: 5000000000\r\n\r\n")
        assert sender.makefile("rb").read().startswith(b"HTTP/1.1 413 ")
    for kind, status in (("application/json", 413), ("multipart/form-data; boundary=x", 403)):
        with closing(http.client.HTTPConnection("127.0.0.1", stack.port, timeout=60)) as sender:
            sender.request("POST", "/login/", iter([b" " * limits.BATCH_BYTES] * 2), {"Content-Type": kind})
            assert sender.getresponse().status == status


def test_each_installation_has_its_own_key_and_passes_djangos_checks(tmp_path):
    folders = [DataFolder(tmp_path / name) for name in ("data", "other")]
    for folder in folders:
        folder.prepare()
    assert folders[0].secret_key() != folders[1].secret_key()
    checked = Stack(tmp_path, BLOCKPOST_HTTPS="1").run("check", "--deploy", "--fail-level", "DEBUG")
    assert "no issues (0 silenced)" in checked.stdout


def test_a_new_database_has_no_login(db, django_user_model):
    assert not django_user_model.objects.exists()
