import json
import time

from api import limits
from tests.api.wiring import LINE, axles, lone_train, numbered
from tests.support.stack import wait_for


def test_bad_events_are_named_and_harm_neither_their_batch_nor_the_numbering(stack, line):
    area, token = line
    events = numbered(
        [
            axles("A", 0, gateway="other", by="chief", received=4e9),
            axles("C", 0),
            {"type": "teleport", "at": time.time()},
            axles("Z", 1),
            axles("B", float("nan")),
            axles("B\0", 1),
            axles("\ud800", 1),
            axles("B", 10**30),
            {"type": "block.clear", "at": time.time(), "block": "B"},
            {"type": "tick", "at": time.time()},
            {"type": "axles", "block": "A", "count": 7},
            axles("C", 0, at=time.time() + 3600),
            axles("B", 4),
        ]
    )
    answer = stack.send(area, token, [*events, 7, None])
    assert answer["acked"] == 13
    assert [(item["index"], item["seq"], item["reason"]) for item in answer["rejected"]] == [
        (2, 3, "invalid"),
        (3, 4, "not_found"),
        *((index, index + 1, "invalid") for index in range(4, 8)),
        (8, 9, "forbidden"),
        (9, 10, "invalid"),
        (10, 11, "invalid"),
        (11, 12, "clock"),
        (13, None, "invalid"),
        (14, None, "invalid"),
    ]
    assert "block Z" in answer["rejected"][1]["detail"]
    for _ in range(2):  # the second time as a repeat
        state = stack.state(area, token)
        assert [state["blocks"][name]["state"] for name in "ABC"] == ["vacant", "occupied", "unknown"]
        assert list(state["gateways"]) == ["field"]
        assert state["at"] <= time.time()
        assert stack.send(area, token, [*events, 7, None])["acked"] == 13


def test_a_repeat_is_applied_once_and_an_unnumbered_event_every_time(stack, line):
    area, token = line
    passed = {"type": "axles_passed", "at": time.time() + 0.1, "from": "A", "to": "B", "count": 2}
    events = numbered([axles("A", 8), axles("B", 0), passed])
    for _ in range(3):
        assert stack.send(area, token, events) == {"acked": 3, "rejected": []}
    assert stack.state(area, token)["blocks"]["B"]["axles"] == 2
    assert stack.send(area, token, [passed, passed]) == {"acked": None, "rejected": []}
    assert stack.state(area, token)["blocks"]["B"]["axles"] == 6


def test_a_token_opens_only_its_own_area_and_no_commands(stack, line, shared_line):
    area, token = line
    for path, body in (("events", []), ("state", None), ("network", None), ("messages", None)):
        url = f"/api/v1/areas/{area}/{path}"
        assert stack.request(url, token, body)[0] in (200, 202)
        assert stack.request(url, shared_line[1], body)[0] == 403
        assert stack.request(url, token + "x", body)[0] == 401
        assert stack.request(url, None, body)[0] == 401
    command = {"type": "block.clear", "block": "A"}
    assert stack.request(f"/api/v1/areas/{area}/commands", token, command)[0] in (401, 403)

    stack.send(area, token, lone_train())
    mail = f"/api/v1/areas/{area}/messages"
    (message,) = wait_for(lambda: stack.request(mail, token)[1]["messages"])
    assert (message["type"], message["to"]) == ("discriminated", "901")
    stack.request(f"/api/v1/areas/{shared_line[0]}/messages/confirm", shared_line[1], {"ids": [message["id"]]})
    wait_for(lambda: stack.request(mail, token)[1]["messages"] == [message])
    assert stack.request(f"{mail}/confirm", token, {"ids": [message["id"]]})[0] == 200
    assert stack.request(mail, token)[1] == {"messages": []}


def test_a_body_that_cannot_be_taken_gets_a_reason(stack, shared_line):
    area, token = shared_line
    url = f"/api/v1/areas/{area}/events"
    status, answer = stack.request(url, token, axles("A", 0))
    assert (status, answer["reason"]) == (400, "invalid")
    for size in (limits.BATCH_BYTES, 2 * limits.BATCH_BYTES):
        status, answer = stack.request(url, token, ["x" * size])
        assert (status, answer["reason"]) == (413, "too_large")


def test_a_dispatchers_command_is_answered_with_its_outcome(stack, line, page):
    area, token = line
    url = f"/api/v1/areas/{area}/commands"
    csrf = {"X-CSRFToken": next(c["value"] for c in page.context.cookies() if c["name"].startswith("csrf"))}

    def command(**event):
        return page.request.post(url, data=json.dumps(event), headers=csrf).json()

    assert page.request.post(url, data=json.dumps({"type": "block.clear", "block": "A"})).status == 403
    stack.send(area, token, [axles("A", 0), axles("B", 4), axles("C", 0)])
    assert command(type="block.clear", block="B")["reason"] == "occupied"
    assert command(type="block.clear", block="Z")["reason"] == "not_found"
    assert command(type="axles", block="B", count=0)["reason"] == "forbidden"

    report = {**lone_train()[-1], "train": "902"}
    assert stack.send(area, token, [report])["rejected"][0]["reason"] == "not_found"
    assert command(type="vehicle.register", vehicle={**LINE["vehicles"][0], "id": "902"})["ok"]
    assert stack.send(area, token, [report])["rejected"] == []
    assert "902" in page.request.get(f"/api/v1/areas/{area}/state").json()["trains"]


def test_the_docs_page_shows_the_events_without_any_other_host(stack, open_page):
    spec = stack.request("/api/v1/openapi.json")[1]
    schemas = spec["components"]["schemas"]
    assert {"$ref": "#/components/schemas/Axles"} in schemas["FieldEvent"]["oneOf"]
    assert {"$ref": "#/components/schemas/ClearBlock"} not in schemas["FieldEvent"]["oneOf"]
    assert schemas["Axles"]["required"] == ["type", "at", "block"]
    page = open_page(stack)
    page.goto("/api/v1/docs")
    page.get_by_text("Send Events").click()
    page.get_by_text("On disk", exact=True).wait_for()
