"""A third language takes one catalogue in the data folder, and then no page has any English."""

import json
import os
import re
import time
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import django
import pytest
from django.urls import resolve
from playwright.sync_api import expect

from frontend.urls import urlpatterns
from ops.language import catalogue
from tests.browser.test_warrants import Screen
from tests.support import depot, pseudo
from tests.support.desk import LINE_OF_STEPS, LOOPS
from tests.support.drill_line import short_line
from tests.support.pseudo import disguised
from tests.support.stack import Stack, wait_for
from tests.support.traffic import LINE, TRAINS, dated, trip
from twin.features.radio_block.wording import BUILT_IN
from twin.track.file import dump_network

# Django and the browser know it, so their own texts and the names of months are not in Latin letters either.
CODE = "uk"
# Hidden dialogs and tooltips count too.
TEXTS = """() => [
    ...document.querySelectorAll("title, body *:not(script, style, noscript, pre, code, kbd, textarea, output)"),
]
.filter((node) => !node.closest("[translate=no], .language button, select[name=timezone]"))
.flatMap((node) => [
    ...[...node.childNodes].filter((child) => child instanceof Text).map((child) => child.data),
    ...["title", "aria-label", "placeholder", "alt"].map((name) => node.getAttribute(name) ?? ""),
    node.matches("input[type=submit]") ? node.value : "",
])"""
SHEET = "station;km;tracks;id\nА;0,5;2;7\nБ;7+850;2;8\nВ;12,4;2;9\n"
UNNAMED = {"name": "Долина"}
SAME_EVERYWHERE = "Blockpost UTC km cm min CET CEST GNSS CTC CSV XLSX GeoJSON"
UNTRANSLATED_BY_DJANGO = re.compile(r"True|False|None|Search|\d+ of \d+ selected|\w+\*+")
# These list rows exactly as they were stored.
RAW = ("/admin/journal/record/", "/admin/register/entry/")
NO_PAGES = {"logout", "clock", "language", "catalogue", "register_csv", "graph_data", "cab_manifest", "emergencies"}
NO_PAGES |= {"drill_status", "drill_manage", "drill_order", "drill_call", "map", "plotly", "layout", "places", None}


def words(text):
    """Codes such as read_back_mismatch, and names with figures, are in no language."""
    return set(re.findall(r"[A-Za-zÀ-ž]{2,}", re.sub(r"\S*([_\d]|:\w)\S*|\{\w+\}", "", text)))


def names_in(data):
    """What people have called things: in a network file, its ids and names, and not its keywords."""
    return set(
        words(" ".join(re.findall(r'"(?:id|name|line|timezone)": "([^"]*)"', json.dumps(data, ensure_ascii=False))))
    )


class Reader:
    def __init__(self):
        self.names, self.left, self.opened = set(SAME_EVERYWHERE.split()), {}, set()
        # What is read out to drivers follows the area's wording, whatever the screen's language.
        spoken = [each for template in BUILT_IN for each in re.split(r"(?<=\.) ", template.text) if each[-1] != "}"]
        spoken += [template.title for template in BUILT_IN if template.name == "stop"]
        spoken += [
            "All trains: emergency working {more} warrant.",
            "Train {train}, tell me when you stand {at} complete.",
        ]
        shapes = (re.sub(r"\\\{\w+\\\}", ".+?", re.escape(each)) for each in sorted(spoken, key=len, reverse=True))
        self._spoken = re.compile("|".join(shapes))
        theirs = Path(django.__file__).parent.glob(f"**/locale/{CODE}/LC_MESSAGES/*.po")
        self._djangos = {e.msgid for path in theirs for e in catalogue.read(path) if not e.translated()}

    def read(self, page, name=None):
        path = urlsplit(page.url).path
        self.opened.add(resolve(path).url_name)
        for text in map(str.strip, page.evaluate(TEXTS)):
            if (
                text not in self._djangos
                and not UNTRANSLATED_BY_DJANGO.fullmatch(text)
                and (english := words(self._spoken.sub("", text)) - self.names)
            ):
                self.left.setdefault(text, f"{name or path}: {text[:150]!r} has {' '.join(sorted(english))[:80]}")
        if folder := os.environ.get("PICTURES"):
            page.screenshot(path=Path(folder) / f"{name or path.replace('/', '-').strip('-')}.png")

    def visit(self, page, address):
        assert page.goto(address).ok, address
        if page.locator("#area-bar").count():
            expect(page.locator("#mode-name")).not_to_be_empty()
        expect(page.locator("body[data-feed=connecting]")).to_have_count(0)
        self.read(page)


