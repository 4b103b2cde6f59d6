"""Every marked text has its translation, and a person gets the language that they ask for."""

import re
import shutil

import pytest

from ops.language import locales
from ops.language.extraction import ROOT, marked, update
from twin.installed import ALARM_KINDS as KINDS


@pytest.mark.parametrize("locale", [path.name for path in locales.BUILT_IN.iterdir()])
def test_a_catalogue_has_every_text_with_its_blanks_and_no_other(locale, tmp_path):
    shutil.copytree(locales.BUILT_IN / locale, tmp_path / locale)
    assert update(locales.path_of(tmp_path, locale), marked()) == [], "Run: blockpost catalogue es --source"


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
