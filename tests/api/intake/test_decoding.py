import json

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api import limits
from api.intake.decoding import decode_batch
from api.refusals import Refused


@pytest.mark.parametrize(
    ("value", "named"),
    [
        (b"NaN", "not finite"),
        (b"-Infinity", "not finite"),
        (b"1e999", "not finite"),
        (b'"a\\u0000b"', "NUL"),
        (b'"a\x00b"', "NUL"),
        (b'{"\\u0000": 1}', "NUL"),
        (b'"\\ud800"', "Unicode"),
        (b'"\xff"', "Unicode"),
        (b"9" * 20, "64 bits"),
        (b"%d" % (limits.LARGEST_INTEGER + 1), "64 bits"),
        (b'"\\udc00"', "Unicode"),
        (b'"\xed\xa0\x80"', "Unicode"),
        (b'{"a":' * limits.DEPTH + b"1" + b"}" * limits.DEPTH, "nested"),
        (b"-" + b"9" * 5000, "64 bits"),
        (b"[" * limits.DEPTH + b"]" * limits.DEPTH, "nested"),
        (b'{"a":[' * 20_000 + b"]}" * 20_000, "nested"),
        (b'"' + b"x" * limits.EVENT_BYTES + b'"', "bytes"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_a_flaw_stays_with_its_event_whose_number_is_still_read(value, named):
    before, bad, after = decode_batch(b'[{"t": "],\\"{"}, {"x": ' + value + b', "seq": 2} , {"seq": 3}]')
    assert (before.value, before.flaw) == ({"t": '],"{'}, None)
    assert named in bad.flaw
    assert bad.value["seq"] == 2
    assert (after.value, after.flaw) == ({"seq": 3}, None)


@pytest.mark.parametrize("body", [b"", b"{}", b"null", b"[", b"[{}", b"[{}] x", b"[{},]", b"[{}}", b'["]', b"[nope]"])
def test_a_body_that_is_no_list_is_refused_whole(body):
    with pytest.raises(Refused) as caught:
        decode_batch(body)
    assert caught.value.status == 400


def test_too_many_events_are_refused():
    with pytest.raises(Refused, match="at most 20000 events"):
        decode_batch(json.dumps([1] * (limits.BATCH_EVENTS + 1)).encode())


_text = st.lists(st.sampled_from('a"\\[]{},\0\ud800\udc00é😀'), max_size=4).map("".join)
_values = st.recursive(
    st.none() | st.floats() | st.integers() | _text,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_text, inner, max_size=3),
    max_leaves=8,
)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.dictionaries(_text, _values, max_size=3), max_size=4))
def test_whatever_passes_comes_back_from_the_journal_unchanged(events):
    text = json.dumps(events)
    for sent, decoded in zip(json.loads(text), decode_batch(text.encode()), strict=True):
        assert decoded.flaw or msgspec.json.decode(msgspec.json.encode(decoded.value)) == sent
