"""The real 0.1.0 works a shift, is killed, and is replaced by a release with other rules."""

import json
import shutil
import sqlite3
import time
from contextlib import closing, suppress
from typing import NamedTuple
from urllib.error import HTTPError

import pytest

from tests.api.wiring import in_database
from tests.deploy.decided import essence
from tests.deploy.full_day import network, spot
from tests.support.desk import Desk
from tests.support.releases import changed_release, first_release
from tests.support.stack import PASSWORD, Stack, wait_for

pytestmark = pytest.mark.long

LOGIN = ("ana", PASSWORD)
UNKNOWN_TRACK = "if unknown and not accept_unknown:"
CLEAR_FOR_WORK = "Obstacles(railway, None).need_clear(blocks, on_sight=False)"
STRICTER = [(UNKNOWN_TRACK, "if unknown:"), (CLEAR_FOR_WORK, "Obstacles(railway, None).need_clear(['shed-0'], False)")]
LOOSER = [(UNKNOWN_TRACK, "if False:"), (CLEAR_FOR_WORK, "pass")]


class Shift(NamedTuple):
    stack: Stack
    token: str
    states: list[dict]  # after each command
    head: str


def proposal(warrant, train, to, **fields):
    return {"type": "warrant.propose", "warrant": warrant, "train": train, "to": to, **fields}


def work(stack, token):
    desk, states = Desk(stack, "line", LOGIN), []

    def order(kind=None, refused=None, **fields):
        outcome = desk.command({"type": kind, **fields})
        assert outcome.get("reason") == refused and "pending" not in outcome, (kind, fields, outcome)
        states.append(stack.state("line", token))

    order("shift.take", seen=desk.ask({"type": "shift.handover"})["seen"])
    for train, place in {
        "901": spot("a1", 350),
        "902": spot("b2", 150, "down"),
        "head": spot("shed", 300),
        "u1": spot("auto", 250),
        "sent": spot("sent", 200),
    }.items():
        order("place", train=train, **place)
    order("couple", train="head", vehicles=["tail"])
    reserve = {"type": "reserve", "block": "auto-1", "entry": "auto@500", "exit": "auto@1000", "version": 0}
    numbered = {"at": time.time(), "boot": "a"}
    stack.send("line", token, [reserve | numbered | {"seq": n, "train": f"u{n}"} for n in (1, 2)])
    order("mode", mode="emergency", note="CTC down")
    order(**proposal("blind", "902", "B2D"), refused="unknown_blocks")
    order(**proposal("1", "901", "B1U", accept_unknown=True))
    order(**proposal("facing", "902", "A2D", accept_unknown=True), refused="conflict")
    order("warrant.send", warrant="1", voice=True)
    order("warrant.read_back", warrant="1", train="901", to="B1U")
    order("place", train="901", **spot("m", 2500))
    order(**proposal("2", "sent", "sent-S"))
    order("warrant.send", warrant="2")
    order("possession.take", possession="1", blocks=["works-1", "works-2"], note="New rails")
    order("possession.take", possession="under", blocks=["shed-0"], refused="occupied")
    order("notice.send", notice="1", template="stop", trains=["902", "sent"])
    order("notice.dictated", notice="1", train="902")
    order("notice.send", notice="2", template="resume", trains=["sent"])
    return states


