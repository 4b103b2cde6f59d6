"""What is read out comes from the catalogue, and reaches the twin through the journal."""

import json

from django.utils import translation

from ops.language import radio
from ops.wording.models import Wording
from tests.support import pseudo
from tests.support.desk import FACING, LOOPS, proposal
from tests.support.pseudo import disguised
from tests.support.stack import Stack
from twin.core import Twin
from twin.features.radio_block.wording import BUILT_IN, TERMS
from twin.simulator.people import driver_words
from twin.track.file import load_network

SAVE = """
import json
from ops.language import radio
from ops.wording.forms import WordingForm
from ops.wording.models import Wording
wording = Wording(area_id=1, language="pt-br", by="chief")
shown = WordingForm(None, wording)
given = {field.html_name: field.value() for part in (shown, *shown.rows) for field in part}
form = WordingForm(given, wording)
print(json.dumps([form.is_valid(), len(form.own_templates()), wording.event(), radio.phrases()["pt-br"]]))
"""


def test_the_catalogues_english_and_spanish_are_the_twins_own_so_the_journal_needs_neither():
    assert (*radio.templates("en"), *radio.templates("es")) == BUILT_IN
    for language in TERMS:
        event = Wording(language=language, by="chief").event()
        assert event == {"type": "templates.set", "language": language, "templates": [], "by": "chief"}


def test_a_simulated_driver_speaks_the_areas_language_whatever_the_pages():
    graph = Twin(load_network(LOOPS)).graph
    said = driver_words.read_back(graph, "7", "901", "B1U").text
    assert radio.spoken(said, "es") == "Bloqueo 7. El tren 901 puede circular hasta B1U, sin rebasar."
    with translation.override("es"):
        assert radio.spoken(said, "en") == radio.spoken(said, "fr") == said


def test_one_catalogue_gives_warrants_in_a_third_language_to_a_twin_that_has_no_catalogue(tmp_path):
    stack = Stack(tmp_path)
    stack.add_user()
    stack.run("catalogue", "pt-br")
    pseudo.translate(stack.data, "pt_BR")
    valid, own, event, phrases = json.loads(stack.run("shell", "--no-imports", "-c", SAVE).stdout)
    assert (valid, own) == (True, 0)
    assert phrases == {name: disguised(text) for name, text in radio.PHRASES.items()}

    twin = Twin(load_network(LOOPS))
    assert twin.apply({**event, "at": 1}).ok
    twin = Twin.restore(twin.network, twin.snapshot())
    for command in (*FACING, proposal("w1")):
        assert twin.apply({**command, "at": 2, "by": "ana"}).ok
    text = twin.state()["warrants"]["w1"]["text"]
    assert text.startswith(f"{disguised('Warrant')} w1. {disguised('Train')} 901 {disguised('may proceed')}")
    assert f" {disguised('km')} " in text