@pytest.fixture
def stack(tmp_path):
    own = Stack(tmp_path)
    own.add_user("chief", admin=True)
    own.run("catalogue", CODE)
    pseudo.translate(own.data, CODE)
    yield own.start()
    own.stop()


def press(page, english):
    page.get_by_role("button", name=disguised(english)).first.click()


def links(page, selector):
    return list(dict.fromkeys(page.locator(selector).evaluate_all("all => all.map((link) => link.pathname)")))


def test_every_page_with_things_going_on(stack, open_page, page_problems):
    reader = Reader()
    reader.names |= {"chief", "dispatcher", "field"}

    stranger = open_page(stack)
    stranger.goto("/login/")
    stranger.get_by_text("Menu").click()
    stranger.get_by_role("button", name=disguised("Pseudo")).click()
    expect(stranger.locator("html")).to_have_attribute("lang", CODE)
    reader.read(stranger)

    def opener(stack, login):
        page = open_page(stack, login)
        page.context.add_cookies([{"name": "django_language", "value": CODE, "url": stack.url}])
        return page

    page = opener(stack, stack.add_user("chief"))
    for part in (_an_emergency, _positions, _a_yard, _a_drill, _an_import, _the_admin):
        part(stack, opener, page, reader)

    assert not reader.left, "\n".join(reader.left.values())
    assert {each.name for each in urlpatterns} - NO_PAGES - reader.opened == set()
    page_problems[:] = [each for each in page_problems if not re.search("status of 40[039]", each)]


def _an_emergency(stack, opener, page, reader):
    reader.names |= names_in(LOOPS | UNNAMED)
    screen = Screen(stack, opener, detected=True, **UNNAMED)
    desk, area = screen.page, screen.area
    screen.report({"type": "switch", "switch": "P4", "position": "reverse"})
    for command in LINE_OF_STEPS:
        screen.desk.command(command | ({"note": "CTC"} if "note" in command else {}))
    screen.desk.command({"type": "possession.take", "possession": "1", "blocks": [LOOPS["blocks"][-1]["id"]]})
    screen.order({"type": "place", "train": "903", "front": {"track": "m", "offset": 3000}, "direction": "up"})
    screen.report({"type": "switch", "switch": "P3", "position": None})
    expect(desk.locator("#alarms")).to_contain_text("903")
    reader.read(desk)
    for selector in ("#trains .row", "[data-tab]:visible", "#diagram .label[data-kind=switch]:visible"):
        for n in range(min(3, desk.locator(selector).count())):
            desk.locator(selector).nth(n).dispatch_event("click")
            reader.read(desk, "panels")
    desk.click("#place-train")
    desk.fill("#placer [name=point]", "3+200")
    desk.press("#placer [name=point]", "Enter")
    expect(desk.locator("#placer [type=radio]").first).to_be_attached()
    reader.read(desk, "placing")
    desk.keyboard.press("Escape")

    page.goto(f"/areas/{area}/cab/")
    page.select_option("#train", "901")
    page.click("#sign-on-button")
    expect(page.locator("#cards")).to_contain_text("B1U")
    reader.read(page)
    desk.click("#stop-all")
    screen.state(lambda state: state["notices"])
    desk.click("#shift")
    expect(desk.locator("#handover")).to_contain_text("901")
    reader.read(desk, "handover")

    columns = {"service", "station", "arrival", "departure"}  # as a file must name them
    reader.names |= columns
    today = datetime.now(UTC).date()
    table = f"Service;Station;Departure;Date\nS1;A;10:00;{today}\nS1;X9;10:10;\nS1;B;10:30;\n"
    page.goto(f"/areas/{area}/services/?day={today}")
    for text, answer in ((table, "#imported"), (table.replace("10:30", "7"), "main > .refusal")):
        page.locator("#timetable").evaluate("node => { node.open = true }")
        page.set_input_files("[name=file]", {"name": "1.csv", "mimeType": "text/csv", "buffer": text.encode()})
        page.click("#timetable button")
        expect(page.locator(answer)).to_be_visible()
        reader.read(page)

    # From the header, so that a new page is walked without being listed here.
    for address in [*links(desk, ".masthead :is(nav, .pages) a"), f"/areas/{area}/register/print/"]:
        reader.visit(page, address)
    reader.names -= columns
    now = int(time.time())
    reader.visit(page, f"/areas/{area}/playback/report/?from={now - 300}&to={now}")
    assert desk.goto("/admin/track/area/add/").status == 403
    reader.read(desk, "forbidden")
    desk.close()


