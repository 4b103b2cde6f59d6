"""Emergency working as a dispatcher does it, from the first click to the last."""

import copy
import os
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.desk import FACING, LOOPS, Desk, proposal

COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"
ANOTHER_STOP = """import("/static/frontend/js/core/requests.js").then(({ send }) =>
    send(document.body.dataset.area, { type: "notice.send", notice: "again", template: "stop", everyone: true }))"""


class Screen:
    """A dispatcher's window on a line of its own, where nothing ages. Detection is out unless `detected`."""

    def __init__(self, stack, open_page, detected=False, **changes):
        network = copy.deepcopy(LOOPS) | changes
        network["rules"] |= {"report_timeout": 3600, "cycle": 600}
        self.stack, self.area = stack, stack.add_area(network)
        self.token, self.desk = stack.add_gateway(self.area), Desk(stack, self.area, stack.add_user())
        self.page = open_page(stack, stack.add_user())
        self.page.set_viewport_size({"width": 1366, "height": 768})
        self.page.add_init_script(COUNT_CLICKS)
        self.panel, self.step = self.page.locator("#radio"), self.page.locator("#radio [aria-current=step]")
        self.refusal = self.panel.locator("div.refusal")
        self._seq = 0
        if detected:
            self.report(*({"type": "occupancy", "block": b["id"], "occupied": False} for b in network["blocks"]))
            self.report(*({"type": "switch", "switch": s["id"], "position": "normal"} for s in network["switches"]))
        self.page.goto(f"/areas/{self.area}/")
        self.page.wait_for_selector("body[data-feed=live]")

    def report(self, *events):
        stamped = [{"at": time.time(), "boot": "b", "seq": self._seq + n, **e} for n, e in enumerate(events, 1)]
        self._seq += len(events)
        assert self.stack.send(self.area, self.token, stamped)["rejected"] == []

    def order(self, *commands):
        for command in commands:
            outcome = self.desk.command(command)
            assert outcome.get("ok", True), outcome

    def state(self, until=bool):
        return self.stack.state(self.area, self.token, until)

    def press(self, name):
        self.panel.get_by_role("button", name=name).click()

    def label(self, kind, name):
        return self.page.locator(f"#diagram .label[data-kind={kind}][data-id='{name}']").first

    def confirm(self, note=None):
        if note:
            self.page.fill("#command [name=note]", note)
        self.page.click("#command [type=submit]")
        expect(self.page.locator("#command")).to_be_hidden()

    def place(self, km=None, track=None, towards=None):
        """In the form that is open. With nothing given, as it is filled in."""
        form = self.page.locator("#placer")
        if km:
            form.locator("[name=point]").fill(km)
            form.get_by_role("button", name="Find").click()
            if track:
                form.get_by_label(f"on {track}").check()
            form.get_by_label(f"towards {towards}").check()
        expect(form.locator(".reading")).to_contain_text("facing")
        form.get_by_role("button", name="Review").click()
        self.confirm()

    def read_back(self, train, limit):
        for name, heard in (("Train heard", train), ("Limit heard", limit)):
            expect(self.panel.get_by_label(name)).to_have_value("")
            self.panel.get_by_label(name).fill(heard)
        self.page.keyboard.press("Enter")

    def expect_warrant(self, step):
        expect(self.panel.locator(".standing")).to_have_attribute("data-state", step)

    def picture(self, name):
        """For looking at: set PICTURES to a folder."""
        if folder := os.environ.get("PICTURES"):
            for width, height in ((1920, 1080), (1366, 768)):
                self.page.set_viewport_size({"width": width, "height": height})
                self.page.wait_for_timeout(300)
                self.page.screenshot(path=Path(folder) / f"{name}-{width}.png")


