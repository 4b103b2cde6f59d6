"""Finding one's way about the demo's line with no mouse."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.desk import Desk
from twin.track.geography import metres_between

pytestmark = pytest.mark.long

DEMO = Path(__file__).parents[2] / "deploy/demo_line.json"
ON_SCREEN = """async (location) => {
    const { diagram } = await import("/static/frontend/js/pages/dashboard.js");
    return diagram.viewport.toScreen(diagram.geometry.point(location));
}"""


def search(page, text):
    page.keyboard.press("/")
    expect(page.get_by_role("combobox", name="Train, station")).to_be_focused()
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    expect(page.locator("#search")).to_be_hidden()


def test_search_the_ring_following_and_the_map_all_work_from_the_keyboard(page, stack):
    network = json.loads(DEMO.read_text())
    network["rules"] = {"report_timeout": 3600}
    tracks = {track["id"]: track for track in network["tracks"]}
    del tracks["DEP-BRE"]["geometry"]
    area = stack.add_area(network)
    desk, keys, ringed = Desk(stack, area, stack.add_user()), page.keyboard, page.locator("#ringed")

    def place(track, offset):
        assert desk.command(
            {"type": "place", "train": "901", "front": {"track": track, "offset": offset}, "direction": "up"}
        )["ok"]

    place("CAS-FUE", 500)
    page.goto(f"/areas/{area}/register/")
    keys.press("?")
    expect(page.locator("#shortcuts")).to_contain_text("Follow the chosen train")
    keys.press("Escape")
    keys.press("/")  # from any page of the area
    expect(page.locator("#search")).to_be_visible()
    keys.type("penarr")
    keys.press("Enter")
    expect(ringed).to_contain_text("Station Peñarrosa")
    search(page, "km 12,345")
    expect(ringed).to_contain_text("Kilometre km 12+345")
    expect(page.locator("#details h2")).to_contain_text("CAS-FUE")
    keys.press("/")
    keys.type("999+000")
    expect(page.locator("#search [role=status]")).to_contain_text("999")
    keys.press("Escape")
    expect(page.locator("#details")).to_be_visible()

    met = []
    for _ in range(6):
        keys.press("Shift+ArrowRight")
        met.append(ringed.text_content())
    assert len(set(met)) == 6 and {each.split()[0] for each in met} == {"Block", "Signal", "Switch"}
    for _ in range(6):
        if not ringed.text_content().startswith("Switch"):
            keys.press("Shift+ArrowLeft")
    keys.press("Enter")
    expect(page.locator("#details h2")).to_have_text(ringed.text_content().split(",")[0])

    search(page, "901")
    keys.press("f")
    expect(page.locator("#follow")).to_have_text("Following 901")
    place("TOR-VAL", 900)
    expect(page.locator("#trains")).to_contain_text("TOR-VAL")
    expect(page.locator("#diagram .head")).to_be_in_viewport()
    keys.press("ArrowLeft")
    expect(page.locator("#follow")).to_have_text("Follow 901")

    keys.press("m")
    expect(page.locator("#map-note")).to_contain_text("1 track with no coordinates")
    expect(page.locator("#diagram .label.train")).to_contain_text("901")
    first, last = (page.evaluate(ON_SCREEN, {"track": track, "offset": 0}) for track in ("ALD-H", "TOR-VAL"))
    bar = page.locator("#map-note .bar")
    metres_a_pixel = 1000 * float(bar.text_content().removesuffix(" km")) / bar.bounding_box()["width"]
    apart = abs(complex(last["x"] - first["x"], last["y"] - first["y"])) * metres_a_pixel
    start, end = (tracks[track]["geometry"][0] for track in ("ALD-H", "TOR-VAL"))
    assert apart == pytest.approx(metres_between(start, end), rel=0.01)
    assert (last["x"] > first["x"], last["y"] < first["y"]) == (end[0] > start[0], end[1] > start[1])
    place("DEP-BRE", 900)
    expect(page.locator("#map-note")).to_contain_text("May be there: 901")
    keys.press("m")
    expect(page.locator("#diagram .label.train")).to_contain_text("901")

    # A signal is picked as a warrant's limit.
    assert desk.command({"type": "mode", "mode": "emergency", "note": "CTC down"})["ok"]
    expect(page.locator("#radio")).to_be_visible()
    search(page, "901")
    limit = page.locator("#diagram .label.limit").first.get_attribute("data-id")
    search(page, f"signal {limit}")
    expect(page.get_by_role("button", name="Propose warrant")).to_be_visible()
