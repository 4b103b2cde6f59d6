import json
import time
from datetime import datetime
from zipfile import ZipFile
from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from tests.support.desk import LINE_OF_STEPS, LOOPS, Desk
from twin.wire import without_screen

ZONE = "Asia/Kathmandu"
BEFORE = {**LOOPS, "name": "<i>Río Seco</i>", "timezone": ZONE, "rules": {**LOOPS["rules"], "report_timeout": 3600}}
AFTER = {
    **BEFORE,
    "tracks": [*LOOPS["tracks"], {"id": "new", "length": 300}],
    "blocks": [*LOOPS["blocks"], {"id": "N", "detection": "none", "spans": [{"track": "new", "from": 0, "to": 300}]}],
    "buffer_stops": [*LOOPS.get("buffer_stops", []), "new:start", "new:end"],
}


def test_an_incident_is_played_back_exported_and_reported(stack, page, tmp_path):
    area = stack.add_area(BEFORE)
    token, desk = stack.add_gateway(area), Desk(stack, area, stack.add_user())
    began = stack.state(area, token)["at"]
    stack.state(area, token, lambda state: state["at"] > began + 1)
    for command in LINE_OF_STEPS:
        desk.command(command)
    where = {"front": {"track": "b2", "offset": 150}, "direction": "down", "speed": 0, "ahead": 5, "behind": 5}
    stack.send(area, token, [{"type": "position", "at": time.time(), "train": "902", "intact": False, **where}])
    alarmed = stack.state(area, token, lambda state: state["alarms"])["at"]
    stack.state(area, token, lambda state: state["at"] > alarmed + 1)
    stack.add_area(AFTER, area)
    desk.command({"type": "warrant.cancel", "warrant": "w1"})
    live = stack.state(area, token, lambda state: state["warrants"]["w1"]["state"] == "cancelling")
    assert "N" in live["blocks"]

    page.goto(f"/areas/{area}/register/")
    link = page.locator("tr", has_text="Warrant in force").locator("time a").get_attribute("href")
    page.goto("about:blank")
    sent = []
    page.on("websocket", lambda socket: sent.append(socket.url))
    page.on("request", lambda request: request.method == "GET" or sent.append(request.url))
    page.goto(link)
    held, new_block, mode = page.locator("#held"), page.locator(".block[data-id=N]"), page.locator("#mode-name")
    expect(held).to_contain_text("In force")
    expect(page.locator(".not-live")).to_contain_text("NOT LIVE")
    expect(page.locator("#diagram .band.in_force")).to_have_count(1)
    expect(new_block).to_have_count(0)
    page.keyboard.press("[")

    page.locator("#marks [data-mark=alarm]").last.click()
    expect(page.locator("#alarms .alarm").first).to_be_visible()
    page.keyboard.press("b")
    page.click("#show-search")
    page.keyboard.type("901")
    page.locator("#found [role=option]").first.click()
    expect(page.locator("#details h2")).to_have_text("Train 901")
    expect(page.locator("button.command:visible, button.command:enabled, #stop-all")).to_have_count(0)
    page.locator("#alarms button.command").first.evaluate("button => { button.disabled = false; button.click(); }")

    page.fill("#go-time", f"{datetime.fromtimestamp(began, ZoneInfo(ZONE)):%Y-%m-%dT%H:%M:%S}".removesuffix(":00"))
    page.press("#go-time", "Enter")
    expect(mode).to_have_text("Normal working")
    expect(page.locator("#trains .empty")).to_be_visible()
    page.keyboard.press("n")
    expect(mode).to_have_text("EMERGENCY MODE")
    page.keyboard.press("ArrowLeft")
    expect(mode).to_have_text("Normal working")
    page.select_option("#speed", "600")
    page.click("#play")
    expect(held).to_contain_text("Cancelling")
    expect(page.locator("#play")).to_have_text("Play")  # it stops at the end of the record
    expect(new_block).to_have_count(1)
    page.keyboard.press("]")

    with page.expect_download() as download:
        page.get_by_role("button", name="Export for replay").click()
    ZipFile(download.value.path()).extractall(tmp_path)
    replayed = stack.run("replay", tmp_path / "network.json", tmp_path / "events.jsonl").stdout
    assert replayed == (tmp_path / "state.json").read_text()
    live = without_screen(live)
    assert json.loads(replayed)["warrants"] == live["warrants"]
    stack.run("export-events", tmp_path / "all", "--area", area, "--from", began, "--to", live["at"])
    assert json.loads((tmp_path / "all/state.json").read_text()) == without_screen(live)

    with page.expect_popup() as popup:
        page.get_by_role("button", name="Incident report").click()
    address = popup.value.url
    popup.value.close()
    assert not sent
    page.goto(address)
    expect(page.locator("#print")).to_be_enabled()
    expect(page.locator(".paper h2")).to_have_text("Incident report: <i>Río Seco</i>")
    expect(page.locator("#happenings")).to_contain_text("Train parted")
    expect(page.locator("#happenings tr", has_text="Warrant cancelling")).to_contain_text("dispatcher")
    expect(page.locator(".moment .band.warrant")).to_have_count(3)
    expect(page.locator(".moment .block[data-id=N]")).to_have_count(1)
    expect(page.locator(".moment").last).to_contain_text("902")
    back = page.get_by_role("link", name="Back to playback").get_attribute("href")
    page.emulate_media(media="print")
    expect(page.locator(".tools")).to_be_hidden()
    head = page.inner_text("#head")
    page.goto(f"/areas/{area}/register/")
    expect(page.locator("#head")).to_have_text(head)
    page.emulate_media(media="screen")
    page.goto(back)
    expect(page.get_by_role("button", name="Incident report")).to_be_enabled()
    expect(page.locator("#stretch .chip")).to_have_count(1)


