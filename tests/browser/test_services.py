import time
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.api.wiring import LINE, axles

WEST = "<b>West</b>"
STATIONS = [
    {"id": "W", "name": WEST, "location": {"track": "t", "offset": 200}},
    {"id": "E", "name": "Éast", "location": {"track": "t", "offset": 1300}},
]
TRACE = "name => document.getElementById('graph').data?.find(trace => trace.name === name).y.filter(y => y !== null)"
RANGE = "document.getElementById('graph').layout.xaxis.range"


def test_from_a_timetable_to_the_train_graph(stack, page, page_problems):
    area = stack.add_area(LINE | {"stations": STATIONS})
    token, api = stack.add_gateway(area, "field", "--timetable"), f"/api/v1/areas/{area}/services"
    leaves = datetime.now(UTC) - timedelta(minutes=10)
    day = str(leaves.date())

    def table(departure):
        rows = f"S1;{WEST};{departure:%H:%M};{day}\nS1;Nowhere;{departure:%H:%M};\nS1;east;47:00;\n"
        return f"Service;Station;Departure;Date\n{rows}".encode()

    def upload(data):
        page.set_input_files("[name=file]", {"name": "day.csv", "mimeType": "text/csv", "buffer": data})
        page.click("#timetable button")

    def change(action, service="S1", **more):
        return stack.request(f"{api}/changes", token, {"action": action, "service": service, "day": day, **more})

    def report(offset):
        place = {"front": {"track": "t", "offset": offset}, "direction": "up", "speed": 0, "ahead": 5, "behind": 5}
        stack.send(area, token, [{"type": "position", "at": time.time(), "train": "901", **place}])

    def planned_departure(state):
        return state["services"]["901"]["calls"][0]["departure"]

    page.goto(f"/areas/{area}/services/?day={day}")
    upload(table(leaves))
    expect(page.locator("#imported")).to_contain_text("left out: Nowhere")
    page.click("#timetable summary")
    upload(table(leaves).replace(b"47:00", b"soon"))
    expect(page.locator("main > .refusal")).to_contain_text("row 4, column departure")
    assert all("400" in problem for problem in page_problems)
    page_problems.clear()

    report(200)
    page.get_by_role("button", name="Assign…").click()
    page.select_option("#command select", "901")
    page.click("#command [type=submit]")
    expect(page.locator("#running tbody")).to_contain_text(f"At {WEST}")
    expect(page.locator("#running [data-tone=warning]")).to_contain_text("min late")

    before = planned_departure(stack.state(area, token))
    for _ in range(2):
        assert change("retime", shift=1800)[0] == 200
    assert planned_departure(stack.state(area, token)) == before + 1800
    expect(page.locator("#running tbody")).to_contain_text("on time")
    (stack.folder / "later.csv").write_bytes(table(leaves).replace(b"47:00", b"46:00"))
    stack.run("import", stack.folder / "later.csv", "--area", area)
    assert stack.state(area, token)["services"]["901"]["calls"][-1]["arrival"] % 86400 == 22.5 * 3600

    calls = [{"station": "E", "departure": "10:00"}, {"station": "W", "arrival": "24:10"}]
    assert change("add", "X", calls=calls)[1]["service"]["status"] == "added"
    refused = change("add", calls=calls), change("cancel", "Y"), change("add", "Z", calls=calls[::-1]), change("retime")
    assert [status for status, _ in refused] == [409, 404, 400, 400]
    assert {s["id"] for s in stack.request(f"{api}?day={day}", token)[1]["services"]} == {"S1", "X"}

    page.get_by_role("link", name="Graph").click()
    expect(page.locator("#graph .ytick")).to_have_text([WEST, "Éast"])
    box = page.locator("#graph .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 200, box["y"] + box["height"] - 5, steps=3)
    page.mouse.up()
    expect(page.locator("#unzoom")).to_be_enabled()
    zoomed = page.evaluate(RANGE)
    report(700)
    page.wait_for_function(f"() => ({TRACE})('run').includes(500)")
    assert page.evaluate(RANGE) == zoomed and zoomed[1] - zoomed[0] < 7000

    csrf = {"X-CSRFToken": next(c["value"] for c in page.context.cookies() if c["name"] == "csrftoken")}
    stack.send(area, token, [axles("A", 0), axles("B", 4), axles("C", 0)])
    for command in (
        {"type": "possession.take", "possession": "1", "blocks": ["A"]},
        {"type": "mode", "mode": "emergency"},
        {"type": "place", "train": "901", "front": {"track": "t", "offset": 700}, "direction": "up"},
        {"type": "warrant.propose", "warrant": "1", "train": "901", "to": "t:end", "note": "A test"},
        {"type": "warrant.cancel", "warrant": "1"},
    ):
        outcome = page.request.post(f"/api/v1/areas/{area}/commands", data=command, headers=csrf).json()
        assert outcome.get("ok") or outcome.get("pending"), outcome
    page.wait_for_function(f"() => ({TRACE})('warrant').length")
    assert [set(page.evaluate(TRACE, kind)) for kind in ("possession", "warrant")] == [{0, 300}, {300, 1100}]

    assert change("cancel")[0] == 200
    assert stack.state(area, token)["services"] == {}
