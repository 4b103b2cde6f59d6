"""Every marked text has its Spanish, and a person gets the language that they ask for."""

import re
from collections import defaultdict

import pytest

from ops.language.catalogue import catalogues
from tests.support.messages import ROOT, lacking, marked, of_entry
from twin.alarms.kinds import KINDS

ENTRIES = [(name, entry) for name, file in catalogues("es").items() for entry in file]


def blanks(text):
    return set(re.findall(r"\{[^{}\s]*\}|%\(\w+\)\w|%[sd]|</?\w+", text))


def test_every_marked_text_has_spanish():
    assert lacking("es") == {}, "python -m tests.support.messages prints the entries to fill in"


def test_no_translation_outlives_its_text():
    used = marked()
    assert [
        (name, e.msgid) for name, e in ENTRIES if not name.startswith("sentences") and of_entry(e) not in used
    ] == []


def test_a_translation_has_the_blanks_of_its_english():
    differing = [
        (name, spanish)
        for name, entry in ENTRIES
        for english, spanish in zip(
            (entry.msgid, entry.msgid_plural), entry.msgstr_plural.values() or [entry.msgstr], strict=False
        )
        if blanks(english) != blanks(spanish)
    ]
    assert differing == []


def test_a_text_has_one_translation():
    """One file would silently win. A word with two meanings needs a context."""
    found = defaultdict(dict)
    for name, entry in ENTRIES:
        if not name.startswith("sentences"):
            found[entry.msgid_with_context][entry.msgstr or tuple(entry.msgstr_plural.values())] = name
    assert {text: ways for text, ways in found.items() if len(ways) > 1} == {}


def test_every_kind_of_alarm_has_a_title():
    card = (ROOT / "frontend/static/frontend/js/features/alarms/card.js").read_text()
    assert set(KINDS) <= set(re.findall(r"(\w+): t\(", card))


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("accepted", "language", "word"),
    [("es-MX,en;q=0.5", "es", "Idioma"), ("en-US,es;q=0.5", "en-gb", "Language"), ("fr", "en-gb", "Language")],
)
def test_the_browser_chooses_at_first(client, accepted, language, word):
    page = client.get("/login/", headers={"Accept-Language": accepted}).text
    assert f'<html lang="{language}"' in page and f">{word}<" in page
    assert ("/language/es.js" in page) == (language == "es")


@pytest.mark.django_db
def test_the_switch_beats_the_browser_and_leads_back(client):
    assert client.post("/language/?next=/admin/login/", {"language": "es"}).url == "/admin/login/"
    assert ">Idioma<" in client.get("/admin/login/", headers={"Accept-Language": "en"}, follow=True).text


def test_the_catalogue_is_fetched_once(client):
    script = client.get("/language/es.js")
    assert '"Language": "Idioma"' in script.text
    assert client.get("/language/es.js", headers={"If-None-Match": script["ETag"]}).status_code == 304
    assert client.get("/language/xx.js").status_code == 404
