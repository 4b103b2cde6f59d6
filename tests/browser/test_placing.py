"""Placing trains by hand, drivers' offers, and a position that detection disputes."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_dashboard import click_track, confirm

pytestmark = pytest.mark.long


@pytest.fixture
def line(field):
    """Kilometres fall along `t`, and the two tracks of the station share theirs."""
    for track, km in zip(field.network["tracks"], ([13, 10], [10, 9.1], [10, 9.1]), strict=True):
        track.update(line="L", km=km)
    field.network["stations"][0]["name"] = "Castrolmo"
    field.network["stations"].append({"id": "V", "name": "Vilar", "location": {"track": "t", "offset": 100}})
    field.stack.add_area(field.network, field.area)
    field.stack.state(field.area, field.token)
    return field


def state(line, until=bool):
    return line.stack.state(line.area, line.token, until)


def test_placing_by_click_and_by_kilometre_and_a_mismatch_in_both_places(page, line):
    line.open(page)
    placer, dialog = page.locator("#placer"), page.locator("#command")
    line.send("occupancy", block="B", occupied=True, train="9714")
    expect(page.locator("#diagram .label.described")).to_contain_text("9714")
    line.send("axles", block="B", count=4)
    page.locator("#diagram .label.described").click()
    expect(page.locator("#details")).to_contain_text("km 11+000 to 12+000")

    page.get_by_role("button", name="Place a train…").click()
    placer.get_by_label("Train", exact=False).first.select_option("R1")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    click_track(page, "t", 1500)
    placer.get_by_label("towards Castrolmo falling km").check()
    expect(page.locator("#diagram .label.placing")).to_contain_text("R1")
    placer.get_by_role("button", name="Review…").click()
    expect(dialog).to_contain_text("block B, facing towards Castrolmo")
    assert "R1" not in state(line)["trains"]
    confirm(page)
    expect(placer).to_be_hidden()
    placed = state(line, lambda now: "R1" in now["trains"])["trains"]["R1"]
    assert (placed["front"]["offset"], placed["direction"]) == (pytest.approx(1500, abs=20), "up")
    expect(page.locator("#trains .row[data-id=R1]")).to_contain_text("By hand")

    # By keyboard alone, at a kilometre that two tracks share.
    line.send("axles", block="<b>", count=4)
    page.keyboard.press("Enter")
    placer.locator("[name=train]").press_sequentially("R2")
    page.keyboard.press("Tab")
    for text, refusal in (("nine", "not a kilometre point"), ("40+000", "no km 40+000")):
        page.keyboard.type(f"{text}\n")
        expect(placer.get_by_role("alert")).to_contain_text(refusal)
        page.keyboard.press("Control+a")
    page.keyboard.type("9,550\n")
    expect(page.locator("#diagram .label.placing")).to_have_text(["1", "2"])
    page.keyboard.press("ArrowDown")
    placer.get_by_label("towards Vilar").press("Space")
    expect(placer).to_contain_text("km 9+550 on constructor, block <b>, facing towards Vilar (rising km)")
    page.keyboard.press("Enter")
    expect(dialog).to_contain_text("Place train R2")
    page.keyboard.press("Enter")
    placed = state(line, lambda now: "R2" in now["trains"])["trains"]["R2"]
    assert (placed["front"], placed["direction"]) == ({"track": "constructor", "offset": 450}, "down")
    expect(placer).to_be_hidden()

    # The alarm brings both places into view, however far in the diagram was zoomed.
    line.send("occupancy", block="A", occupied=True, train="__proto__")
    expect(page.locator("#diagram .label.train.ctc")).to_contain_text("CTC only")
    line.report("__proto__", 700, "main")
    for _ in range(4):
        page.locator("#diagram").press("+")
    expect(page.locator("#diagram .label.detected")).to_have_count(0)
    page.locator(".alarm[data-kind=position_mismatch] .row", has_text="__proto__").click()
    expect(page.locator("#diagram .label.claimed")).to_contain_text("reported here")
    expect(page.locator("#diagram .label.detected")).to_contain_text("detection has it here")
    expect(page.locator("#details")).to_contain_text("Reported at km 9+300 on main, but detection has it in A.")

    offer = page.locator("#offers li")
    for answer, offset in (("Decline…", 1200), ("Accept…", 1750)):
        line.send("position.offer", train="R1", front={"track": "t", "offset": offset}, direction="down")
        expect(offer).to_contain_text(f"km 11+{2000 - offset} on t, facing rising km")
        offer.get_by_role("button", name=answer).click()
        if answer == "Accept…":
            expect(placer).to_contain_text("facing towards Vilar")
            placer.get_by_role("button", name="Review…").click()
        confirm(page)
        expect(offer).to_have_count(0)
        expect(dialog).to_be_hidden()
        assert (state(line)["trains"]["R1"]["km"] == 11.25) == (answer == "Accept…")

    page.locator("#trains .row[data-id=R1]").click()
    page.get_by_role("button", name="Reporting…").click()
    dialog.get_by_label("Period, in seconds").fill("30")
    expect(dialog.locator(".caution")).to_be_hidden()
    dialog.get_by_label("Period, in seconds").fill("4000")
    expect(dialog.locator(".caution")).to_contain_text("stale after 3600 s")
    dialog.locator("[name=when]").select_option("At marked points only")
    confirm(page)
    expect(page.locator("#details")).to_contain_text("At marked points")
    page.get_by_role("button", name="Request report…").click()
    confirm(page)
    expect(dialog).to_be_hidden()
