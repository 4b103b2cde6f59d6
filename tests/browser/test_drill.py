"""An instructor makes a training area from a real one, and a dispatcher works a drill in it."""

import os
import re
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.drill_line import short_line
from tests.support.stack import wait_for

TRACK = short_line(depot=False)


def picture(page, name):
    """For looking at: set PICTURES to a folder."""
    if folder := os.environ.get("PICTURES"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def make_training_area(page, real):
    page.goto(f"/areas/{real}/register/")
    page.get_by_role("link", name="Drills").click()
    page.get_by_role("button", name="Make a training area").click()
    expect(page.locator("#now")).to_contain_text("The simulator is running.")
    return f"{real}-training"


def test_a_whole_drill_from_making_the_area_to_the_debrief(stack, open_page):
    real = stack.add_area(TRACK)
    instructor = open_page(stack, stack.add_user(f"teacher-{real}", role="instructor", area=real))
    area = make_training_area(instructor, real)
    try:
        expect(instructor.locator("[data-drill=runaway]")).to_contain_text("This track has no yard sensor.")
        expect(instructor.locator("[data-drill=runaway] button")).to_be_disabled()

        name, _ = login = stack.add_user(f"pupil-{real}", role="dispatcher", area=real)
        trainee = open_page(stack, login)
        trainee.goto(f"/areas/{area}/")
        expect(trainee.locator("#training")).to_contain_text("TRAINING")
        expect(trainee.locator("#trains .row")).not_to_have_count(0)
        assert trainee.title().startswith("TRAINING · <b>Short</b> (training)")

        instructor.locator("[data-drill=trolley] button").click()
        expect(instructor.locator("#now")).to_contain_text("Silent trolley")
        expect(instructor.locator("#drill-headline")).to_contain_text("Next: Stop the trains")
        expect(trainee.locator("#drill-headline")).to_have_text("A drill is in progress.")
        assert "rolley" not in trainee.request.get(f"/areas/{area}/drills/status/?now").text()
        picture(instructor, "drills")

        reader = stack.add_gateway(area, "display")
        block = stack.state(area, reader, lambda state: state["unidentified"])["unidentified"][0]["blocks"][0]
        expect(trainee.locator("#said")).to_be_visible()
        trainee.click("#stop-all")
        trainee.get_by_role("button", name="Where are you?").click()
        expect(trainee.locator("#said")).to_contain_text(re.compile(r"Train \S+ is (standing|running)"))
        trainee.get_by_label("Block to check").select_option(block)
        trainee.get_by_role("button", name="Send track staff").click()
        # Refused, since the trolley is on it and a train may have reserved it.
        taken = trainee.evaluate(
            """([area, block]) => import("/static/frontend/js/core/requests.js").then(({ send }) =>
                send(area, { type: "possession.take", possession: "1", blocks: [block] }))""",
            [area, block],
        )
        assert taken["reason"] in ("occupied", "conflict")
        expect(trainee.locator("#said")).to_contain_text("a trolley with no radio")
        expect(trainee.locator("#said")).to_contain_text("The trolley is off the line")
        picture(trainee, "trainee")
        trainee.locator("#radio").get_by_role("button", name="Lift the stop…").click()
        trainee.get_by_role("button", name="Send notice").click()

        trainee.get_by_role("link", name="Read the debrief").click()
        expect(trainee.locator("#steps-done")).to_have_text("3 / 3")
        expect(trainee.locator("main")).to_contain_text(f"Worked to its end. Worked by {name}.")
        expect(trainee.locator("#steps tbody td.figure")).to_have_text([re.compile(r"^\d+:\d\d$")] * 3)
        expect(trainee.locator("#refused-count")).to_have_text("1")
        expect(trainee.locator("#refused")).to_contain_text(taken["detail"])
        expect(trainee.locator("#faults")).to_contain_text(f"Silent trolley: {block}")
        picture(trainee, "debrief")
        trainee.emulate_media(media="print")
        expect(trainee.locator("#training")).to_be_visible()
        expect(trainee.locator("#print")).to_be_hidden()
        trainee.close()

        # Nothing crosses between the two areas, and nothing but the simulator reports to this one.
        token, beat = stack.add_gateway(real), [{"type": "heartbeat", "at": time.time()}]
        for refused in (token, reader):
            assert stack.request(f"/api/v1/areas/{area}/events", refused, beat)[0] == 403
        state = stack.state(real, token)
        assert not (state["trains"] or state["gateways"] or state["notices"])
    finally:  # the server is shared
        instructor.get_by_role("button", name="Stop the simulator").click()
    expect(instructor.locator("#now")).to_contain_text("The simulator is stopped.")


@pytest.mark.long
def test_faults_by_hand_outlast_neither_a_stop_nor_a_reset_but_their_debriefs_do(own_stack, open_page, page_problems):
    stack = own_stack.start()
    real = stack.add_area(TRACK)
    page = open_page(stack, stack.add_user("chief", admin=True))
    assert stack.child("deploy.training") is None
    area = make_training_area(page, real)
    reader = stack.add_gateway(area, "display")
    stack.state(area, reader, lambda state: len(state["trains"]) > 1)

    page.locator("[data-fault=radio] select").select_option("901")
    page.locator("[data-fault=radio] button").click()
    stack.state(area, reader, lambda state: state["trains"]["901"]["stale"])
    page.locator("[data-drill=ctc] button").click()
    expect(page.locator("#problem")).to_have_text("A drill is in progress. End it first.")
    page.get_by_role("button", name="Clear the fault").click()
    stack.state(area, reader, lambda state: not state["trains"]["901"]["stale"])

    # A simulator that is killed comes back with its trains where they were.
    simulator = stack.child("deploy.training")
    simulator.suspend()  # or it may be back before any report is missed
    before = stack.state(area, reader, lambda state: state["trains"]["901"]["stale"])["trains"]["901"]["blocks"]
    simulator.kill()
    after = stack.state(area, reader, lambda state: not state["trains"]["901"]["stale"])["trains"]["901"]["blocks"]
    assert set(before) & set(after)
    expect(page.locator("#now")).to_contain_text("Cut short")

    page.get_by_role("button", name="Stop the simulator").click()
    stack.state(area, reader, lambda state: state["trains"]["901"]["stale"])
    page.locator("[data-fault=ctc] button").click()
    expect(page.locator("#problem")).to_have_text("The simulator is not running.")
    page.get_by_role("button", name="Start the simulator").click()
    stack.state(area, reader, lambda state: not state["trains"]["901"]["stale"])

    pupil = open_page(stack, stack.add_user("pupil", role="dispatcher", area=area))
    pupil.click("#stop-all")
    expect(pupil.locator("#stop-order")).to_be_visible()
    page.get_by_text("Reset…").click()
    page.get_by_role("button", name="Reset the training area").click()
    expect(pupil.locator("#stop-order")).to_be_hidden()
    expect(pupil.locator("body")).to_have_attribute("data-feed", "live")
    expect(pupil.locator("#trains .row")).not_to_have_count(0)
    page.get_by_role("link", name="Free practice").click()
    expect(page.locator("#faults")).to_contain_text("Dead radio: 901")
    pupil.close()

    page.goto(f"/areas/{area}/drills/")
    page.get_by_text("Remove…").click()
    page.get_by_role("button", name="Remove the training area").click()
    page.wait_for_url(f"**/areas/{real}/")
    wait_for(lambda: area not in stack.run("gateway", "list").stdout)
    assert "Traceback" not in stack.log()
    page_problems[:] = [
        problem for problem in page_problems if "Failed to load" not in problem
    ]  # polls of an area that has gone


@pytest.mark.long
def test_the_demo_offers_a_tour_that_shows_each_method_on_a_train(own_stack, open_page):
    stack = own_stack.start("demo", "--sound")
    page = open_page(stack, stack.demo_login())
    tour = page.locator("#tour")
    expect(page.locator("#trains")).to_contain_text(re.compile(r"\d{4} to \w+"))  # a service
    tour.get_by_role("button", name="Take the tour").click()
    for shown in (
        r"is proved alone now: \d+ m",
        r"\d+ reports so far",
        r"may run [\d.]+ k?m",
        r"sensor \S+ is watching",
    ):
        expect(tour).to_contain_text(re.compile(shown), timeout=120_000)
        if "sensor" not in shown:
            tour.get_by_role("button", name="Next").click()
    scans = tour.get_by_role("link", name="See the scans").get_attribute("href")
    data = scans.replace("?", "data/?")
    wait_for(lambda: page.request.get(stack.url + data).json()["story"]["reference"], "the unit's first scan")
    sent = []
    page.on("request", lambda request: request.method == "POST" and sent.append(request.url))
    tour.get_by_role("button", name="Next").dblclick()
    expect(tour).to_contain_text("5/5")
    assert not sent
    tour.get_by_role("button", name="Fail the CTC").click()
    expect(page.locator("#drill-headline")).to_contain_text("The CTC goes down. Next: Acknowledge")
    page.reload()
    page.wait_for_selector("body[data-feed=live]")
    expect(tour).to_be_hidden()
    page.close()
    assert stack.stop() == 0 and "Traceback" not in stack.log()
