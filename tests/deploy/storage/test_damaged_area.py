"""Damage in one area's journal, as the operator of a real server meets it."""

import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tests.deploy.decided import essence
from tests.support.desk import LINE_OF_STEPS, LOOPS, Desk
from tests.support.stack import wait_for

NEWEST = "SELECT max(b.id) FROM journal_batch b JOIN track_area a ON a.id = area_id WHERE slug = 'north'"


def test_a_truncated_row_stops_one_area_with_one_sentence_and_repair_gets_it_going(own_stack, open_page):
    stack = own_stack
    north, south = (stack.add_gateway(stack.add_area(LOOPS, slug)) for slug in ("north", "south"))
    login = stack.add_user()
    desk = Desk(stack.start(), "north", login)
    for command in LINE_OF_STEPS:
        desk.command(command)
    before = stack.state("north", north)
    stack.state("north", north, until=lambda state: state["at"] > before["at"])  # so the newest row is a tick's
    stack.kill()
    with closing(sqlite3.connect(stack.data / "blockpost.sqlite3")) as database, database:
        database.execute(f"UPDATE journal_batch SET events = substr(events, 1, 9) WHERE id = ({NEWEST})")

    stack.start()
    assert Desk(stack, "south", login).command(LINE_OF_STEPS[0])["ok"]
    assert stack.state("south", south)["mode"] == "emergency"
    status, answer = stack.request("/api/v1/areas/north/state", north)
    assert status == 503 and "of its journal is damaged" in answer["detail"]
    assert stack.request("/healthz")[1]["problems"] == [answer["detail"]]
    wait_for(lambda: answer["detail"] in stack.log(), "the sentence in the log")

    page = open_page(stack, login)
    page.goto("/areas/north/")
    expect(page.locator("#stale-reason")).to_contain_text("its stored data is damaged")

    backup = stack.run("backup", "night.zip", check=False)
    assert backup.returncode == 1 and "In area north, event" in backup.stderr and "south" not in backup.stderr
    assert [path.name for path in stack.folder.glob("*.zip")] == ["night-damaged.zip"]

    stack.run("repair", "--area", "north", "--leave-out")
    after = stack.state("north", north, until=lambda state: "events_lost" in [it["kind"] for it in state["alarms"]])
    assert essence(after) == essence(before)
    expect(page.locator("body[data-feed=live] #alarms")).to_contain_text("Events lost")
    page.close()
    stack.run("backup", "night.zip")
    assert (stack.log().count(answer["detail"]), stack.log().count("Traceback")) == (1, 0)
