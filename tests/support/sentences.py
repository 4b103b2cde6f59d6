"""The sentences that a running twin says."""

import random
from collections.abc import Iterable
from functools import cache
from typing import Any

from ops.register.words import is_quoted, plain
from tests.support import scenarios
from tests.support.careless import careless_events
from twin.core import Twin
from twin.installed import ALARM_KINDS as KINDS
from twin.kernel.texts import gather

_SPOKEN = ("detail", "why")


@cache
def heard() -> list[str]:
    """All that a twin says to the scenarios and to careless people, and would say if asked about each train."""
    texts = [text for kind, about in KINDS.items() for text in (plain(kind), about.advice)]

    def listen(value: object) -> None:
        if isinstance(value, dict):
            texts.extend(value[key] for key in _SPOKEN if isinstance(value.get(key), str) and " " in value[key])
            texts.extend(value["why"] if isinstance(value.get("why"), list) else ())
        for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
            listen(each)

    def run(twin: Twin, events: Iterable[dict[str, Any]], asks_every: int) -> None:
        for number, event in enumerate(events):
            outcome = twin.apply(event)
            listen([outcome.to_json() | {"messages": []}, outcome.records])
            for record in (record for record in outcome.records if record["kind"] in ("register", "alarm")):
                step = record["step"] if record["kind"] == "register" else f"alarm {record['step']}"
                quoted = is_quoted(step) or record.get("text") == event.get("note")
                texts.extend([plain(step), "" if quoted else record.get("text")])
            if number % asks_every == 0:
                listen(gather([twin.state(), twin.ask({"type": "warrant.suggest"})]))

    for _, story in scenarios.all_scenarios():
        network = scenarios.network(story["network"], story.get("rules"), story.get("detection"))
        run(Twin(network), (event for _, event, _ in scenarios.expand(story["steps"], network)), 8)
    for seed, name in enumerate(("line", "junction", "loops", "loops")):
        twin = Twin(scenarios.network(name))
        run(twin, careless_events(random.Random(seed), twin, 600), 10)
    return sorted({(text, type(text)): text for text in texts if text}.values())
