"""An operator's own catalogue, what the extraction refuses, and sentences in rows."""

import json

import pytest
from django.utils import translation

from ops.language import catalogue, locales
from ops.language.extraction import in_python
from ops.language.sentences import sentence
from ops.language.stored import recall, recognised
from ops.track.models import Change
from ops.track.store import save_draft
from tests.support import scenarios
from tests.support.sentences import heard
from tests.support.stack import Stack
from twin.kernel.texts import capital, from_json, listed, say, say_n, spread, to_json

ASK = """
import json
from django.test import Client
from django.utils import translation
from ops.language.sentences import sentence
from twin.kernel.texts import say_n
client = Client(headers={"host": "localhost", "accept-language": "qu"})
pages = [client.get(address).text for address in ("/login/", "/language/qu.js")]
with translation.override("qu"):
    trains = [sentence(say_n("train {names}", "trains {names}", n, names="9")) for n in (1, 2, 5)]
with translation.override("es"):
    print(json.dumps([*pages, trains, [translation.gettext(text) for text in ("Menu", "Language", "km {km}")]]))
"""


def test_an_operator_adds_a_language_that_django_lacks_and_corrects_one_that_comes_with_us(tmp_path):
    stack = Stack(tmp_path)
    stack.add_user()
    assert "qu: lacks 'Language'" in stack.run("catalogue", "qu").stdout
    assert "not a language's code" in stack.run("catalogue", "../qu", check=False).stderr
    path = locales.path_of(stack.data / "locale", "qu")
    file = catalogue.read(path)
    file.metadata |= {"Language-Team": "Runa Simi", "Plural-Forms": "nplurals=3; plural=(n==1 ? 0 : n==2 ? 1 : 2);"}
    file.find("Language").msgstr = "Simi"
    file.find("train {names}").msgstr_plural = dict(enumerate(["I {names}", "II {names}", "many {names}"]))
    file.save(str(path))
    own = 'msgid "Menu"\nmsgstr "Opciones"\n\nmsgid "km {km}"\nmsgstr "PK {pk}"\n'
    for locale, text in (("es", own), ("fr", "This is no catalogue.")):
        (other := locales.path_of(stack.data / "locale", locale)).parent.mkdir(parents=True)
        other.write_text(text)

    done = stack.run("shell", "--no-imports", "-c", ASK)
    page, script, trains, spanish = json.loads(done.stdout)
    assert '<html lang="qu"' in page and ">Simi<" in page and ">Runa Simi<" in page and ">Español<" in page
    assert '"Language": "Simi"' in script and "n==2 ? 1 : 2" in script
    assert trains == ["I 9", "II 9", "many 9"]
    assert spanish == ["Opciones", "Idioma", "PK {km}"]
    assert "'km {km}' has other blanks" in done.stderr and "fr/LC_MESSAGES/django.po is not a catalogue" in done.stderr


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        ('say(f"Train {x}")', "written out"),
        ('say("Train {train}", tran=1)', "no value for train"),
        ('say("{x!r} or {x}", x=1)', "two names"),
    ],
)
def test_a_sentence_that_could_not_be_translated_is_found_in_the_source(call, fault):
    with pytest.raises(ValueError, match=fault):
        list(in_python(f"from twin.kernel.texts import say\n{call}"))


def test_values_are_kept_and_numbers_get_the_languages_mark():
    name = "the border {n} 1.5 <b>"
    with translation.override("es"):
        said = capital(say_n("train {names}", "trains {names}", 2, names=listed(["normal", name])))
        assert sentence(said) == sentence(to_json(said)) == f"Los trenes normal y {name}"
        assert sentence(say("{first} to {last:.2f}", first="1.5", last=2.5)) == "de 1.5 a 2,50"


def test_what_the_first_release_stored_comes_back_as_the_same_english():
    texts = list(map(str.__str__, heard()))
    assert [from_json(to_json(recognised(text))) for text in texts] == texts


@pytest.mark.django_db
def test_a_row_is_translated_by_its_template_and_an_old_one_by_its_words():
    save_draft(scenarios.network("line"), what=say("Imported {name}", name="a: Changed the area. b"))
    new = Change.objects.get()
    old = Change(what="Deleted buffer stop t:end", summary="Tracks changed: a, b and 3 more")
    assert new.what == "Imported a: Changed the area. b"
    with translation.override("es"):
        assert str(new) == "Importación de a: Changed the area. b"
        assert str(old) == "Baja de topera t:end"
        assert sentence(old.said("summary")) == "Vías modificadas: a, b y 3 más"
        for preview in (spread({"notes": [say("it is empty.")]}), {"notes": ["it is empty."]}):
            assert list(map(sentence, recall(preview, "notes"))) == ["está vacía."]