@pytest.fixture(scope="module")
def shift(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shift")
    old = Stack(folder, first_release(folder / "0.1.0"))
    (folder / "line.json").write_text(json.dumps(network("line")))
    old.run("import", "line.json")
    old.run("user", "add", LOGIN[0], input=PASSWORD)
    token = old.run("gateway", "add", "field", "--area", "line").stdout.split()[-1]
    try:
        states = work(old.start(), token)
        old.kill()
    finally:
        old.stop()

    last = essence(states[-1])
    assert states[-1]["warrants"]["1"]["blocks"] == ["M2", "BW", "B1"]  # it has given track back
    assert [each["train"] for each in states[-1]["blocks"]["auto-1"]["reservations"]] == ["u1"]
    assert (set(last["warrants"]), set(last["possessions"]), set(last["stopped"])) == ({"1", "2"}, {"1"}, {"902"})
    # On a copy, so that the upgrade finds the log as the kill left it.
    look = Stack(folder, folder / "0.1.0", BLOCKPOST_DATA=str(copy_of(old, folder / "look")))
    with closing(sqlite3.connect(folder / "look/blockpost.sqlite3")) as database:
        assert not any(b'"possessions"' in data for [data] in database.execute("SELECT data FROM journal_snapshot"))
    return Shift(old, token, states, look.run("register", "verify").stdout.split()[-1])


def copy_of(stack, target):
    return shutil.copytree(stack.data, target, ignore=shutil.ignore_patterns("run"))


def played_back(stack, desk, at):
    def ask():
        with suppress(HTTPError):  # 503 until it has been worked out
            return json.loads(desk.read(f"{stack.url}/api/v1/areas/line/playback/state?at={at!r}"))["state"]

    return wait_for(ask, "playback")


@pytest.mark.parametrize(
    ("rules", "contested", "allowed"),
    [(STRICTER, {"warrant 1", "possession 1"}, False), (LOOSER, set(), True)],
    ids=["stricter", "looser"],
)
def test_what_0_1_0_decided_stands_under_other_rules(shift, tmp_path, rules, contested, allowed):
    new = Stack(tmp_path, changed_release(tmp_path / "next", *rules))
    copy_of(shift.stack, new.data)

    def alarms(state):
        return {alarm["subject"] for alarm in state["alarms"] if alarm["kind"] == "rules_changed"}

    try:
        for _ in ("after the upgrade", "after another power cut"):
            state = new.start().state("line", shift.token, until=lambda state: alarms(state) >= contested)
            assert essence(state) == essence(shift.states[-1])
            desk = Desk(new, "line", LOGIN)
            for then in shift.states:
                assert essence(played_back(new, desk, then["at"])) == essence(then)
            assert alarms(new.state("line", shift.token)) == contested
            new.kill()

        desk = Desk(new.start(), "line", LOGIN)
        assert desk.command({"type": "notice.send", "notice": "3", "template": "resume", "trains": ["902"]})["ok"]
        # The new rules do decide what is asked from now on, and the dispatcher decides about the rest.
        assert desk.command(proposal("3", "902", "B2D", accept_unknown=not allowed))["ok"] == allowed
        for subject in contested:
            assert desk.command({"type": "alarm.acknowledge", "kind": "rules_changed", "subject": subject})["ok"]
        assert desk.command({"type": "possession.give_up", "possession": "1"})["ok"]
        state = new.state("line", shift.token)
        assert (alarms(state), state["possessions"], state["warrants"]["1"]["state"]) == (set(), {}, "in_force")
        assert "Traceback" not in new.log()
    finally:
        new.stop()
    new.run("register", "verify", "--head", shift.head)
    new.run("backup", "after.zip")

    refused = Stack(tmp_path, shift.stack.folder / "0.1.0").run("serve", "--port", 0, check=False)
    assert refused.returncode == 1 and "This data belongs to Blockpost 0.2.0 or later" in refused.stderr


def test_a_0_1_0_that_is_left_running_over_the_upgrade_writes_nothing_more(shift, tmp_path):
    old, new = Stack(tmp_path, shift.stack.folder / "0.1.0"), Stack(tmp_path)
    copy_of(shift.stack, old.data)
    command = """
from ops.journal import entries, lease
from ops.track.models import Area
area = Area.objects.get().pk
entries.append(area, [{"type": "possession.give_up", "possession": "1", "by": "ana"}])
result = lease.ring(area)
"""

    def dump():
        with closing(sqlite3.connect(old.data / "blockpost.sqlite3")) as database:
            return list(database.iterdump())

    try:
        old.start().state("line", shift.token)
        new.run("migrate")
        in_database(new, command)
        before = dump()
        heartbeat = {"type": "heartbeat", "at": time.time(), "boot": "b", "seq": 1}
        assert old.request("/api/v1/areas/line/events", shift.token, [heartbeat])[0] >= 500
        wait_for(lambda: "journal_cursor.epoch" in old.log() or "column: epoch" in old.log(), "the old worker to try")
        wait_for(lambda: old.request("/healthz")[0] == 503, "the old server to say that it is out of order")
        assert dump() == before
        old.kill()
        state = new.start().state("line", shift.token)
        assert essence(state) == essence(shift.states[-1]) | {"possessions": {}}
    finally:
        old.stop()
        new.stop()
