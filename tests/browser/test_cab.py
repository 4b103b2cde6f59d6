"""A driver's turn of duty on a phone, with the dispatcher at the commands route."""

import copy
import time

from playwright.sync_api import expect

from tests.support.desk import LOOPS, Desk
from tests.support.stack import wait_for

PHONE = {"width": 390, "height": 844}
TUNNEL = """window.WebSocket = class extends WebSocket {
    constructor(address) {
        super(address);
        this.addEventListener("message", (event) => window.deaf && event.stopImmediatePropagation());
    }
}"""
TALK = """([address, events]) => new Promise((resolve) => {
    const socket = new WebSocket(address), outcomes = [];
    socket.onopen = () => events.forEach((event, id) => socket.send(JSON.stringify({type: "event", id, event})));
    socket.onmessage = ({data}) => {
        if (JSON.parse(data).type === "outcome") outcomes.push(JSON.parse(data).reason ?? "ok");
        if (outcomes.length === events.length) socket.close();
    };
    socket.onclose = () => resolve(outcomes);
})"""


def line():
    network = copy.deepcopy(LOOPS)
    network["rules"] |= {"report_timeout": 3600, "cycle": 600}
    network["tracks"][3]["geometry"] = [[10, 60], [10, 60.0359]]
    network["vehicles"] = network["vehicles"][:2]
    return network


