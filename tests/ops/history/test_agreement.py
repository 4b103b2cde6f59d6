"""Who gets the blame, and what the verdict says, for known faults."""

from datetime import date, datetime

import pytest

from ops.exports import csv_text
from ops.history.agreement import agreement
from ops.history.diagnosis import Count
from ops.history.models import Tally
from ops.history.positions import History
from ops.history.recording import position_row, save_positions
from ops.history.trust import trust
from ops.track.store import save_draft
from tests.support.traffic import BLOCKS, LINE
from twin.track.file import load_network


@pytest.fixture
def area(db):
    return save_draft(load_network(LINE))


def run(area, trains, wrong=lambda train, block: 0, day=1, each=50, blocks=BLOCKS):
    Tally.objects.bulk_create(
        Tally(area=area, day=date(2027, 1, day), train=train, block=block, positions=each, compared=each, agreed=agreed)
        for train in trains
        for block in blocks
        for agreed in [each - wrong(train, block)]
    )


def judged(area):
    found = agreement(area, date(2027, 1, 1), date(2027, 1, 31))
    return list(found.diagnosis.trains), list(found.diagnosis.blocks), trust(found).answer


@pytest.mark.parametrize(
    ("trains", "wrong", "expected"),
    [
        ("abc", lambda t, b: 0, ([], [], "yes")),
        ("abc", lambda t, b: b == "T1", ([], [], "yes")),
        ("abc", lambda t, b: 10 * (t == "a"), (["a"], [], "partly")),
        ("abc", lambda t, b: 50 * (b == "T3"), ([], ["T3"], "partly")),
        ("abcd", lambda t, b: 10 * (t == "a" or b == "T3"), (["a"], ["T3"], "partly")),
        ("abcde", lambda t, b: 10 * (t in "ab"), (["a", "b"], [], "partly")),
        ("abc", lambda t, b: 10 * (b in ("T1", "T4", "T7")), ([], ["T1", "T4", "T7"], "partly")),
        # No witness, one bad pairing, and everything wrong: nobody in particular is accused.
        ("a", lambda t, b: 10, ([], [], "no")),
        ("abc", lambda t, b: 50 * ((t, b) == ("a", "T3")), ([], [], "partly")),
        ("abc", lambda t, b: 10, ([], [], "no")),
    ],
)
def test_the_blame(area, trains, wrong, expected):
    run(area, trains, wrong)
    assert judged(area) == expected


def test_a_new_fault_is_not_averaged_away(area):
    run(area, "abc", each=5000)
    run(area, "abc", lambda t, b: 10 * (t == "a"), day=20)
    assert judged(area) == (["a"], [], "partly")


def test_little_evidence_is_never_a_yes(area):
    assert judged(area)[2] == "unknown"
    run(area, "a", each=5)
    run(area, "b", each=10_000, blocks=["T1"])
    assert judged(area)[2] == "unknown"
    run(area, "ab", day=2)
    assert judged(area)[2] == "yes"
    Tally.objects.create(area=area, day=date(2027, 1, 2), train="c", block="T1", positions=1, compared=0, agreed=0)
    answer = trust(agreement(area, date(2027, 1, 1), date(2027, 1, 2)))
    assert answer.headline == "Only in part: we cannot tell for train c."
    assert any(reason.startswith("Never compared") for reason in answer.reasons)


def record(at, agreed=True):
    return {"subject": "a", "at": at, "observed": at, "source": "ctc", "block": "T1", "shown": [], "agreed": agreed}


def save(area, records):
    save_positions(area.timezone, [position_row(area.pk, record) for record in records])


def test_days_are_the_areas_and_add_up_over_transactions(area):
    midnight = datetime.fromisoformat("2027-01-02T00:00+05:45").timestamp()
    save(area, [record(midnight - 1), record(midnight)])
    save(area, [record(midnight + 1, False), record(midnight + 2, None)])
    days = agreement(area, date(2027, 1, 1), date(2027, 1, 2)).days
    assert days == {date(2027, 1, 1): Count(1, 1, 1), date(2027, 1, 2): Count(3, 2, 1)}


def test_a_long_run_of_positions_is_stored_and_counted_whole(area):
    save(area, [record(float(n)) | {"block": f"T{n % 23}"} for n in range(47)])
    assert [position["at"] for position in History(area, "a", 0, 99).page(99, None)[0]] == list(range(47))
    assert sorted(Tally.objects.values_list("positions", flat=True)) == [2] * 22 + [3]


@pytest.mark.parametrize("newest_first", [False, True])
def test_pages_lose_nothing_among_equal_and_late_times(area, newest_first):
    times = [5.1, 3.0, 5.1, 5.1, 9.0, 2.0, 5.1, 4.0]
    save(area, [record(at) | {"at": number} for number, at in enumerate(times)])
    seen, after = [], None
    while not seen or after:
        positions, after = History(area, "a", 3, 9).page(2, after, newest_first=newest_first)
        seen += [one["received"] for one in positions]
    assert seen == [1, 7, 0, 2, 3, 6][:: -1 if newest_first else 1]


def test_text_never_becomes_a_formula_and_numbers_stay_numbers():
    row = ["=1+1", " @a", "-0+200", "a;=b", "12+345", -1.5, None, True]
    assert csv_text([row]) == "'=1+1,' @a,'-0+200,a;'=b,12+345,-1.5,,yes\r\n"
