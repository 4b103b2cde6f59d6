"""Damaged events, from the bytes on the wire through the journal's form to the twin and its screens."""

import json
import random

import msgspec
import pytest

from api.auth.scopes import ANYTHING, Scope
from api.intake.admission import FieldBatch, Known, admit_command
from api.intake.decoding import decode_batch, decode_event
from api.refusals import Refused
from tests.security.spoiling import spoil_bytes, spoil_value
from tests.support import scenarios
from tests.support.careless import careless_events
from twin.core import Twin
from twin.events import FIELD_TYPES
from twin.feed import Feed
from twin.kernel.outcome import Refusal
from twin.kernel.texts import english


def through_the_intake(rng, twin, event):
    """What the journal would hold. The only exceptions are refusals."""
    sent = spoil_value(rng, event) if rng.random() < 0.6 else event
    is_report = event["type"] in FIELD_TYPES
    body = json.dumps([sent] if is_report else sent).encode()
    body = spoil_bytes(rng, body) if rng.random() < 0.1 else body
    try:
        if not is_report:
            return [admit_command(decode_event(body), "ana")]
        scope = ANYTHING if rng.random() < 0.9 else Scope(devices={"train": ["901"], "block": twin.graph.blocks})
        known = Known(twin.graph, twin.railway.vehicles)
        batch = FieldBatch(decode_batch(body), event.get("gateway", "field"), known, scope)
    except (Refused, Refusal) as refusal:
        msgspec.json.encode(refusal.detail, enc_hook=english)
        return []
    msgspec.json.encode(batch.acknowledgement(event["at"]))
    return batch.events


def run(seed, count):
    rng = random.Random(seed)
    twin = Twin(scenarios.network(("line", "junction", "loops")[seed % 3]))
    feed, taken = Feed(twin), 0
    for event in careless_events(rng, twin, count):
        now = event.get("received", event["at"])
        for admitted in through_the_intake(rng, twin, event):
            stored = msgspec.json.decode(msgspec.json.encode({"at": now, **admitted, "received": now}))
            outcome = twin.apply(stored)
            taken += outcome.ok
            feed.delta()
            json.dumps([outcome.to_json(), outcome.records, twin.state()], allow_nan=False, ensure_ascii=False).encode()
    assert taken > count / 10
    assert Twin.restore(twin.network, twin.snapshot()).state() == twin.state()


@pytest.mark.parametrize("seed", range(3))
def test_damaged_events_are_refused_or_applied(seed):
    run(seed, 500)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3, 23))
def test_many_more(seed):
    run(seed, 2000)
