"""The register against the database alone."""

import pytest
from django.db import IntegrityError, connection, transaction

from deploy.training.demo_data import replace_area
from ops.journal.outbox import Outbox
from ops.journal.publishing import publish
from ops.register import chain
from ops.register.models import AppendOnly, Entry, Seal
from ops.register.search import search
from ops.track.models import Area
from tests.support.desk import FACING, LINE_OF_STEPS, LOOPS, proposal
from twin.track.file import load_network


@pytest.fixture
def area(draft, give):
    publish(draft, "engineer")
    give(*LINE_OF_STEPS)
    return draft


def sql(*statements):
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def unguarded(*statements):
    sql(*(f"DROP TRIGGER register_no_{what}" for what in ("update", "delete", "replace")), *statements)


def plant(area, number, after):
    entry = Entry.objects.get(number=after)
    entry.pk, entry.number, entry.previous = None, number, entry.hash
    entry.hash = chain.digest(area.slug, entry)
    entry.save()


def test_each_step_is_entered_once_whatever_crashes(area, give, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Outbox, "update", lambda *_: 1 / 0)  # after the entries are written, before the commit
        give({"type": "warrant.cancel", "warrant": "w1"})
    assert Entry.objects.count() == 7
    twin = give({"type": "tick"})
    give({"type": "tick"})
    found = list(search(area))
    steps = ["warrant proposed", "refused warrant.propose", "warrant read", "warrant in_force", "warrant cancelling"]
    assert [entry.step for entry in found] == ["emergency mode", "train placed", "train placed", *steps]
    assert {entry.by for entry in found} == {"ana"}
    assert found[5].text == twin.state()["warrants"]["w1"]["text"]
    assert chain.verify(area, found[2].hash).fault is None


def test_an_acknowledged_alarm_is_entered_with_its_words(area, give):
    astray = {**FACING[2], "front": {"track": "b1", "offset": 150}}
    alarm = next(alarm for alarm in give(astray).state()["alarms"] if alarm["kind"] == "overrun")
    give({"type": "alarm.acknowledge", "kind": "overrun", "subject": "902"})
    [entry] = search(area, step="alarm", train="902")
    assert (entry.by, entry.text) == ("ana", alarm["detail"])


def test_nothing_changes_or_removes_an_entry(area, admin_client):
    entry, everything = Entry.objects.first(), Entry.objects.all()
    for attempt in (entry.save, entry.delete, everything.delete, lambda: everything.update(by="x")):
        with pytest.raises(AppendOnly):
            attempt()
    for statement in (
        "UPDATE register_entry SET simulated = 1",
        "DELETE FROM register_entry",
        "INSERT OR REPLACE INTO register_entry SELECT * FROM register_entry",
    ):
        with pytest.raises(IntegrityError, match="never changed"):
            sql(statement)
    assert "CTC down" in admin_client.get("/admin/register/entry/").text
    for action in ("change", "delete"):
        assert admin_client.post(f"/admin/register/entry/{entry.pk}/{action}/", {"post": "yes"}).status_code == 403
    assert "never removed" in admin_client.post(f"/admin/track/area/{area.pk}/delete/", {"post": "yes"}).text
    assert chain.verify(area) == (Seal.objects.get(number=7), None)


def test_the_demo_can_start_afresh(draft, give):
    Area.objects.update(simulated=True)
    publish(draft, "demo")
    give(*FACING)
    assert Entry.objects.exists()
    replace_area(load_network(LOOPS))
    assert not Entry.objects.exists()


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        *(
            (f'UPDATE register_entry SET "{column}" = 7 WHERE number = 3', "Entry 3 was altered")
            for column in (*chain.HASHED, "hash")
            if column != "number"
        ),
        ("DELETE FROM register_entry WHERE number = 1", "Entry 1 was removed"),
        ("DELETE FROM register_entry WHERE number IN (2, 3)", "Entries 2 to 3 were removed"),
        ("DELETE FROM register_entry WHERE number = 7", "Entry 7 was removed: the end"),
        ("DELETE FROM register_entry", "Entries 1 to 7 were removed: the end"),
        ("DELETE FROM register_seal", "Entry 1 was inserted"),
    ],
)
def test_tampering_is_named_and_later_entries_do_not_hide_it(area, give, statement, fault):
    unguarded(statement)
    assert chain.verify(area).fault.startswith(fault)
    give(proposal("w9", "902"))
    assert search(area, warrant="w9").exists() and chain.verify(area).fault


@pytest.mark.parametrize("number", [3, 7])
def test_an_altered_entry_with_a_fresh_hash_is_named(area, number):
    entry = Entry.objects.get(number=number)
    entry.text = "x"
    unguarded(f"UPDATE register_entry SET text = 'x', hash = '{chain.digest(area.slug, entry)}' WHERE id = {entry.pk}")
    assert chain.verify(area).fault.startswith(f"Entry {number} was altered")


@pytest.mark.parametrize("number", [3, 8])
def test_an_inserted_entry_is_named_and_does_not_stop_the_area(area, give, number):
    unguarded(
        *(f"UPDATE register_entry SET number = {old + 1} WHERE number = {old}" for old in range(7, number - 1, -1))
    )
    plant(area, number, after=number - 1)
    assert chain.verify(area).fault.startswith(f"Entry {number} was inserted")
    give(proposal("w9", "902"))
    assert chain.verify(area).fault.startswith(f"Entry {number} was inserted")


def test_a_kept_hash_shows_a_tail_cut_off_with_its_seal(area):
    kept = chain.head(area.pk).hash
    unguarded("DELETE FROM register_entry WHERE number = 7")
    Seal.objects.update(number=6, hash=Entry.objects.get(number=6).hash)
    assert chain.verify(area).fault is None
    assert "cut short" in chain.verify(area, kept).fault


def test_the_page_searches_and_pages(area, give, admin_client):
    def numbers(view="", **query):
        return [row[0].number for row in admin_client.get(f"/areas/{area.slug}/register/{view}", query).context["rows"]]

    give(*({"type": "notice.send", "notice": f"n{n}", "template": "stop", "trains": ["902"]} for n in range(100)))
    assert numbers(page=2) == [7, 6, 5, 4, 3, 2, 1]
    assert numbers("print/") == list(range(1, 108))
    assert numbers(text="down ctc") == [1]
    assert numbers(warrant="W1") == numbers(step="warrant") == [7, 6, 4]
    assert numbers(train="901", by="ana") == [7, 6, 4, 2]
    for query in ({"by": "bea"}, {"text": "%"}, {"end": "2020-01-01T00:00"}, {"start": "2999-01-01T00:00"}):
        assert "No entry matches" in admin_client.get(f"/areas/{area.slug}/register/", query).text
    for query in ({"start": "noon"}, {"text": "\0"}):
        assert admin_client.get(f"/areas/{area.slug}/register.csv", query).status_code == 400
    admin_client.logout()
    assert admin_client.get(f"/areas/{area.slug}/register.csv").status_code == 302