def test_two_opposing_trains_cross(stack, open_page):
    screen = Screen(stack, open_page)
    page, panel = screen.page, screen.panel
    register = open_page(stack, stack.add_user())
    register.goto(f"/areas/{screen.area}/register/")
    expect(register.locator("#area-bar")).to_contain_text("Normal working")
    phone = open_page(stack, stack.add_user("driver"))
    phone.set_viewport_size({"width": 390, "height": 844})
    phone.goto(f"/areas/{screen.area}/cab/")
    phone.select_option("#train", "901")
    phone.click("#sign-on-button")
    screen.report({"type": "occupancy", "block": "E", "occupied": True, "train": "902"})

    page.click("#change-mode")
    page.click("#command [type=submit]")
    assert screen.state()["mode"] == "normal", "a reason is needed"
    screen.confirm("CTC link cut")
    for window in (page, register):
        expect(window.locator("#area-bar")).to_contain_text("EMERGENCY MODE")
        expect(window.locator("#area-bar")).to_contain_text("by dispatcher")
    register.close()

    expect(panel.locator(".cards [data-id='902'] .say")).to_contain_text("Train 902, stop and stay where you are")
    expect(panel).to_contain_text("not on the diagram: 901, 903, trolley")
    screen.picture("roll-call")
    screen.press("Place 902")
    screen.place("6+500", towards="Bera")
    panel.get_by_label("Place a vehicle").select_option("901")
    screen.press("Go")
    screen.place("1+350", "a1", "Bera")
    screen.press("No other vehicle")
    expect(panel.get_by_role("region", name="Roll call")).to_be_hidden()
    expect(panel.get_by_role("region", name="Crossings")).to_contain_text("at Bera")
    screen.picture("suggestions")

    page.evaluate("clicks = 0")
    screen.label("train", "901").click()
    expect(panel.locator(".row[data-id=B1U]")).to_contain_text("Bera, platform 1")
    expect(panel.locator(".row[data-id=BU]")).to_contain_text("Before Bera")
    screen.picture("limits")
    screen.label("limit", "B1U").click()
    panel.get_by_label("I accept that detection is out in A1, AE, M1, M2, BW, B1").check()
    screen.picture("check")
    screen.press("Propose warrant")
    expect(screen.step).to_have_text("Send or dictate")
    screen.picture("proposed")
    screen.press("Send to the cab")
    screen.expect_warrant("received")
    phone.get_by_role("button", name="I have read it").click()
    expect(panel.locator(".say")).to_contain_text("Train 901, read back warrant 1")
    assert page.evaluate("clicks") == 5
    screen.read_back("901", "B2U")
    expect(screen.refusal).to_contain_text("NOT in force")
    expect(phone.locator(".valid")).to_have_count(0)
    screen.picture("wrong-read-back")
    screen.read_back("901", "b1u")
    expect(phone.locator(".valid")).to_contain_text("B1U")
    expect(screen.label("warrant", "1")).to_contain_text("in force")
    screen.picture("in-force")

    # 902 has no cab, and is worked by voice. It asks for the road that 901 holds.
    screen.label("train", "902").click()
    page.locator("#diagram .limit.lit").first.wait_for()
    panel.get_by_label("Why not another limit?").select_option("B1D")
    screen.press("Go")
    expect(screen.refusal).to_contain_text("Block B1 is held by warrant 1")
    expect(screen.refusal.get_by_role("button")).to_have_text(["Open warrant 1"])
    expect(page.locator("#diagram .label.in-the-way")).to_be_visible()
    screen.picture("conflict")
    screen.press("Another limit")
    panel.locator(".row[data-id=B2D]").click()
    panel.get_by_label("I accept").check()
    screen.press("Propose warrant")
    screen.press("Give by voice")
    expect(panel.locator(".say")).to_contain_text("Train 902 may proceed")
    screen.picture("voice")
    screen.read_back("902", "B2D")
    screen.expect_warrant("in_force")

    screen.label("train", "901").click()
    panel.get_by_role("button", name="Complete", exact=True).click()
    expect(screen.refusal).to_contain_text("no confirmed position from after the read-back")
    screen.press("Arrived")
    screen.picture("arrival")
    screen.place()
    screen.expect_warrant("completed")
    expect(phone.locator(".valid")).to_have_count(0)

    screen.label("train", "902").click()
    screen.press("Extend")
    panel.locator(".row[data-id=A2D]").click()
    panel.get_by_label("I accept").check()
    screen.press("Propose warrant")
    screen.press("Give by voice")
    expect(panel.locator(".say")).to_contain_text("This replaces warrant 2")
    screen.read_back("902", "A2D")
    screen.expect_warrant("in_force")

    page.click("#change-mode")
    expect(page.locator("#command .caution")).to_contain_text("warrant 3 (train 902)")
    page.keyboard.press("Escape")
    screen.report(
        {"type": "occupancy", "block": "A2", "occupied": True, "train": "902"},
        {"type": "occupancy", "block": "E", "occupied": False},
    )
    screen.press("Arrived")
    screen.place()
    screen.expect_warrant("completed")
    state = screen.state()
    assert [state["trains"][train]["blocks"] for train in ("901", "902")] == [["B1"], ["A2"]]
    page.click("#change-mode")
    screen.confirm("Signal engineer")
    expect(page.locator("#area-bar")).to_contain_text("Normal working")
    expect(panel).to_be_hidden()


