"""Drafts and revisions, for the rest of the product."""

from datetime import datetime
from functools import lru_cache

import msgspec
from django.db import transaction
from django.db.models import Max
from msgspec.structs import asdict, replace

from ops.track import history, rows
from ops.track.changes import Row, compare, summary
from ops.track.models import Area, Revision
from twin.kernel.texts import joined, say, spread
from twin.track.file import dump_network, load_network
from twin.track.graph import Graph
from twin.track.network import Network, Shifts

_IMPORTED = say("Imported")


@transaction.atomic
def save_draft(network: Network, slug: str | None = None, by: str = "", what: str = _IMPORTED) -> Area:
    """Replace an area's draft with a checked network, creating the area if need be. It is one entry in the history."""
    old = Area.objects.filter(slug=slug or network.id).first()
    before = rows.read(old) if old else {}
    fields = {"name": network.name, "timezone": network.timezone, **asdict(network.rules)}
    area, _ = Area.objects.update_or_create(slug=slug or network.id, defaults=fields)
    rows.clear(area)
    rows.write(area, network)
    history.note(area, before, dump_network(network), by, what)
    if network.diagram is not None:
        save_diagram(area, network.diagram, by)
    return area


def shifts_of(area: Area) -> Shifts:
    return msgspec.convert(area.diagram, Shifts)


def with_diagram(network: Network, area: Area) -> Network:
    tracks = {track.id for track in network.tracks}
    return replace(network, diagram={name: knots for name, knots in shifts_of(area).items() if name in tracks} or None)


@transaction.atomic
def save_diagram(area: Area, shifts: Shifts, by: str) -> None:
    """In force at once: it changes only how the track is drawn."""
    before = shifts_of(area)
    area.diagram = msgspec.json.decode(msgspec.json.encode(shifts))
    Area.objects.filter(pk=area.pk).update(diagram=area.diagram)
    moved = [name for name in {**before, **shifts} if before.get(name) != shifts.get(name)]
    what = say("Adjusted the diagram") if shifts else say("Reset the diagram")
    history.enter(area, [Row("tracks", "Track", name, "redrawn", []) for name in moved], by, what)


def draft_network(area: Area) -> Network:
    """The draft, checked. Raises NetworkError with every problem."""
    return load_network(rows.read(area))


def unchecked_draft(area: Area) -> Network | None:
    """The draft as it stands, half-finished or not, for `save_draft` to put back. None if a figure is out of range."""
    try:
        return msgspec.convert(rows.read(area) | {"diagram": area.diagram}, Network)
    except msgspec.ValidationError:
        return None


@transaction.atomic
def new_revision(area: Area, by: str = "", instead: Network | None = None) -> Revision:
    """Freeze the draft, or a checked network instead. Putting it in force is the journal's business."""
    locked = Area.objects.select_for_update().get(pk=area.pk)
    last = locked.revisions.aggregate(last=Max("number"))["last"] or 0
    network, live = dump_network(instead or draft_network(locked)), locked.live_revision
    lines = summary(compare(live.network, network)) if live else [say("The first revision.")]
    return Revision.objects.create(
        area=area,
        number=last + 1,
        network=network,
        by=by,
        based_on=live.number if live else None,
        **spread({"summary": joined("\n", lines)}),
    )


def live_graph(area: Area) -> Graph:
    """The track data in force. Raises Revision.DoesNotExist if the area was never published."""
    # The time is part of the key because a rolled-back revision's id is used again.
    return _graph(*Revision.objects.values_list("pk", "created").get(pk=area.live_revision_id or 0))


@lru_cache(maxsize=64)
def _graph(revision_id: int, created: datetime) -> Graph:
    return Graph(load_network(Revision.objects.get(pk=revision_id).network))
