"""Narrowed tokens: what they may send, and which messages they get."""

import json
import time

import pytest
from websockets.exceptions import InvalidStatus

from api.auth.credentials import CredentialError, add_gateway, authenticate
from api.auth.scopes import ANYTHING, KINDS, SENDERS, Scope
from api.intake.admission import FieldBatch, Known
from api.intake.decoding import decode_batch
from ops.journal.publishing import publish
from ops.track.store import save_draft
from tests.api.wiring import LINE, axles, lone_train, numbered, open_socket
from tests.support.stack import wait_for
from twin.events import COMMAND_TYPES, EVENTS, FIELD_TYPES
from twin.track.file import load_network
from twin.track.graph import Graph

TWO_TRAINS = LINE | {"vehicles": [LINE["vehicles"][0] | {"id": name} for name in ("901", "902")]}


def forbidden(scope, event):
    """Whether it is kept from the twin. Its number must reach the twin all the same."""
    graph = Graph(load_network(TWO_TRAINS))
    body = json.dumps([{"at": 1, "seq": 7, **event}]).encode()
    batch = FieldBatch(decode_batch(body), "g", Known(graph, graph.vehicles), scope)
    [journaled] = batch.events
    assert journaled["seq"] == 7
    return journaled["type"] == "rejected"


def test_every_field_event_has_a_kind_of_sender():
    assert set(SENDERS) == FIELD_TYPES - {"heartbeat"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_device_speaks_only_for_itself_even_where_ids_coincide(kind):
    scope = Scope(devices={kind: ["mine"]})
    for name, (sender, fields) in SENDERS.items():
        own = {"type": name, **dict.fromkeys(fields, "mine")}
        assert forbidden(scope, own) == (sender != kind), name
        assert not forbidden(ANYTHING, own), name
        for field in fields:
            assert all(forbidden(scope, own | {field: other}) for other in ("other", ["mine"], 1)), name
    assert not forbidden(scope, {"type": "heartbeat"})


def test_no_token_speaks_for_a_dispatcher_or_the_server():
    for name in set(EVENTS) - FIELD_TYPES | {"revision"}:
        assert forbidden(ANYTHING, {"type": name, "train": "901", "by": "ana"}), name
    assert {"mode", "warrant.send"} < COMMAND_TYPES - FIELD_TYPES
    for scope in (ANYTHING, Scope(devices={"train": ["901"]})):
        assert forbidden(scope, {"type": "switch.command", "switch": "W", "position": "normal"})


def test_types_narrow_a_token_with_or_without_devices():
    for scope in (Scope(["gnss"]), Scope(["gnss"], {"train": ["901"]})):
        assert not forbidden(scope, {"type": "gnss", "train": "901"})
        assert forbidden(scope, {"type": "warrant.read", "train": "901"})


def test_a_switch_gets_no_messages_of_the_train_with_its_id():
    switch, counters = Scope(devices={"switch": ["1"]}), Scope(["axles"])
    assert switch.may_receive({"type": "switch_move", "to": "1"})
    assert counters.may_receive({"type": "report_all", "to": "1"})
    for scope in (switch, counters):
        assert not scope.may_receive({"type": "warrant", "to": "1"})
        assert not scope.may_receive({"type": "sensor_on", "to": "1"})


@pytest.fixture
def area(db):
    area = save_draft(load_network(TWO_TRAINS))
    publish(area, "test")
    area.refresh_from_db()
    return area


@pytest.mark.parametrize(
    ("allowed", "cause"),
    [
        ({"types": ["mode"]}, "not a field event"),
        ({"devices": {"train": ["910"]}}, "has no train '910'"),
        ({"types": ["axles"], "devices": {"train": ["901"]}}, "comes from a block"),
        ({"types": ["axles"], "read_only": True}, "sends no events"),
    ],
)
def test_a_slip_is_named_and_leaves_the_old_token_valid(area, allowed, cause):
    old = add_gateway(area, "g")
    with pytest.raises(CredentialError, match=cause):
        add_gateway(area, "g", replace=True, **allowed)
    assert authenticate(f"Bearer {old}")


def test_the_admin_narrows_a_token(area, admin_client):
    form = {"area": area.pk, "name": "cab", "train": "901\r\n 902\r\n", "only": ["gnss"]}
    assert "has no block" in admin_client.post("/admin/api/gateway/add/", form | {"block": "Z"}).text
    assert "send gnss for trains 901, 902" in admin_client.post("/admin/api/gateway/add/", form).text
    assert admin_client.post(f"/admin/api/gateway/{area.gateways.get().pk}/change/", {}).status_code == 302
    assert area.gateways.get().may == "send gnss for trains 901, 902"


def test_a_train_can_neither_speak_for_another_nor_take_its_messages(stack):
    area = stack.add_area(TWO_TRAINS)
    counters = stack.add_gateway(area, "counters", "--type", "axles")
    own = stack.add_gateway(area, "cab", "--train", "901")
    other = stack.add_gateway(area, "901", "--train", "902")  # even its name is the other train's
    display = stack.add_gateway(area, "display", "--read-only")
    messages = f"/api/v1/areas/{area}/messages"
    stack.state(area, display)
    *counts, position = lone_train()
    assert stack.send(area, counters, numbered(counts))["rejected"] == []
    assert stack.send(area, own, numbered([position]))["rejected"] == []
    [message] = wait_for(lambda: stack.request(messages, own)[1]["messages"])

    lies = [position | {"at": time.time(), "front": {"track": "t", "offset": 900}}, axles("B", 0)]
    answer = stack.send(area, other, numbered([*lies, {"type": "mode", "at": time.time(), "mode": "emergency"}]))
    assert answer["acked"] == 3 and [each["reason"] for each in answer["rejected"]] == ["forbidden"] * 3
    assert answer["rejected"][0]["detail"] == "This token may not speak for train 901."
    assert stack.request(f"/api/v1/osmand/{other}?id=901&lat=60&lon=10")[1]["rejected"][0]["reason"] == "forbidden"
    stack.request(f"{messages}/confirm", other, {"ids": [message["id"]]})
    state = stack.state(area, display)
    assert state["trains"]["901"]["front"]["offset"] == 800
    assert (state["blocks"]["B"]["axles"], state["mode"]) == (4, "normal")
    assert stack.request(messages, other)[1]["messages"] == []
    assert message in wait_for(lambda: stack.request(messages, own)[1]["messages"])

    assert stack.request(f"/api/v1/areas/{area}/events", display, [])[0] == 403
    assert stack.request(f"/api/v1/osmand/{display}?id=901&lat=60&lon=10")[0] == 403
    assert stack.request(messages, display)[0] == 403
    with pytest.raises(InvalidStatus):
        open_socket(stack, "/ws/v1/gateway/", display)
