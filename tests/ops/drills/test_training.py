"""Training areas against the database alone: who may do what, and what keeps them apart from real ones."""

import time

import pytest
from django.contrib.auth.models import User
from msgspec.structs import replace

from api.auth.credentials import CredentialError, add_gateway, authenticate, simulator_tokens
from api.protocols.gtfs_realtime import feed
from ops.drills import areas
from ops.drills.desk import Desk, Word, unattended
from ops.drills.models import Training
from ops.journal import health
from ops.journal.models import Batch
from ops.journal.publishing import publish
from ops.people.access import access_of_users
from ops.people.models import Grant
from ops.track.models import Area
from ops.track.store import live_graph, save_draft
from ops.wording.store import save_wording, wording_of
from tests.support.drill_line import short_line
from twin.core import Twin
from twin.simulator.drills.debrief import Debrief
from twin.simulator.world.demo_line import demo_line

pytestmark = pytest.mark.django_db


def published(network, slug):
    area = save_draft(network, slug)
    publish(area, "engineer")
    return area


@pytest.fixture
def north():
    return published(replace(short_line(depot=False), stations=()), "north")  # with no timetable to make up


@pytest.fixture
def training(north):
    return areas.copy_for_training(north, "instructor")


def person(role, area):
    user = User.objects.create(username=f"{role} in {area.slug}")
    Grant.objects.create(user=user, role=role, area=area)
    return user


def word(*debriefs):
    return Word({"faults": [], "drill": None}, {}, {}, list(debriefs), [])


def test_roles_carry_over_from_the_real_area_and_never_back(north, training):
    real, pupil = person("dispatcher", north), person("dispatcher", training.area)
    access = access_of_users([real, pupil])
    assert access[real.pk].may("dispatch", "north-training") and not access[real.pk].may("instruct", "north-training")
    assert not access[pupil.pk].rights_in("north")


def test_only_an_instructor_breaks_things_and_only_in_a_training_area(client, north, training):
    def post(slug, route, **fields):
        return client.post(f"/areas/{slug}/drills/{route}/", fields)

    client.force_login(person("dispatcher", north))
    assert [post("north-training", route, do="reset").status_code for route in ("manage", "order")] == [403, 403]
    assert post("north-training", "call", kind="position").json()["detail"] == "The simulator is not running."
    assert post("north-training", "call", kind="position", subject="\0").json()["ok"] is False
    client.force_login(person("instructor", north))
    assert {post("north", "manage", do=do).status_code for do in ("reset", "remove", "start")} == {404}
    assert post("north", "order", do="inject", kind="ctc").status_code == 404
    assert post("north", "manage", do="make").url == "/areas/north-training/drills/"
    post("north-training", "manage", do="make")
    assert Area.objects.count() == 2


def test_tokens_do_not_cross(north, training):
    def may_report(token, slug):
        return authenticate(f"Bearer {token}").access.may("report", slug)

    simulated = simulator_tokens(training.area, ["detection-1"])["detection-1"]
    assert may_report(simulated, "north-training") and not may_report(simulated, "north")
    assert not may_report(add_gateway(north, "counters"), "north-training")
    assert not may_report(add_gateway(training.area, "counters"), "north-training")
    with pytest.raises(CredentialError, match="no simulator may report"):
        simulator_tokens(north, ["detection-1"])
    simulator_tokens(training.area, ["detection-1"])
    assert authenticate(f"Bearer {simulated}") is None


def test_a_reset_takes_the_new_track_and_wording_and_keeps_roles_and_debriefs(client, north, training):
    pupil, old, desk = person("viewer", training.area), training.area.pk, Desk(training)
    assert desk.claim() and desk.write(word(Debrief("ctc", "instructor", 1.0, 2.0)))
    client.force_login(pupil)
    address = f"/areas/north-training/drills/{training.drills.get().pk}/"
    assert client.get(address).status_code == 403, "it would say what has been broken"

    save_wording(north, "es", [], "chief", 0)
    save_draft(replace(live_graph(north).network, vehicles=demo_line().vehicles[:1]), "north")
    Area.objects.filter(pk=north.pk).update(live_revision=publish(north, "engineer"))
    Training.objects.update(heard=0)
    areas.reset(Training.objects.get(), "instructor")
    fresh = Training.objects.get()
    assert fresh.area.slug == "north-training" and not Batch.objects.filter(area=old).exists()
    assert list(live_graph(fresh.area).vehicles) == ["901"] and wording_of(fresh.area).language == "es"
    assert not desk.write(word()) and Desk(fresh).claim()
    assert "Cut short" in client.get(address).text


def test_one_simulator_has_an_area_at_a_time(training):
    first, second = Desk(training), Desk(training)
    assert unattended() and first.claim() and not unattended() and not second.claim()
    Training.objects.update(heard=time.time() - 60)
    assert second.claim() and not first.write(word())
    areas.set_running(training, False)
    assert not second.write(word())


def test_a_taken_id_is_passed_over_and_a_large_fleet_is_cut_down(north):
    save_draft(short_line(), "north-training")
    fleet = tuple(replace(demo_line().vehicles[0], id=str(number)) for number in range(40))
    save_draft(replace(live_graph(north).network, vehicles=fleet), "north")
    north.live_revision = publish(north, "engineer")
    made = areas.copy_for_training(north, "instructor").area
    assert made.slug == "north-training-2" and len(live_graph(made).vehicles) == areas.MOST_TRAINS
    assert not Area.objects.get(slug="north-training").simulated


def test_the_public_feed_marks_a_training_train_and_gives_it_no_trip():
    area = published(demo_line(), "line")
    twin = Twin(live_graph(area).network)
    calls = [{"station": "ALD", "departure": 10}, {"station": "BRE", "arrival": 600}]
    front = {"track": "ALD-1", "offset": 200}
    assert twin.apply({"type": "place", "at": 1, "train": "901", "front": front, "direction": "up"}).ok
    assert twin.apply({"type": "service.assign", "at": 1, "train": "901", "service": "1", "calls": calls}).ok
    assert feed(area, twin.state()).entity[0].vehicle.HasField("trip")
    area.simulated = True
    (entity,) = feed(area, twin.state()).entity
    assert entity.vehicle.vehicle.label == entity.vehicle.vehicle.id == "TRAINING 901"
    assert not entity.vehicle.HasField("trip")


def test_a_training_area_that_is_behind_does_not_make_the_server_unhealthy(training, monkeypatch):
    monkeypatch.setattr(health, "progress", lambda area: None)
    assert health.problems() == ["The twin of north is not up to date."]
