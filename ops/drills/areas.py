"""Making, resetting and removing a training area."""

import time
from itertools import count

import msgspec
from django.db import transaction
from django.db.models import Model
from msgspec.structs import replace

from ops.drills.models import SILENCE, Training
from ops.history.models import Position
from ops.journal.entries import append
from ops.journal.models import Batch, Cursor, Decision, Head, Outcome, Record
from ops.journal.publishing import publish
from ops.people.models import Grant
from ops.playback.models import Frame
from ops.timetable.importing import make_up_timetable
from ops.track.models import Area
from ops.track.store import live_graph, save_draft, with_diagram
from ops.wording.models import Wording
from twin.kernel.texts import say
from twin.simulator import equip
from twin.simulator.world.berths import berths, with_depot_beacons
from twin.simulator.world.fleet import trains_of
from twin.track.graph import Graph
from twin.track.network import Network

MOST_TRAINS = 12  # of a real fleet: the simulator shares its server with the real railway
_ROWS_AT_A_TIME = 2000


def copy_for_training(source: Area, by: str) -> Training:
    """The training area of a real, published area. It is made and started if there is none."""
    network = _track_for(source)
    with transaction.atomic():
        Area.objects.select_for_update().get(pk=source.pk)
        if found := Training.objects.filter(source=source).first():
            return found
        names = (f"{source.slug[:50]}-training{f'-{n}' * (n > 1)}" for n in count(1))
        slug = next(name for name in names if not Area.objects.filter(slug=name).exists())
        area = _lay(replace(network, id=slug), _wording(source), by)
        training = Training.objects.create(area=area, source=source)
    _open(training)
    return training


def make_demo(network: Network, faulty_odometer: str = "", nudges: bool = False) -> Training:
    """The network must be equipped already."""
    with transaction.atomic():
        area = _lay(network, None, "demo")
        training = Training.objects.create(area=area, faulty_odometer=faulty_odometer, nudges=nudges)
    _open(training)
    return training


def reset(training: Training, by: str) -> None:
    """A new area under the same id, on the track that is now in force. Roles and debriefs are kept."""
    old = training.area
    assert old
    network = _track_for(training.source) if training.source else with_diagram(live_graph(old).network, old)
    _empty(old)
    with transaction.atomic():
        if not Training.objects.filter(pk=training.pk, area=old).update(area=None):
            return  # somebody else's reset came first
        grants, wording = list(Grant.objects.filter(area=old)), _wording(training.source or old)
        old.delete()
        training.area = _lay(replace(network, id=old.slug), wording, by)
        Grant.objects.bulk_create(Grant(user_id=g.user_id, role=g.role, area=training.area) for g in grants)
        Training.objects.filter(pk=training.pk).update(area=training.area, heard=0, status={}, bookmark="")
    _open(training)


def remove(training: Training) -> None:
    assert training.area
    _empty(training.area)
    training.area.delete()


def set_running(training: Training, wanted: bool) -> None:
    Training.objects.filter(pk=training.pk).update(wanted=wanted, trouble="")


def _track_for(source: Area) -> Network:
    network = with_diagram(live_graph(source).network, source)
    left_out = {train.id for train in trains_of(network)[MOST_TRAINS:]}
    vehicles = tuple(vehicle for vehicle in network.vehicles if vehicle.id not in left_out)
    # The name travels where the band across the page does not: to the admin, to exports and to files.
    return with_depot_beacons(equip(replace(network, name=f"{str(source)[:180]} (training)", vehicles=vehicles)))


def _wording(area: Area) -> Wording | None:
    return Wording.objects.filter(area=area).first()


def _lay(network: Network, wording: Wording | None, by: str) -> Area:
    area = save_draft(network, by=by, what=say("Made for training"))
    area.simulated = True
    area.save(update_fields=["simulated"])
    if wording:
        Wording.objects.create(area=area, language=wording.language, templates=wording.templates, by=wording.by)
    publish(area, by)
    # The depot's units are kept out of the network's own fleet, all of which is run on the line.
    if units := [msgspec.to_builtins(berth.vehicle) for berth in berths(Graph(network))]:
        append(area.pk, [{"type": "vehicle.register", "vehicle": unit, "by": by} for unit in units])
    return area


def _open(training: Training) -> None:
    """Outside the transaction, since a timetable takes seconds to make up and real events must not wait for it."""
    assert training.area
    make_up_timetable(training.area)
    set_running(training, True)


def _empty(area: Area) -> None:
    """A little at a time: SQLite has one writer, and deleting days of journal at once would hold up real areas."""
    assert area.simulated
    training, patience = Training.objects.filter(area=area), time.monotonic() + SILENCE
    training.update(wanted=False)
    # Its simulator hangs up first, or it would be writing to a journal that is going.
    while training.filter(heard__gt=time.time() - SILENCE).exists() and time.monotonic() < patience:
        time.sleep(0.1)
    training.update(runner="")
    area.gateways.all().delete()
    tables: tuple[type[Model], ...] = Head, Cursor, Batch, Outcome, Decision, Record, Position, Frame
    for table in tables:
        rows = table._default_manager
        while some := list(rows.filter(area=area).order_by().values_list("pk", flat=True)[:_ROWS_AT_A_TIME]):
            rows.filter(pk__in=some).delete()
