from pathlib import Path

import pytest
from msgspec import Struct
from msgspec.structs import fields

from ops.track import models
from ops.track.changes import differences
from ops.track.store import draft_network, new_revision, save_draft
from tests.support.networks import one_of_everything, plain_line
from twin.simulator.world.networks import generate
from twin.track import network as schema
from twin.track.file import NetworkError, load_network

pytestmark = pytest.mark.django_db
DEMO_LINE = Path(__file__).parents[3] / "deploy" / "demo_line.json"


def fields_in_use(value):
    if isinstance(value, tuple):
        for item in value:
            yield from fields_in_use(item)
    elif isinstance(value, Struct):
        for field in fields(value):
            if getattr(value, field.name) not in (field.default, {}):
                yield type(value), field.name
                yield from fields_in_use(getattr(value, field.name))


def test_the_sample_uses_every_field_so_that_a_new_one_cannot_be_dropped_unseen():
    every = {(kind, name) for kind in schema.Element.__subclasses__() for name in kind.__struct_fields__}
    assert set(fields_in_use(load_network(one_of_everything() | {"diagram": {"a": [[0, 1, 2]]}}))) == every


def test_a_network_comes_back_from_the_tables_unchanged():
    networks = [load_network(one_of_everything()), load_network(DEMO_LINE.read_bytes()), *map(generate, range(5))]
    for network in networks:
        area = save_draft(network)
        assert draft_network(models.Area.objects.get(pk=area.pk)) == network


def test_saving_again_replaces_the_draft_of_that_area_alone():
    everything, line = load_network(one_of_everything()), load_network(plain_line())
    other = save_draft(everything)
    first = save_draft(everything, "line")
    again = save_draft(line)
    assert again.pk == first.pk
    assert draft_network(again) == line
    assert draft_network(other) == everything


def test_a_revision_keeps_what_the_draft_was():
    network = load_network(plain_line())
    area = save_draft(network)
    first = new_revision(area)
    models.Track.objects.update(name="Renamed")
    second = new_revision(area)
    first.refresh_from_db()
    assert (first.number, second.number) == (1, 2)
    assert load_network(first.network) == network
    assert differences(network, load_network(second.network)) == ["Tracks changed: t1"]
    with pytest.raises(ValueError, match="never changes"):
        first.save()


def test_a_broken_draft_makes_no_revision():
    area = save_draft(load_network(plain_line()))
    models.Track.objects.update(length=2500)
    with pytest.raises(NetworkError, match="C"):
        new_revision(area)
    assert not area.revisions.exists()
