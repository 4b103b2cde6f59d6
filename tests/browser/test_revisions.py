import json
import re

import pytest
from playwright.sync_api import expect

from tests.support.desk import Desk
from tests.support.networks import plain_line

pytestmark = pytest.mark.long


def test_from_an_edit_to_the_dashboard(stack, open_page):
    slug = stack.add_area(plain_line() | {"name": "Edited line"})
    token, login = stack.add_gateway(slug), stack.add_user("engineer", admin=True)
    desk = Desk(stack, slug, login)
    place = {"type": "place", "train": "101", "front": {"track": "t1", "offset": 2500}, "direction": "up"}
    assert desk.command(place)["ok"]
    page = open_page(stack, login)
    page.goto(f"/admin/track/area/?q={slug}")
    page.get_by_role("link", name=slug, exact=True).click()
    area_page = page.url
    page.get_by_role("link", name="3 blocks").click()
    page.get_by_role("link", name="C", exact=True).click()
    diagram = page.frame_locator("[name=diagram]")
    expect(diagram.locator(".chosen")).to_have_attribute("d", re.compile("^M"))
    page.fill("[name=spans-0-end]", "2900")
    page.click("[name=_save]")

    page.get_by_role("link", name="review and publish Edited line").click()
    expect(page.locator("#warnings")).to_contain_text("in no block from 2900 to 3000 m")
    expect(page.locator(".difference del")).to_have_text("t1 2000–3000 m")
    expect(page.locator(".difference ins")).to_have_text("t1 2000–2900 m")
    expect(diagram.locator(".finding")).to_have_count(1)
    page.get_by_role("link", name="Show").click()
    expect(diagram.locator("#said")).to_contain_text("Extend block C")
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".messagelist")).to_contain_text("block C, which is occupied by train 101")
    assert set(stack.state(slug, token)["blocks"]) == {"A", "B", "C"}
    assert desk.command({"type": "train.remove", "train": "101", "note": "Left the line"})["ok"]
    page.get_by_role("button", name="Publish").click()
    stack.state(slug, token, until=lambda state: "t1~2900" in state["blocks"])

    def slope(revision):
        [line] = page.request.get(f"/areas/{slug}/layout/{revision}/").json()["tracks"][0]["lines"]
        return line[-1][2] - line[0][2]

    page.goto(area_page)
    page.get_by_role("link", name="Adjust the diagram").click()
    handle = page.get_by_role("button", name="End of t1")
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"], box["y"] + 120, steps=3)
    page.mouse.up()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#said")).to_contain_text("Saved")
    dragged = slope(3)
    assert dragged > 20
    page.reload()
    handle.press("Shift+ArrowDown")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#said")).to_contain_text("Saved")
    assert slope(3) == slope(1) == dragged + 38

    exported = stack.folder / f"{slug}-export.json"
    stack.run("export", slug, "--output", exported)
    assert "t1" in json.loads(exported.read_text())["diagram"]
    done = stack.run("import", exported)
    assert "unchanged" in done.stdout
    assert "Extend block C" in done.stderr
    assert slope(3) == dragged + 38
    page.get_by_role("button", name="Reset to automatic").click()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#said")).to_contain_text("Saved")
    assert slope(3) == 0
