"""A sentence keeps its template wherever the twin and the register store it, and 0.1.0's English finds its own."""

import json

import pytest
from django.utils import translation

from ops.language import stored
from ops.language.sentences import sentence
from ops.register.chain import _columns
from ops.register.models import Entry
from tests.support.desk import FACING, LOOPS, proposal
from twin.core import Twin
from twin.kernel.texts import say, spread, to_json
from twin.track.file import load_network

ENGLISH, SPANISH = "Switch P4 reports that it has failed.", "La aguja P4 reporta una avería."
FAILED = say("Switch {switch} reports that it has failed.", switch="P4")


@pytest.fixture(autouse=True)
def in_spanish():
    with translation.override("es"):
        yield


def alarm_of(twin):
    [alarm] = twin.state()["alarms"]
    return {key: sentence(said) for key, said in alarm["screen"].items()}


def test_bare_english_is_not_matched_where_it_is_shown():
    assert sentence(ENGLISH) == ENGLISH


def test_an_alarm_in_a_snapshot_of_the_first_release_reads_in_spanish_and_goes_on_doing_so():
    alarm = {"kind": "switch_failed", "subject": "P4", "detail": ENGLISH, "since": 1}
    old = json.dumps({"format": 1, "memory": {"alarms": {"switch_failed P4": alarm}}}).encode()
    twin = Twin.restore(load_network(LOOPS), old, stored.revive)
    assert alarm_of(twin)["detail"] == alarm_of(Twin.restore(twin.network, twin.snapshot()))["detail"] == SPANISH


@pytest.mark.parametrize(("screen", "why"), [({}, SPANISH), ({"screen": {"detail": {"values": 1}}}, ENGLISH)])
def test_an_objection_is_whole_spanish_unless_its_template_is_spoilt(screen, why):
    twin = Twin(load_network(LOOPS))
    for command in (*FACING, proposal("w1")):
        twin.apply({**command, "at": 1, "by": "ana"})
    contest = spread({"type": "decision.contest", "at": 1, "kind": "warrant", "name": "w1", "detail": FAILED})
    assert twin.apply(contest | screen).ok
    shown = alarm_of(Twin.restore(twin.network, twin.snapshot()))
    assert sentence(Entry(subject="warrant w1", facts='{"alarm": "rules_changed"}').about) == "bloqueo w1"
    assert shown["detail"].endswith(f"lo habrían rechazado: bloqueo w1. {why}")


def test_the_register_believes_a_template_only_if_it_reads_as_the_hashed_text():
    record = {"kind": "alarm", "at": 1, "step": "acknowledged", "subject": "P4", "alarm": "switch_failed"}
    columns = _columns(spread(record | {"detail": FAILED}))
    assert (columns["text"], columns["facts"]) == (ENGLISH, '{"alarm": "switch_failed"}')
    assert Entry(**columns).told == Entry(**columns | {"screen": None}).told == SPANISH
    for altered in ({"text": to_json(say("Switch {switch} has a newer report.", switch="P4"))}, [], {"text": 7}):
        assert Entry(**columns | {"screen": altered}).told == ENGLISH
