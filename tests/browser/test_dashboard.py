"""The dispatcher's page, driven by a real gateway through the whole stack."""

import re
from datetime import datetime
from itertools import combinations
from pathlib import Path
from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from twin.track.file import dump_network, load_network

DEMO = load_network((Path(__file__).parents[2] / "deploy/demo_line.json").read_bytes())


def block(page, name):
    return page.locator(f'#diagram .block[data-id="{name}"]')


def label(page, kind, name):
    return page.locator(f'#diagram .label[data-kind={kind}][data-id="{name}"]')


def click_track(page, track, offset):
    where = """async (location) => {
        const { diagram } = await import("/static/frontend/js/pages/dashboard.js");
        return diagram.viewport.toScreen(diagram.geometry.point(location));
    }"""
    page.locator("#diagram").click(position=page.evaluate(where, {"track": track, "offset": offset}))


def confirm(page):
    page.locator("#command [type=submit]").click()


def test_a_gateways_events_change_the_diagram_and_a_train_says_why_it_is_not_discriminated(page, field):
    field.open(page)
    expect(block(page, "B")).to_have_attribute("data-state", "vacant")
    expect(page.locator("#diagram .switch-doubt")).to_have_count(1)
    field.send("switch", switch="W", position="normal")
    expect(page.locator("#diagram .switch-doubt")).to_have_count(0)
    normal = block(page, "P").get_attribute("d")
    field.send("switch", switch="W", position="reverse")
    expect(block(page, "P")).not_to_have_attribute("d", normal)

    field.send("axles", block="B", count=4)
    expect(block(page, "B")).to_have_attribute("data-state", "occupied")
    expect(page.locator("#diagram .label.unidentified")).to_contain_text("4 axles")
    field.report("R1", 1500)
    expect(label(page, "train", "R1")).to_contain_class("discriminated")
    expect(page.locator("#diagram .unidentified")).to_have_count(0)

    field.send("axles", block="B", count=6)
    expect(label(page, "train", "R1")).not_to_contain_class("discriminated")
    label(page, "train", "R1").click()
    expect(page.locator("#details")).to_contain_text("Block B counts 6 axles, train has 4")
    s1, s2 = (page.locator(f"#diagram .{name}").evaluate("path => path.getTotalLength()") for name in ("s1", "s2"))
    assert 0 < s1 < block(page, "B").evaluate("path => path.getTotalLength()") < s2

    alarm = page.locator(".alarm[data-kind=unexplained_axles]")
    [raised] = field.stack.state(field.area, field.token, lambda state: state["alarms"])["alarms"]
    expect(alarm).to_contain_text(f"{datetime.fromtimestamp(raised['since'], ZoneInfo('Asia/Kathmandu')):%H:%M:%S}")
    alarm.get_by_role("button", name="Acknowledge").click()
    expect(alarm).to_have_attribute("data-acknowledged", "true")

    # Known from the CTC alone, a train has no front, direction or speed.
    field.send("occupancy", block="<b>", occupied=True, train="R2")
    label(page, "train", "R2").click()
    expect(page.locator("#details")).to_contain_text("The CTC")


def test_commands_on_things_whose_names_look_like_code(page, field):
    field.open(page)
    expect(page.locator("h1")).to_have_text("<i>Halt</i>")
    expect(page.locator("#diagram .station")).to_have_text("<img src=x onerror=alert(1)>")

    field.send("axles", block="<b>", disturbed=True)
    page.locator(".alarm .row", has_text="<b>").click()
    expect(page.locator("#details")).to_contain_text("axle counter was disturbed")
    page.get_by_role("button", name="Declare clear…").click()
    page.keyboard.type("Walked by ")
    field.send("axles", block="__proto__", count=4)
    field.report("__proto__", 500, "main")
    expect(label(page, "train", "__proto__")).to_be_visible()
    page.keyboard.type("the ganger")
    expect(page.locator("[name=note]")).to_have_value("Walked by the ganger")
    confirm(page)
    expect(block(page, "<b>")).to_have_attribute("data-state", "vacant")

    click_track(page, "main", 800)
    expect(page.locator("#details h2")).to_have_text("Block __proto__")
    page.get_by_role("button", name="Declare clear…").click()
    page.keyboard.type("Looks empty")
    confirm(page)
    expect(page.locator("#command p[role=alert]")).to_have_text(re.compile("^Refused.*__proto__"))
    page.keyboard.press("Escape")

    page.locator("#trains .row").click()
    for action, trains in (("Couple", 1), ("Uncouple", 2)):
        page.get_by_role("button", name=f"{action}…", exact=True).click()
        page.locator("[name=vehicle]").select_option("<b>x</b>")
        confirm(page)
        expect(page.locator("#command")).to_be_hidden()
        expect(page.locator("#trains .row")).to_have_count(trains)
    page.get_by_role("button", name="Remove…").click()
    page.keyboard.type("Craned off")
    confirm(page)
    expect(label(page, "train", "__proto__")).to_have_count(0)
    expect(page.locator("#trains .name").first).to_have_text("<b>x</b>")
    assert page.locator("b, i, main img").count() == 0


def test_a_crowded_demo_line_is_legible_whole_and_zoomed(page, field):
    field.open(page)
    # A new revision arrives while the page is open.
    vehicles = [{**field.network["vehicles"][0], "id": f"R{i}"} for i in range(10)]
    demo = dump_network(DEMO) | {"rules": field.network["rules"], "vehicles": vehicles}
    field.stack.add_area(demo, field.area)
    expect(page.locator("#diagram .block")).to_have_count(len(DEMO.blocks))
    for i, platform in enumerate([p for station in DEMO.stations for p in station.platforms][:5]):
        field.report(f"R{2 * i}", platform.start + 45, platform.track)
        field.report(f"R{2 * i + 1}", platform.end, platform.track)

    def labels_are_apart():
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        boxes = page.eval_on_selector_all(".diagram .label", "all => all.map((n) => n.getBoundingClientRect())")
        assert len(boxes) > 3
        for a, b in combinations(boxes, 2):
            across = min(a["right"], b["right"]) - max(a["left"], b["left"])
            assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) <= 1, (a, b)

    stations = page.locator("#diagram .label.station")
    for width, height in ((1366, 768), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        expect(stations).to_have_count(len(DEMO.stations))
        expect(page.locator("#diagram .label.train")).to_have_count(10)
        labels_are_apart()
    for _ in range(2):
        page.locator("#diagram").press("+")
        labels_are_apart()
    assert stations.count() < len(DEMO.stations)
    page.get_by_role("button", name="Fit").click()
    expect(stations).to_have_count(len(DEMO.stations))