def test_a_restart_in_the_middle_of_a_warrant_loses_nothing(own_stack, open_page, page_problems):
    screen = Screen(own_stack.start(), open_page)
    page, panel = screen.page, screen.panel
    screen.order(*FACING)
    panel.get_by_role("region", name="Suggested next").get_by_role("button", name="901 to").click()
    panel.get_by_label("I accept").check()
    screen.press("Propose warrant")
    screen.press("Give by voice")
    panel.get_by_label("Train heard").fill("901")
    before, words = screen.state()["warrants"]["1"], panel.locator(".say").text_content()

    own_stack.kill()
    expect(panel.get_by_role("button", name="Check read-back")).to_be_disabled()
    page.click("#stop-all")
    expect(page.locator("#stop-failure")).to_contain_text("Stop the trains by radio")
    own_stack.start()
    expect(panel.get_by_role("button", name="Check read-back")).to_be_enabled()
    expect(panel.get_by_label("Train heard")).to_have_value("901")
    page.reload()
    expect(panel.locator(".say")).to_have_text(words)
    assert screen.state()["warrants"] == {"1": before}
    page.wait_for_selector("body[data-feed=live]")
    screen.read_back("901", before["to"])
    screen.expect_warrant("in_force")
    assert all("WebSocket" in problem or "Failed to load" in problem for problem in page_problems)
    page_problems.clear()


@pytest.mark.long
def test_a_bad_day(stack, open_page):
    screen = Screen(stack, open_page, detected=True)
    page, panel = screen.page, screen.panel
    stranded = {"type": "place", "train": "902", "front": {"track": "m", "offset": 3000}, "direction": "down"}
    screen.report(*({"type": "occupancy", "block": block, "occupied": True} for block in ("A2", "M2", "W")))
    screen.order(FACING[0], FACING[1] | {"front": {"track": "a2", "offset": 350}}, stranded)
    screen.press("No other vehicle")

    # A failed track circuit, and then a rescue.
    panel.get_by_role("button", name="Train 901", exact=True).click()
    panel.locator(".row[data-id='w:start']").click()
    expect(screen.refusal).to_contain_text("Block W shows occupied, and no train explains it")
    expect(screen.refusal.get_by_role("button")).to_have_text(["Run on sight…", "Declare W clear…"])
    screen.press("Another limit")
    screen.label("limit", "BU").click()
    expect(screen.refusal).to_contain_text("Train 902 is in block M2")
    screen.picture("occupied")
    screen.press("Run on sight")
    panel.get_by_label("Your reason for going ahead").fill("Rescue")  # the two will stand face to face
    screen.press("Propose warrant")
    expect(panel.get_by_label("runs ON SIGHT")).to_be_focused()  # not proposed: it asks for the acceptance
    panel.get_by_label("runs ON SIGHT").check()
    screen.picture("on-sight")

    def take_the_same_id(route):
        screen.order({"type": "warrant.propose", "warrant": "1", "train": "902", "to": "B1U"})
        screen.order({"type": "warrant.cancel", "warrant": "1"})
        route.continue_()

    page.route("**/commands", take_the_same_id, times=1)
    screen.press("Propose warrant")
    expect(panel.locator("h2")).to_have_text("Warrant 2")
    screen.press("Give by voice")
    expect(panel.locator(".say")).to_contain_text("Run on sight in M2: train 902 is standing there")
    screen.read_back("901", "BU")
    expect(screen.refusal).to_contain_text("Switch P2 lies normal, and must be reverse")
    screen.picture("switch")
    screen.press("Throw")
    expect(panel.locator("[data-id=P2]")).to_contain_text("ordered reverse")
    screen.report({"type": "switch", "switch": "P2", "position": "reverse"})
    expect(panel.locator("[data-id=P2]")).to_contain_text("✓ set")
    screen.read_back("901", "BU")
    screen.expect_warrant("in_force")

    screen.press("Cancel warrant")
    screen.confirm()
    expect(panel.locator(".say")).to_contain_text("warrant 2 is cancelled. Stop")
    expect(panel.get_by_role("button", name="Confirm the stop")).to_have_count(0)
    screen.press("Place 901")
    screen.place("1+350", "a2", "Bera")
    panel.get_by_label("is standing").check()
    screen.picture("cancelling")
    screen.press("Confirm the stop")
    screen.expect_warrant("cancelled")

    # 903 would take the last road at Alda, which 902 needs.
    screen.order({"type": "place", "train": "903", "front": {"track": "w", "offset": 500}, "direction": "up"})
    page.click("#trains .row[data-id='903']")
    panel.locator(".row[data-id=A1U]").click()
    expect(panel.locator(".deadlock")).to_contain_text("would cause a deadlock")
    screen.press("Propose warrant")
    expect(panel.get_by_label("Your reason")).to_be_focused()
    page.keyboard.type("902 will set back")
    screen.picture("deadlock")
    screen.press("Propose warrant")
    screen.expect_warrant("proposed")
    assert "902 will set back" in page.request.get(f"/areas/{screen.area}/register/?warrant=3").text()

    screen.label("train", "902").click()
    panel.locator(".row[data-id='e:end']").click()
    expect(panel).to_contain_text("Holds M2, BW, B1, BE, E")
    screen.press("Another route")
    screen.press("By B2")
    expect(panel).to_contain_text("Holds M2, BW, B2, BE, E")

    page.click("[data-tab=possessions]")
    screen.press("Take a possession")
    for block in ("M1", "M2"):
        panel.get_by_label("add a block").select_option(block)
        screen.press("Go")
    panel.get_by_label("Who is in charge").fill("<b>Rail</b> change")
    screen.press("Take possession")
    expect(screen.refusal).to_contain_text("Train 902 is in block M2")
    screen.picture("possession-refused")
    screen.press("M2 ×")
    screen.press("Take possession")
    expect(panel.locator(".cards")).to_contain_text("<b>Rail</b> change")
    expect(screen.label("possession", "1")).to_be_visible()

    page.click("[data-tab=notices]")
    screen.press("Write a notice")
    panel.get_by_label("Kind of notice").select_option(label="Speed restriction")
    for name, value in (("speed", "30"), ("from", "km 2"), ("to", "{train}")):
        panel.locator(f"[name=field-{name}]").fill(value)
    panel.get_by_label("902").check()
    text = "Train 902: do not exceed 30 km/h between km 2 and {train}."
    expect(panel.locator(".text")).to_contain_text(text)
    screen.picture("notice")
    screen.press("Send notice")
    expect(panel.locator("[data-notice='1'] .say")).to_contain_text(text)
    screen.press("Given by voice")
    expect(panel.locator("[data-notice='1']")).to_contain_text("✓ Read")

    page.click("#stop-all")
    expect(page.locator("#stop-order")).to_contain_text("NOT read by 901, 902, 903.")
    screen.report({"type": "notice.received", "notice": "2", "train": "901"})
    expect(panel.locator("[data-notice='2'] [data-id='901']")).to_contain_text("Received, not read")
    screen.picture("stop")
    screen.report({"type": "notice.read", "notice": "2", "train": "901"})
    expect(page.locator("#stop-order")).to_contain_text("NOT read by 902, 903.")
    screen.press("Lift the stop")
    ticked = panel.locator(".recipients input:checked")
    expect(ticked).to_have_count(3)
    page.evaluate(ANOTHER_STOP)
    expect(ticked).to_have_count(0)  # that form was for the stop before
    screen.press("All trains")
    screen.press("Send notice")
    expect(page.locator("#stop-order")).to_be_hidden()
    expect(panel.locator("[data-notice='2']")).to_contain_text("Do not read it out")

    screen.label("possession", "1").click()
    screen.press("Give up")
    screen.confirm("The ganger")
    expect(screen.label("possession", "1")).to_be_hidden()