def test_a_moment_that_is_worked_out_again_says_so(stack, page):
    area = stack.add_area(BEFORE)
    token, desk = stack.add_gateway(area), Desk(stack, area, stack.add_user())
    for command in LINE_OF_STEPS:
        desk.command(command)
    early = stack.state(area, token)["at"]
    stack.state(area, token, lambda state: state["at"] > early + 1)
    stack.add_area(AFTER, area)  # which begins a new reel of frames
    late = stack.state(area, token, lambda state: "N" in state["blocks"])["at"]
    frames = f"Frame.objects.filter(area__slug={area!r})"
    code = f"from ops.playback.models import Frame; {frames}.filter(reel__lt={frames}.latest('reel').reel).delete()"
    stack.run("shell", "--no-imports", "-c", code)

    for at, marked in [(early, True), (late, False)]:
        page.goto(f"/areas/{area}/playback/?at={at}")
        expect(page.locator("#held")).to_contain_text("In force")
        expect(page.locator("#worked-out")).to_be_visible(visible=marked)
    page.goto(f"/areas/{area}/playback/report/?from={early}&to={late}")
    expect(page.locator("#print")).to_be_enabled()
    expect(page.locator(".moment").first.locator(".worked-out")).to_be_visible()
    expect(page.locator(".moment").last.locator(".worked-out")).to_be_hidden()


def test_a_report_does_not_call_a_shelved_alarm_acknowledged(stack, page):
    area = stack.add_area(BEFORE)
    token, desk = stack.add_gateway(area), Desk(stack, area, stack.add_user())
    where = {"front": {"track": "b2", "offset": 150}, "direction": "down", "speed": 0, "ahead": 5, "behind": 5}
    stack.send(area, token, [{"type": "position", "at": time.time(), "train": "902", "axles": 99, **where}])
    began = stack.state(area, token, lambda state: state["alarms"])["at"]
    assert desk.command({"type": "alarm.shelve", "kind": "axle_mismatch", "subject": "902", "minutes": 5, "note": "x"})[
        "ok"
    ]
    page.goto(f"/areas/{area}/playback/report/?from={began}&to={stack.state(area, token)['at'] + 0.01}")
    expect(page.locator(".moment").last.locator("tr", has_text="Axle mismatch")).to_contain_text("No, shelved")
