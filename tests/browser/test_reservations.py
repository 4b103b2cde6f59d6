"""A train reserves its way, another waits for it, it dies, and the dispatcher frees the track."""

import time

from playwright.sync_api import expect

from tests.browser.test_dashboard import click_track, confirm

RIVAL = "<b>x</b>"
PLOTTED = "document.querySelector('#curve .plot').data?.find((trace) => trace.name === 'Now').x[0]"


def test_from_a_reservation_to_its_revoking(page, field):
    def reserve(block, entry, way_out, **more):
        field.send("reserve", train="R1", block=block, entry=entry, exit=way_out, version=0, **more)

    def state(until):
        return field.stack.state(field.area, field.token, until)

    field.send("switch", switch="W", position="normal")
    for train, block, offset in (("R1", "B", 1500), (RIVAL, "A", 500)):
        field.send("axles", block=block, count=4)
        field.report(train, offset)
    reserve("B", "t@1000", "t@2000", share=["t@1000"], slot=[time.time(), time.time() + 60])
    reserve("C", "t@2000", "t@2900", slot=[time.time() + 50, time.time() + 90])
    reserve("P", "t@2900", "main@100")
    for block in "BC":
        field.send("authorise", train="R1", block=block)
    field.send("authority", train="R1", spans=[{"track": "t", "from": 1500, "to": 2900}])
    field.send("authority", train=RIVAL, spans=[], waiting={"why": "reserved", "for": "R1", "block": "B"})
    field.open(page)
    diagram, holding, dialog = page.locator("#diagram"), page.locator("#holding"), page.locator("#command")
    expect(diagram.locator(".reservation")).to_have_count(3)
    expect(diagram.locator(".reservation:not(.authorised)")).to_have_attribute("data-block", "P")
    expect(diagram.locator(".authority-end")).to_have_count(1)
    expect(diagram.locator(".switch-held")).to_have_count(1)

    # Why it waits leads to the block's table, and that to the train.
    page.locator("#trains .row", has_text="Held back by R1").click()
    expect(holding).to_contain_text("Waiting for train R1, which holds block B")
    holding.get_by_role("button", name="B", exact=True).click()
    expect(holding).to_contain_text("version 1")
    expect(holding.locator("li")).to_contain_text("R1 authorised, from A to CShared with following trains from ASlot")
    holding.get_by_role("button", name="R1").click()
    expect(holding).to_contain_text("Authority for 1.40 km, to 2900 m along t.")
    expect(holding.locator(".names .link")).to_have_text(["B", "C", "P"])
    expect(holding.locator(".names", has_text="Reserved only").get_by_role("button")).to_have_text("P")

    assert page.evaluate("typeof Plotly") == "undefined"
    holding.get_by_role("button", name="Braking curve").click()
    page.wait_for_function(f"() => {PLOTTED} === 1400")
    field.report("R1", 1502)
    page.wait_for_function(f"() => {PLOTTED} === 1398")
    page.keyboard.press("Escape")
    expect(page.locator("#curve")).to_be_hidden()

    def throw():
        holding.get_by_role("button", name="Throw to reverse…").click()
        confirm(page)

    for name in "PW":
        holding.get_by_role("button", name=name, exact=True).click()
    expect(holding).to_contain_text("Held normal by train R1, for block P.")
    expect(holding.get_by_role("button", name="Throw")).to_have_count(0)
    holding.get_by_role("button", name="R1").click()

    holding.get_by_role("button", name="Revoke reservations…").click()
    placer = page.locator("#placer")
    expect(placer).to_contain_text("Before its reservations are revoked")
    placer.locator("[name=point]").fill("1500")
    placer.locator("[name=point]").press("Enter")
    placer.locator("[name=direction][value=up]").check()
    placer.get_by_role("button", name="Review…").click()
    confirm(page)
    dialog.get_by_label("Who confirmed").fill("The driver, by radio")
    confirm(page)
    expect(diagram.locator(".reservation, .authority, .authority-end, .switch-held")).to_have_count(0)

    page.reload()
    page.wait_for_selector("body[data-feed=live]")
    click_track(page, "t", 2500)
    expect(holding).to_contain_text("version 2No train has reserved it.")
    click_track(page, "t", 3000)
    throw()
    state(lambda now: now["switches"]["W"]["commanded"] == "reverse")
    expect(holding).to_contain_text("Commanded to reverse")
    field.send("switch", switch="W", position=None, failed=True)
    expect(diagram.locator(".switch-doubt.failed")).to_have_count(1)
    field.send("switch", switch="W", position="reverse", locked=True)
    expect(diagram.locator(".switch-held.locked")).to_have_count(1)
