"""Runs the scenarios in tests/twin/scenarios against a twin.

A scenario has `name`, `network`, optional `rules` and `detection` (block: kind), and `steps`. A step is an event; `at`
carries over from the step before, and `all: vacant` stands for a vacant report on every block (or on `blocks`).
A step must be accepted unless its `expect` says otherwise:
  refused: REASON         the outcome's reason
  says: TEXT              part of the outcome's detail
  message / no_message    fields of a message that this event sends / a type that it must not send
  alarm / no_alarm        a kind that is / is not active afterwards
  any other key           a dotted path in the state, with a value or with one of
                          {is|covers|avoids: [[track, from, to], ...]}, {near: x, within: d}, {set: [...]},
                          {count: n}, {has: text}, {lacks: text}
"""

import json
from pathlib import Path

import yaml

from twin.track.file import load_network
from twin.track.interval import covers, from_json, intersection

FOLDER = Path(__file__).parent.parent / "twin" / "scenarios"
EPOCH = 1_800_000_000
TIMES = ("at", "received", "entered_at", "watched_since")
SLACK = 0.011


def all_scenarios():
    return [(path.stem, one) for path in sorted(FOLDER.glob("*.yaml")) for one in yaml.safe_load(path.read_text())]


def network(name, rules=None, detection=None):
    raw = json.loads((FOLDER / "networks" / f"{name}.json").read_text())
    raw["rules"].update(rules or {})
    for block in raw["blocks"]:
        block["detection"] = (detection or {}).get(block["id"], block["detection"])
    return load_network(raw)


def dated(fields):
    return {k: v + EPOCH if k in TIMES and isinstance(v, int | float) else v for k, v in fields.items()}


def expand(steps, net):
    """Yield (step number, event, expectations)."""
    at = 0
    for number, step in enumerate(steps, 1):
        event = dict(step)
        expect = event.pop("expect", {})
        at = event.setdefault("at", at)
        if not event.pop("all", None):
            yield number, dated(event), expect
            continue
        chosen = event.pop("blocks", None)
        blocks = [b for b in net.blocks if b.detection != "none" and (chosen is None or b.id in chosen)]
        for block in blocks:
            counted = block.detection == "axle_counter"
            report = {"type": "axles", "count": 0} if counted else {"type": "occupancy", "occupied": False}
            yield number, dated({**report, **event, "block": block.id}), expect if block is blocks[-1] else {}


def matches(got, want):
    if isinstance(want, int | float) and not isinstance(want, bool):
        return isinstance(got, int | float) and abs(got - want) <= SLACK
    if not isinstance(want, dict) or got is None:
        return got == want
    if want.keys() & {"is", "covers", "avoids"}:
        spans = from_json(got)
        exact, inside, outside = ([tuple(s) for s in want.get(key, [])] for key in ("is", "covers", "avoids"))
        if "is" in want and not (covers(spans, exact, SLACK) and covers(exact, spans, SLACK)):
            return False
        return covers(spans, inside, SLACK) and all(b - a <= SLACK for _, a, b in intersection(spans, outside))
    if "near" in want:
        return abs(got - want["near"]) <= want["within"]
    if "set" in want:
        return set(got) == set(want["set"])
    if "count" in want:
        return len(got) == want["count"]
    if want.keys() & {"has", "lacks"}:
        return want.get("has", "") in str(got) and ("lacks" not in want or want["lacks"] not in str(got))
    return all(matches(got.get(key), value) for key, value in want.items())


def lookup(value, path):
    for part in path.split("."):
        if isinstance(value, list):
            value = value[int(part)] if int(part) < len(value) else None
        elif value is not None:
            value = value.get(part)
    return value


def shortfalls(outcome, state, expect):
    """Yield a sentence for each expectation that does not hold."""
    for key, want in {"refused": None, **expect}.items():
        if key == "refused":
            got, holds = (outcome.reason, outcome.detail), outcome.reason == want
        elif key == "says":
            got, holds = outcome.detail, want in (outcome.detail or "")
        elif key == "message":
            got, holds = outcome.messages, any(matches(m, dated(want)) for m in outcome.messages)
        elif key == "no_message":
            got, holds = outcome.messages, all(m["type"] != want for m in outcome.messages)
        elif key in ("alarm", "no_alarm"):
            got = [alarm["kind"] for alarm in state["alarms"] if alarm["active"]]
            holds = (want in got) == (key == "alarm")
        else:
            got = lookup(state, key)
            holds = matches(got, want)
        if not holds:
            yield f"{key}: wanted {want}, got {got}"