def test_a_turn_of_duty(stack, open_page, page_problems):
    area = stack.add_area(line())
    token, desk = stack.add_gateway(area), Desk(stack, area, stack.add_user())
    phone = open_page(stack, stack.add_user("driver"))
    phone.set_viewport_size(PHONE)
    phone.add_init_script("const now = Date.now; Date.now = () => now() + 420_000")
    phone.add_init_script("window.buzzes = 0; navigator.vibrate = () => ++window.buzzes")
    phone.add_init_script(TUNNEL)
    valid, pending, takeover = phone.locator(".valid"), phone.locator("#cards .pending"), phone.locator("#takeover")

    def order(kind, **fields):
        outcome = desk.command({"type": kind, **fields})
        assert outcome.get("ok", True), outcome

    def until(condition):
        return stack.state(area, token, condition)

    def tap(name):
        phone.get_by_role("button", name=name).click()

    def give(warrant, to, **more):
        order("warrant.propose", warrant=warrant, train="901", to=to, accept_unknown=True, **more)
        order("warrant.send", warrant=warrant)
        until(lambda state: state["warrants"][warrant]["state"] == "received")

    phone.goto(f"/areas/{area}/cab/")
    phone.select_option("#train", "901")
    tap("Sign on")
    assert until(lambda state: state["cabs"].get("901", {}).get("connected"))["cabs"]["901"]["driver"] == "driver"

    order("mode", mode="emergency")
    order("position.request", train="901")
    expect(phone.locator("#mode")).to_be_visible()
    tap("Give position")
    phone.fill("#km", "99")
    tap("Next")
    expect(phone.locator("#offer-question")).to_contain_text("There is no km 99")
    phone.fill("#km", "1,350")
    tap("Next")
    tap("Track a1")
    tap("Towards Bera")
    offer = until(lambda state: state["offers"])["offers"]["901"]
    assert (offer["front"], offer["direction"], offer["by"]) == ({"track": "a1", "offset": 350}, "up", "driver")
    order("place", train="901", front=offer["front"], direction="up")
    expect(phone.locator("#offer-status")).to_contain_text("was accepted")

    buzzes = phone.evaluate("buzzes")
    give("1", "BU")
    expect(pending).to_contain_text("NOT YET AN AUTHORITY")
    assert phone.evaluate("buzzes") > buzzes
    tap("I have read it")
    expect(pending).to_contain_text("Train 901, limit BU")
    until(lambda state: state["warrants"]["1"]["state"] == "read")
    expect(valid).to_have_count(0)
    order("warrant.read_back", warrant="1", train="901", to="BU")
    expect(valid).to_contain_text("4.09 km")

    order("place", train="902", front={"track": "m", "offset": 3000}, direction="up")
    expect(phone.locator("#cards .danger")).to_contain_text("Another vehicle is on your path")
    expect(valid).to_have_count(0)
    order("train.remove", train="902", note="lifted off")
    expect(valid).to_be_visible()

    # A link that goes quiet without closing, as in a tunnel.
    phone.evaluate("window.deaf = true")
    expect(phone.locator(".unconfirmed")).to_contain_text("confirm by voice")
    expect(valid).to_have_count(0)
    phone.evaluate("window.deaf = false")
    expect(valid).to_be_visible()

    order("notice.send", notice="1", template="information", trains=["901"], fields={"message": "<b>cows</b>"})
    expect(phone.locator(".notice")).to_contain_text("<b>cows</b>")
    tap("I have read it")
    order("notice.send", notice="2", template="stop", everyone=True)
    expect(takeover).to_contain_text("STOP NOW")
    tap("I have read it")
    expect(phone.locator("#cards")).to_contain_text("DO NOT MOVE")
    expect(valid).to_have_count(0)
    order("notice.send", notice="3", template="resume", everyone=True)
    tap("I have read it")

    give("2", "B1U")
    expect(pending).to_contain_text("Your limit is still BU")
    expect(valid).to_contain_text("Limit BU")

    # With no signal nothing is valid, even after a reload, and the acknowledgement waits.
    wait_for(lambda: phone.evaluate("caches.match(location.pathname, {ignoreVary: true}).then(Boolean)"))
    assert not page_problems
    phone.context.set_offline(True)
    expect(phone.locator("#offline")).to_contain_text("OFFLINE since")
    expect(valid).to_have_count(0)
    tap("I have read it")
    phone.reload()
    expect(phone.locator(".unconfirmed")).to_contain_text("confirm by voice")
    expect(pending).to_contain_text("waiting to be sent")
    expect(pending).not_to_contain_text("Your limit is still")
    until(lambda state: not state["cabs"]["901"]["connected"])
    order("warrant.cancel", warrant="1")
    until(lambda state: state["warrants"]["1"]["state"] == "cancelling")
    phone.evaluate("""new MutationObserver(() => { window.shown ||= !!document.querySelector(".valid") })
        .observe(document.body, {subtree: true, attributes: true, childList: true})""")
    phone.context.set_offline(False)
    expect(takeover).to_contain_text("Warrant 1 is CANCELLED")
    steps = until(lambda state: state["warrants"]["2"]["state"] == "read")["warrants"]["2"]["steps"]
    assert [(step["state"], step["by"]) for step in steps[2:]] == [("received", "driver"), ("read", "driver")]
    tap("Understood")
    assert phone.evaluate("window.shown") is False
    page_problems[:] = [problem for problem in page_problems if "ERR_" not in problem]

    order("place", train="901", front={"track": "m", "offset": 3000}, direction="up")
    order("warrant.cancel_confirmed", warrant="1")
    order("warrant.read_back", warrant="2", train="901", to="B1U")
    expect(valid).to_contain_text("Limit B1U")
    phone.context.grant_permissions(["geolocation"])
    phone.context.set_geolocation({"latitude": 60.0269, "longitude": 10, "accuracy": 5})
    tap("Send this phone’s GNSS")
    state = until(lambda state: state["trains"]["901"]["source"] == "gnss")
    assert abs(state["trains"]["901"]["reported_at"] - state["at"]) < 120  # the phone is 420 s out
    assert state["gateways"] == {}
    tap("Stop sending GNSS")
    near = {"front": {"track": "b1", "offset": 200}, "direction": "up", "speed": 19, "ahead": 20, "behind": 5}
    stack.send(area, token, [{"type": "position", "at": time.time(), "train": "901", **near}])
    expect(phone.locator(".brake")).to_contain_text("Stop at B1U")

    address = f"{stack.ws_url}/ws/v1/areas/{area}/cab/?train=902&device=other"
    events = [
        {"type": "notice.read", "train": "902", "notice": "2"},  # not signed on
        {"type": "sign_on", "train": "902"},
        {"type": "warrant.read", "train": "901", "warrant": "2"},
        {"type": "warrant.cancel", "train": "902", "warrant": "2"},
        {"type": "position", "train": "902", **near},
    ]
    assert phone.evaluate(TALK, [address, events]) == ["forbidden", "ok", "forbidden", "forbidden", "forbidden"]

    relief = open_page(stack, stack.add_user())
    relief.goto(f"/areas/{area}/")
    relief.locator("#trains .row[data-id='901']").click()
    expect(relief.get_by_text("driver, cab connected")).to_be_visible()
    relief.goto(f"/areas/{area}/cab/")
    relief.select_option("#train", "901")
    expect(relief.locator("#taken")).to_contain_text("driver has been signed on")
    relief.get_by_role("button", name="Take over").click()
    expect(takeover).to_contain_text("dispatcher took over train 901")
    relief.on("dialog", lambda dialog: dialog.accept())
    relief.get_by_role("button", name="Sign off").click()
    expect(relief.locator("#signing")).to_be_visible()
    until(lambda state: "901" not in state["cabs"])
