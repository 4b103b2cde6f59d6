"""A night in the depot, from the gateway's scans through the slow worker to the dispatcher's screen."""

from playwright.sync_api import expect

from tests.api.wiring import next_frame, open_socket
from tests.support.depot import Depot, network


def test_a_night_in_the_depot(stack, open_page):
    area, depot = stack.add_area({**network(), "name": "Night depot"}), Depot()
    token = stack.add_gateway(area)
    page = open_page(stack, stack.add_user("engineer", admin=True))

    def send(*events):
        assert stack.send(area, token, list(events))["rejected"] == []

    def row(name):
        return page.locator(f'.siding li[data-id="{name}"]')

    def order(name, label):
        row(name).get_by_role("button", name=label).click()
        page.locator("#command [type=submit]").click()
        expect(page.locator("#command")).to_be_hidden()

    def listed(name):
        return expect(page.locator(f"[data-list={name}] strong"))

    def plotted(element, expression):
        holds = f"({{data, layout}}) => data && {expression}"
        page.wait_for_function(f"() => ({holds})(document.getElementById('{element}'))")

    def told(kind, to):
        while (message := next_frame(socket, kind))["to"] != to:
            pass
        return message

    send(depot.event("displacement", sensor="sonar", moved=False, watching=False))  # so that it can be reached
    send(depot.standing("901", "s1"), *depot.stabled("902", "s2"), *depot.stabled("903", "s3"))
    send(*depot.stabled("<i>904", "s1", 100))
    page.goto(f"/areas/{area}/")
    page.get_by_role("link", name="Yard").click()
    order("train 901", "Stable…")
    expect(page.locator("#mode-name")).to_have_text("Normal working")
    send(*[depot.scan(sensor) for _ in range(4) for sensor in ("radar", "camera")])
    listed("ready").to_have_text(["901", "902"])
    listed("to_ask").to_have_text(["903"])
    expect(page.locator("[data-list=relocalise] li")).to_have_text(["<i>904Siding 1 · No sensor has it in range."])
    expect(page.locator(".siding h2")).to_have_text(["Siding <b>2</b>", "Siding 1", "Siding 3"])
    row("train 901").get_by_role("button", name="Show").click()
    plotted("scans", "data.length === 2 && data.every((trace) => trace.y.length === 512)")
    plotted("displacement", "data[0].y.length === 4 && data[0].y.every((cm) => Math.abs(cm) < 2)")

    too_big = [depot.scan("radar", samples=[1] * 8193), depot.scan("camera", image="A" * 300_000)]
    samples, image = (each["detail"] for each in stack.send(area, token, too_big)["rejected"])
    assert "samples" in samples and "8192" in samples and "at most 262144 bytes" in image

    send(depot.scan("camera", image="bm8gcGljdHVyZQ=="), *[depot.scan("camera", 0.12) for _ in range(3)])
    stack.state(
        area, token, lambda state: ("vehicle_moved", "902") in {(a["kind"], a["subject"]) for a in state["alarms"]}
    )
    expect(page.locator("[data-list=relocalise]")).to_contain_text("sensor camera saw a movement of 12 cm")
    row("train 902").get_by_role("button", name="Show").click()
    plotted("scans", "layout.images?.length === 2 && layout.shapes[0].x1 === 176")
    page.locator("#evidence").get_by_role("button", name="not watching").click()
    expect(page.locator("#compared h3")).to_contain_text("not watching")
    page.emulate_media(media="print")
    expect(page.locator("#morning li:visible")).to_have_count(4)
    expect(page.locator("#watch:visible, button:visible")).to_have_count(0)
    page.emulate_media(media="screen")

    page.get_by_role("link", name="Diagram").click()
    expect(page.locator("button.row[data-id='901']")).to_contain_text("Stabled, watched")
    expect(page.locator("button.row[data-id='902']")).to_contain_text("Moved while stabled")

    page.goto("/admin/yard/sensorrule/add/")
    page.select_option("[name=area]", label="Night depot")
    page.fill("[name=sensor]", "radar")
    page.select_option("[name=mode]", "query")
    page.fill("[name=visibility]", "100")
    page.click("[name=_save]")
    page.goto(f"/areas/{area}/yard/")
    expect(row("sensor radar")).to_contain_text("rule: query with visibility under 100 m, otherwise push")

    with open_socket(stack, "/ws/v1/gateway/", token) as socket:
        order("train 901", "Wake…")
        assert told("restore_position", "901")["front"] == {"track": "s1", "offset": 285}
        send(depot.event("wake", train="902"))
        assert told("relocalise", "902")["reason"] == "moved"
        order("train 903", "Wake…")
        told("sensor_query", "sonar")
        expect(row("train 903")).to_contain_text("Waking")
        since = stack.state(area, token)["trains"]["903"]["stabled"]["since"]
        send(depot.event("displacement", sensor="sonar", moved=False, watched_since=since))
        told("restore_position", "903")
    listed("relocalise").to_have_text(["<i>904", "902"])
    listed("ready").to_have_count(0)

    send(depot.event("conditions", visibility=60))
    expect(row("sensor radar")).to_contain_text("Query mode")
    order("sensor radar", "Switch to push…")
    expect(row("sensor radar")).to_contain_text("Push mode")
