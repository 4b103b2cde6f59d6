"""The register stores codes, and shows words."""

import json

import pytest
from django.utils.translation import override

from frontend.pages.register import facts_of
from ops.language.sentences import sentence
from ops.register.models import Entry
from ops.register.refusals import COMMANDS
from ops.register.words import plain
from twin.events import COMMAND_TYPES


def test_every_command_has_words():
    assert set(COMMANDS) == COMMAND_TYPES


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["Refused to accept a read-back", "", "Vehicle moved", "not on duty"]),
        ("es", ["Rechazo: colacionar un bloqueo", "", "Vehículo desplazado", "fuera de servicio"]),
    ],
)
def test_a_refusal_and_its_facts_are_shown_in_words(language, words):
    facts = json.dumps({"alarm": "vehicle_moved", "reason": "not_on_duty"})
    entry = Entry(step="refused warrant.read_back", subject="warrant.read_back", facts=facts)
    with override(language):
        assert [sentence(plain(entry.step)), entry.about, *(value for _, value in facts_of(entry))] == words