def test_the_stop_works_over_a_dialog_and_the_desk_loses_nothing(stack, open_page):
    screen = Screen(stack, open_page)
    page, panel, stop = screen.page, screen.panel, screen.page.locator("#stop-all")
    page.set_viewport_size({"width": 1280, "height": 720})
    screen.order(*FACING, proposal("1"), {"type": "couple", "train": "903", "vehicles": ["trolley"]})

    page.locator("#trains .row", has_text="903 + trolley").click()
    page.get_by_role("button", name="Uncouple…").click()
    page.select_option("#command select", "trolley")
    screen.confirm()
    screen.press("Warrant 1, train 901")
    expect(panel).to_contain_text("Cannot be thrown from here")
    expect(panel.get_by_role("button", name="Throw")).to_have_count(0)
    screen.press("All warrants")
    screen.press("Train 902")
    panel.get_by_label("Why not another limit?").select_option("AD")
    screen.press("Go")
    expect(screen.refusal).to_have_attribute("data-reason", "conflict")

    page.click("[data-tab=notices]")
    screen.press("Write a notice")
    panel.get_by_label("Kind of notice").select_option(label="Information")
    panel.get_by_label("Message").fill("Cattle near Bera")
    page.click("text=Start shift…")
    page.click("text=Accept and start my shift")
    page.click("text=Hand over…")
    page.fill("#handover textarea", "Half a note")
    page.keyboard.press("Escape")
    stop.click()
    expect(page.locator("#stop-count")).to_have_text("STOP order on 2 trains")
    page.locator("#handover").get_by_role("button", name="Close").click()
    page.click("#stop-link")
    expect(panel.get_by_label("Message")).to_have_value("Cattle near Bera")
    assert abs(stop.bounding_box()["y"] - page.locator("#alarm-count").bounding_box()["y"]) < 10
    page.click("text=Hand over…")
    expect(page.locator("#handover textarea")).to_have_value("Half a note")
    expect(page.get_by_role("region", name="Unread notices")).to_contain_text("Not read by 901, 902")
    page.goto(f"/areas/{screen.area}/register/")
    expect(page.locator("tr", has_text="Refused to draft a warrant")).to_contain_text("held by warrant 1")
