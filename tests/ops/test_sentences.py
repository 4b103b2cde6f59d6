"""What the twin and the server say has its Spanish: as it is said now, and as 0.1.0 stored it."""

import random
import re
from collections import Counter

import pytest
from django.utils import translation

from ops.language.sentences import sentence
from ops.language.stored import patterns, recognised
from tests.support.sentences import heard
from twin.kernel.texts import Sentence

# Words that are English and not Spanish, outside the names of fields.
ENGLISH = re.compile(
    r"\b(the|is|are|it|its|of|and|or|not|in|at|to|by|for|with|has no|was|train|block|warrant|switch|alarm|refused)\b",
    re.I,
)


@pytest.fixture(autouse=True)
def in_spanish():
    with translation.override("es"):
        yield


def test_all_that_a_running_twin_says_has_its_template():
    assert [text for text in heard() if not isinstance(text, Sentence)] == [], "Use `say`: see docs/languages.md"


def test_no_english_is_left_in_what_a_running_twin_says():
    texts = heard()
    assert len(texts) > 300
    left = {
        text: sentence(text)
        for text in texts
        if ENGLISH.search(re.sub(r"Plantilla \w+|`.*?`|\{.*?\}", "", sentence(text)))
    }
    assert not left, "\n".join(left.values())


def test_no_pattern_hides_another():
    shapes = Counter(re.sub(r"\{[*#]?\w+\}", "{}", entry.english).removesuffix(".") for entry in patterns())
    assert [shape for shape, count in shapes.items() if count > 1] == []


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        ("Block B is held by warrant 7 of train 901.", "El cantón B está retenido por el bloqueo 7 del tren 901."),
        ("Block B has a report that is 1.5 s newer.", "El cantón B tiene un reporte 1,5 s más reciente."),
        ("Train 1.5 is on block normal and reverse.", "El tren 1.5 está en el cantón normal and reverse."),
        ("Not known to anyone. Choose one.", "Not known to anyone. Elija uno."),
        ("Train 901 has exploded, and so on.", "Train 901 has exploded, and so on."),
        ("Switch failed: Switch P4 reports that it has failed.", "Aguja averiada: La aguja P4 reporta una avería."),
        ("Position stale: 901", "Posición caducada: 901"),
        ("Warrant in force: 7, 901", "Bloqueo en vigor: 7, 901"),
        (
            "Train 9 is moving away from St. Pölten (Hbf), the start of service 5. Choose one.",
            "El tren 9 se aleja de St. Pölten (Hbf), origen del servicio 5. Elija uno.",
        ),
        (
            "There is a deadlock: trains 1 (at Alda, where it does not fit, for Bera) and 2 (at km 3+200, for Alda) "
            "cannot both get there while train 3 stays at Coca and possession 4 closes A and B.",
            "Hay un interbloqueo: los trenes 1 (en Alda, donde no cabe, hacia Bera) y 2 (en el PK 3+200, hacia Alda) "
            "no pueden llegar los dos mientras el tren 3 siga en Coca y el corte de vía 4 cierre A y B.",
        ),
        (
            "Relieves ana. Accepts: emergency mode; warrant 1 for 901 to B1U (in force); the note from ana.",
            "Releva a ana. Acepta: modo de emergencia; bloqueo 1 de 901 hasta B1U (en vigor); la nota de ana.",
        ),
    ],
)
def test_translation(english, spanish):
    assert sentence(recognised(english)) == spanish
    with translation.override("en-gb"):
        assert sentence(recognised(english)) == english


def test_a_pattern_is_no_translation_of_a_marked_text():
    assert (sentence(recognised("No.")), translation.gettext("No.")) == ("No.", "N.º")


def test_any_text_comes_back_with_its_figures():
    rng = random.Random(1)
    pieces = [*(entry.english for entry in patterns()), *["(", ")", ".", ": ", "\n", "; ", " and ", "\\1", ""] * 50]
    for _ in range(300):
        text = re.sub(r"\{.*?\}", lambda _: str(rng.randrange(100)), " ".join(rng.choices(pieces, k=4)))
        assert sorted(re.findall(r"\d", sentence(recognised(text)))) == sorted(re.findall(r"\d", text)), text
