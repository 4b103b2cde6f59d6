"""The promises that hold through every fault. Each checker reads one area's evidence, and yields what is wrong."""

import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass

from ops.journal.live import LIVE_WITHIN
from tests.faults.load import IN_HEAP

LIFE = ["proposed", "sent", "received", "read", "in_force", "cancelling", "cancelled"]


@dataclass
class Outage:
    """A time during which the area could not be live."""

    fault: str
    began: float  # by the site's clock
    looked: float  # monotonic, when it had lasted longer than a state counts as live
    shown: float  # the time of what the screen then held
    healthy: bool  # what /healthz then said


@dataclass
class Evidence:
    counted: int  # axles
    acknowledged: dict  # gateway: up to which number
    messages: list  # as the driver got them
    answers: dict  # to the dispatcher's commands
    frames: list  # as the screen got them
    seen: list  # the screen's state after each recovery, and at the end
    outages: list[Outage]
    replayed: dict  # see audit.py
    stored: dict


def acknowledged_events_are_applied_once(it):
    for gateway, last in it.acknowledged.items():
        times = Counter(it.replayed["applied"].get(gateway, ()))
        if wrong := {seq: times[seq] for seq in range(1, last + 1) if times[seq] != 1}:
            yield f"{len(wrong)} events of {gateway} were not applied once; (seq, times): {[*wrong.items()][:5]}."
    counts = [it.seen[-1]["blocks"][name]["axles"] for name in ("HEAP", "COUNTED")]
    if counts != [IN_HEAP - it.counted, it.counted]:
        yield f"{it.counted} axles passed, and the blocks count {counts}."


def commands_get_true_answers(it):
    for ref, answer in it.answers.items():
        outcomes = it.replayed["commands"].get(ref, [])
        if "status" in answer:
            if answer["status"] != 503 or len(outcomes) > 1:
                yield f"{ref} was answered with {answer['status']}, and applied {len(outcomes)} times."
        elif len(outcomes) != 1 or answer not in (outcomes[0], {"pending": True}):
            yield f"{ref} was answered with {answer}, and its outcomes are {outcomes}."


def all_equals_a_fresh_replay(it):
    for part in ("outcomes", "records", "positions", "tallied", "state"):
        if it.stored[part] != it.replayed[part]:
            yield f"Stored and replayed {part} differ: {_difference(it.stored[part], it.replayed[part])}"
    for seen in it.seen:
        then = [state for state in it.replayed["states"] if state["at"] == seen["at"]]
        if seen not in then:
            yield f"The screen at {seen['at']} differs from the replay: {_difference(seen, then[-1] if then else {})}"


def no_warrant_is_lost_or_given_twice(it):
    if fault := it.stored["register_fault"]:
        yield fault
    steps = defaultdict(list)
    for warrant, step in it.stored["register"]:
        if step.startswith("warrant "):
            steps[warrant].append(step.removeprefix("warrant "))
    for number, (warrant, taken) in enumerate(steps.items(), 1):
        if warrant != f"W{number}":
            yield f"Warrant {warrant} was given in the place of W{number}."
        if taken != (LIFE[: len(taken)] if number == len(steps) else LIFE):
            yield f"The register has warrant {warrant} as {taken}."
    handed = Counter(message["warrant"] for message in it.messages if message["type"] == "warrant")
    for warrant in steps.keys() | handed.keys():
        if not ("received" in steps[warrant]) <= handed[warrant] <= ("sent" in steps[warrant]):
            yield f"The driver was handed warrant {warrant} {handed[warrant]} times, after {steps[warrant]}."
    for seen in it.seen:
        for warrant, shown in seen["warrants"].items():
            if shown["state"] not in steps[warrant]:
                yield f"The screen showed warrant {warrant} as {shown['state']}, which the register lacks."


def screens_are_stale_meanwhile(it):
    """The dashboard says so once its state is 2.5 s old, so no newer time may reach it."""
    for outage in it.outages:
        if outage.healthy:
            yield f"/healthz answered 200 during: {outage.fault}."
        if outage.shown > outage.began:
            yield f"The screen's time ran on by {outage.shown - outage.began:.1f} s during: {outage.fault}."
        kind, at = next(((kind, at) for when, kind, _, at in it.frames if when > outage.looked), ("", 0))
        if kind == "snapshot" and at < outage.began - LIVE_WITHIN:
            yield f"An old state was sent as the present after: {outage.fault}."


def screens_miss_no_delta(it):
    for (_, _, before, _), (_, kind, seq, _) in itertools.pairwise(it.frames):
        if kind == "delta" and seq != before + 1:
            yield f"Delta {seq} followed {before}."


CHECKERS = [
    acknowledged_events_are_applied_once,
    commands_get_true_answers,
    all_equals_a_fresh_replay,
    no_warrant_is_lost_or_given_twice,
    screens_are_stale_meanwhile,
    screens_miss_no_delta,
]


def broken(evidence):
    """By the checker's name, the first things that it found."""
    return {check.__name__: found for check in CHECKERS if (found := list(check(evidence))[:5])}


def _difference(one, other):
    if isinstance(one, list) and isinstance(other, list):
        return _difference(dict(enumerate(one)), dict(enumerate(other)))
    if isinstance(one, dict) and isinstance(other, dict):
        key = next(key for key in one | other if one.get(key, ...) != other.get(key, ...))
        return f"{key}: {_difference(one.get(key), other.get(key))}"
    return f"{one!r:.200} and {other!r:.200}"
