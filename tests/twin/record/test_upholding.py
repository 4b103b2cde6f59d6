"""Whatever was decided comes out of a replay the same, under the same rules and under any others."""

import random
from functools import cache
from typing import NamedTuple

import msgspec
import pytest

from tests.support import changed_rules, scenarios
from tests.support.careless import careless_events
from tests.support.careless_dispatcher import Shift
from twin.core import Twin
from twin.events import ASKING_TYPES
from twin.installed import DECIDED, DECIDED_TABLES
from twin.record import from_register
from twin.record.ledger import Ledger, Page

SEEDS = [(0, 1, 2, 4, 5, 16, 19, 43), pytest.param(range(60), marks=pytest.mark.long)]


class Past(NamedTuple):
    event: dict
    refused: str | None
    records: list
    page: Page | None
    decided: dict
    promised: dict


def decided(twin):
    memory = twin.railway.memory
    return msgspec.json.decode(msgspec.json.encode({name: getattr(memory, name) for name in DECIDED | DECIDED_TABLES}))


def promised(twin):
    """As people were told it."""
    state = twin.state()
    return {
        "mode": state["mode"],
        "warrants": {name: (it["state"], it["to"], it["text"]) for name, it in state["warrants"].items()},
        "possessions": state["possessions"],
        "notices": state["notices"],
        "stopped": state["stopped"],
        "on duty": state["on_duty"],
        "coupled": dict(twin.railway.memory.coupled),
        "reservations": {name: (it["version"], it["reservations"]) for name, it in state["blocks"].items()},
        "track": {name: set(it["blocks"]) for name, it in state["warrants"].items()},
    }


@cache
def history(seed):
    """Odd seeds are a dispatcher with real trains under warrants; even ones are every kind of event at random."""
    network = scenarios.network("loops" if seed % 2 else ("line", "junction", "loops")[seed % 3], {"link_timeout": 20})
    twin, past = Twin(network), []
    ledger = Ledger(twin)
    events = careless_events(random.Random(seed), twin, 700)
    if seed % 2:
        events, apply = [], Twin.apply
        with pytest.MonkeyPatch.context() as listening:
            listening.setattr(Twin, "apply", lambda self, event: events.append(event) or apply(self, event))
            Shift(network, seed).run(300)
    for event in events:
        outcome = twin.apply(event)
        refused = outcome.reason if event["type"] in ASKING_TYPES else None
        page = ledger.write({} if refused is None else {0: refused})
        page = page and msgspec.json.decode(msgspec.json.encode(page), type=Page)
        past.append(Past(event, refused, outcome.records, page, decided(twin), promised(twin)))
    return network, past, twin.snapshot()


def by_ledger(twin, ledger, past):
    twin.apply(past.event, past.refused)
    return ledger.uphold(past.page)


def by_register(twin, ledger, past):
    outcome = twin.apply(past.event, past.refused)
    granted = past.event["type"] in ASKING_TYPES and past.refused is None and not outcome.repeat
    return from_register.uphold(twin, ledger, past.event, granted, outcome, past.records)


@pytest.mark.parametrize("uphold", [by_ledger, by_register])
@pytest.mark.parametrize("seeds", SEEDS)
def test_under_the_same_rules_nothing_has_to_be_put_right(seeds, uphold):
    for network, pasts, snapshot in map(history, seeds):
        twin = Twin(network)
        ledger = Ledger(twin)
        for past in pasts:
            assert not uphold(twin, ledger, past), past.event
        assert twin.snapshot() == snapshot


@pytest.mark.parametrize("uphold", [by_ledger, by_register])
def test_track_that_was_given_back_is_not_taken_again(uphold, monkeypatch):
    network, pasts, _ = history(5)
    changed_rules.giving_nothing_back(monkeypatch)
    twin = Twin(network)
    ledger, corrections = Ledger(twin), 0
    for past in pasts:
        corrections += uphold(twin, ledger, past)
        if past.event["type"] == "position" and past.records:
            own = [name for name, it in twin.state()["warrants"].items() if it["train"] == past.event["train"]]
            assert all(promised(twin)["track"][name] == past.promised["track"][name] for name in own[-1:])
    assert corrections


@pytest.mark.parametrize("uphold", [by_ledger, by_register])
@pytest.mark.parametrize("change", [changed_rules.stricter, changed_rules.looser])
@pytest.mark.parametrize("seeds", SEEDS)
def test_under_other_rules_every_decision_stands(seeds, change, uphold, monkeypatch):
    histories, corrections = {seed: history(seed) for seed in seeds}, 0
    change(monkeypatch)
    for seed, (network, pasts, _) in histories.items():
        twin = Twin(network)
        ledger = Ledger(twin)
        for past in pasts:
            corrections += uphold(twin, ledger, past)
            now, then = promised(twin), dict(past.promised)
            track = now.pop("track")
            assert all(blocks <= track[name] for name, blocks in then.pop("track").items()), (seed, past.event)
            assert now == then, (seed, past.event)
            if uphold is by_ledger:
                assert decided(twin) == past.decided, (seed, past.event)
            if past.event["type"] == "place" and past.refused is None:
                assert twin.state()["trains"][past.event["train"]]["source"] == "manual"
    assert corrections > len(seeds)