def _positions(stack, opener, page, reader):
    reader.names |= names_in(LINE)
    area, faulty = stack.add_area(LINE), TRAINS[-1]
    token = stack.add_gateway(area)
    trips = [trip(train, drift=300 * (train == faulty), dead="T5") for train in (*TRAINS[:3], faulty, faulty)]
    stack.send(area, token, dated([event for events in trips for event in events]))
    stack.state(area, token, lambda state: faulty in state["trains"])
    reader.visit(page, f"/areas/{area}/statistics/")
    expect(page.locator("#findings h2").first).to_be_visible()
    reader.visit(page, f"/areas/{area}/history/?train={faulty}")
    reader.visit(page, f"/areas/{area}/")


def _a_yard(stack, opener, page, reader):
    reader.names |= names_in(depot.network())
    area, night = stack.add_area(depot.network()), depot.Depot()
    token = stack.add_gateway(area)
    stack.send(area, token, [*night.stabled("902", "s2"), *night.stabled("903", "s3")])
    stack.state(area, token, lambda state: "903" in state["trains"])
    stack.send(area, token, [night.scan("camera", shift) for shift in (0, 0, 0, 0, 0.12, 0.12, 0.12)])
    stack.state(area, token, lambda state: any(alarm["kind"] == "vehicle_moved" for alarm in state["alarms"]))
    reader.visit(page, f"/areas/{area}/yard/")
    reader.visit(page, f"/areas/{area}/")


def _a_drill(stack, opener, page, reader):
    reader.names |= names_in(dump_network(short_line(depot=False))) | {"training"}  # in its area's stored name
    real = stack.add_area(short_line(depot=False))
    reader.visit(page, f"/areas/{real}/drills/")
    press(page, "Make a training area")
    expect(page.locator("#now [data-state=running]")).to_be_visible()

    def begin():  # refused until the trains have reported
        expect(page.locator("form[aria-busy=true]")).to_have_count(0)
        with page.expect_response(lambda response: response.request.method == "POST") as answer:
            page.click("[data-drill=trolley] button")
        return not answer.value.json()["detail"]

    wait_for(begin, "the drill to begin")
    expect(page.locator("#now .checklist")).to_be_visible()
    reader.read(page)
    drills = page.url
    reader.visit(page, drills.removesuffix("drills/"))
    page.goto(drills)
    page.click("#now [value=end]")
    page.click("#now .past a")
    expect(page.locator("#steps-done")).to_be_visible()
    reader.read(page)
    page.goto(drills)
    page.click("#now [value=stop]")


def _an_import(stack, opener, page, reader):
    for text, answer in ((SHEET.replace("12,4", "8"), "#refusal"), (SHEET, "#notes")):
        reader.visit(page, "/admin/intake/upload/add/")
        page.set_input_files("[name=file]", {"name": "2.csv", "mimeType": "text/csv", "buffer": text.encode()})
        page.fill("[name=area_name]", "Долина")
        press(page, "Read and preview")
        expect(page.locator(answer)).to_be_visible()
        reader.read(page)
    review = page.url
    reader.visit(page, page.locator("iframe").get_attribute("src"))
    page.goto(review)
    press(page, "Store in the draft")
    page.wait_for_url("**/publish/")
    reader.read(page)
    press(page, "Publish")
    page.wait_for_url("**/revision/**")
    page.goto("/admin/track/track/?q=7-2")
    page.click("#result_list tbody a")
    page.fill("[name=length]", "250.5")
    page.click("[name=_save]")
    page.click(".messagelist .warning a")
    expect(page.locator("#problems .error")).to_be_visible()
    reader.read(page)
    area = re.search(r"area/(\d+)", page.url)[1]
    for address in (f"/drafts/{area}/diagram/", f"/drafts/{area}/diagram/adjust/"):
        reader.visit(page, address)
    reader.visit(page, f"/admin/intake/upload/export/{area}/")


def _the_admin(stack, opener, page, reader):
    # Stored names: of a switch's positions, of notices, and of who imports from the command line.
    reader.names |= {"normal", "reverse", "stop", "resume", "information", "command", "line", "import", "of"}
    reader.visit(page, "/")
    reader.visit(page, "/admin/")
    for address in links(page, "#content-main th a"):
        if address in RAW:
            continue
        reader.visit(page, address)
        for row in links(page, "#content tbody th a")[:1]:
            reader.visit(page, row)
