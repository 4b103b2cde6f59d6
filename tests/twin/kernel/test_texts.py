"""A sentence reads as its f-string would, and keeps its template wherever it goes."""

import copy
import json
import pickle

import msgspec
import pytest

from twin.kernel import texts
from twin.kernel.texts import Sentence, a_few, capital, changed, in_a_row, listed, say, say_as, say_n

ODD = "{x} 100% %(y)s <b>"
SAID = [
    (say("Train {train} is {gap:.2f} m off.", train=ODD, gap=1.5), f"Train {ODD} is 1.50 m off."),
    (say("{n:,} of {name!r} in {{all}}", n=12000, name="a"), "12,000 of 'a' in {all}"),
    (say_n("one train", "{n:,} trains", 1), "one train"),
    (say_n("one train", "{n:,} trains", 2000), "2,000 trains"),
    (say_n("train {names}", "trains {names}", 2, names=listed("ab")), "trains a and b"),
    (capital(say_as("part", "up")), "Up"),
    (changed("unstopped", changed("small", say("A train."))), "a train"),
    (in_a_row(say("Yes."), "", None, ODD), f"Yes. {ODD}"),
    (listed("abc", "or"), "a, b or c"),
    (a_few("abcd", 2), "a, b and 2 more"),
    (say("{file}: {why}", file=None, why=ValueError(say("it is empty."))), "None: it is empty."),
]


class Kept(msgspec.Struct):
    detail: Sentence | None


@pytest.mark.parametrize(("said", "english"), SAID)
def test_it_survives(said, english):
    whole = texts.to_json(said)
    stored = msgspec.json.encode(Kept(said), enc_hook=texts.to_json)
    for again in (
        said,
        texts.from_json(json.loads(json.dumps(whole))),
        str(pickle.loads(pickle.dumps(ValueError(said)))),
        copy.deepcopy(said),
        msgspec.json.decode(stored, type=Kept, dec_hook=texts.revive).detail,
    ):
        assert again == english and texts.to_json(again) == whole
    assert msgspec.json.encode(said, enc_hook=texts.english) == msgspec.json.encode(english)


def test_the_catalogue_sees_bare_blanks():
    why = ValueError(say("No."))
    assert texts.to_json(say("{a} {b:.1f} {c} {d}", a="1.5", b=2, c=3, d=why)) == {
        "template": "{a} {b} {c} {d}",
        "values": {"a": "1.5", "b": {"number": "2.0"}, "c": 3, "d": {"template": "No.", "values": {}}},
    }


def test_a_document_keeps_its_english_in_place():
    no = {"template": "No.", "values": {}}
    document = {"id": "1", "detail": say("No."), "rows": [{"why": [say("No."), "x"], "screen": {"open": True}}]}
    plain = msgspec.json.decode(msgspec.json.encode(texts.spread(document)))
    assert plain == {
        "id": "1",
        "detail": "No.",
        "rows": [{"why": ["No.", "x"], "screen": {"open": True, "why": [no, "x"]}}],
        "screen": {"detail": no},
    }
    assert texts.gather(plain) == document and texts.spread(texts.gather(plain)) == plain


def test_a_damaged_sentence_is_refused_as_any_field_is():
    with pytest.raises(msgspec.ValidationError, match="Expected a sentence"):
        msgspec.json.decode(b'{"detail": {"template": "{x}", "values": {}}}', type=Kept, dec_hook=texts.revive)
