"""Whichever way the feed stops, the screen says so, and it recovers by itself."""

import json
import re

from playwright.sync_api import expect


def expect_stale(page, cause):
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#stale")).to_contain_text(re.compile(rf"STALE since .*\d\d:\d\d:\d\d\s+{cause}"))


def expect_live(page):
    expect(page.locator("#stale")).to_be_hidden()


def test_a_stopped_worker_a_frozen_server_and_a_dead_one(own_field, open_page, page_problems):
    stack = own_field.stack
    page = open_page(stack, stack.add_user())
    own_field.open(page)
    page.locator(".label[data-kind=block][data-id=A]").click()
    page.get_by_role("button", name="Declare clear…").click()
    page.keyboard.type("Half a note")
    confirm = page.locator("#command [type=submit]")

    for name in ("celery", "daphne"):
        process = stack.child(name)
        process.suspend()
        try:
            expect_stale(page, "The server")
            expect(confirm).to_be_disabled()
        finally:
            process.resume()
        expect_live(page)
        expect(confirm).to_be_enabled()
    expect(page.locator("[name=note]")).to_have_value("Half a note")

    stack.kill()
    expect_stale(page, "The server cannot be reached")
    page.close()
    page_problems[:] = [problem for problem in page_problems if not re.search("net::ERR|WebSocket", problem)]


def test_a_lost_delta_old_data_a_closed_socket_and_an_ended_login(page, field):
    fault = {"lose": None, "lag": 0}
    sockets, snapshots = [], []

    def relay(browser_side):
        held = []

        def pass_on(frame):
            if json.loads(frame)["type"] == "snapshot":
                snapshots.append(frame)
            elif fault["lose"] and fault["lose"] in frame:
                fault["lose"] = None
                return
            held.append(frame)
            while len(held) > fault["lag"]:
                browser_side.send(held.pop(0))

        browser_side.connect_to_server().on_message(pass_on)
        sockets.append(browser_side)

    page.route_web_socket(re.compile("/ws/"), relay)
    field.open(page)

    fault["lose"], before = '"occupied"', len(snapshots)
    field.send("axles", block="A", count=2)
    expect(page.locator("#diagram .block[data-id=A]")).to_have_attribute("data-state", "occupied")
    assert fault["lose"] is None
    assert len(snapshots) > before

    fault["lag"] = 8  # frames keep coming, but some four seconds late
    expect_stale(page, "The server is running behind")
    fault["lag"] = 0
    expect_live(page)

    sockets[-1].close()
    field.send("axles", block="C", count=2)
    expect(page.locator("#diagram .block[data-id=C]")).to_have_attribute("data-state", "occupied")
    expect_live(page)

    page.context.clear_cookies()
    expect_stale(page, "Your login has ended")
    page.get_by_role("link", name="Log in again").click()
    expect(page.locator("[name=password]")).to_be_visible()
