"""Drafts and revisions, for the rest of the product."""

import hashlib
from datetime import datetime
from functools import lru_cache
from typing import Any

import msgspec
from django.db import transaction
from django.db.models import Max
from msgspec.structs import asdict, replace

from ops.track import history, rows
from ops.track.changes import compare, redrawn, summary, unpublished
from ops.track.models import Area, Revision
from twin.kernel.texts import joined, say, spread
from twin.track.file import dump_network, load_network
from twin.track.graph import Graph
from twin.track.network import Network, Shifts

_IMPORTED = say("Imported")


@transaction.atomic
def save_draft(network: Network, slug: str | None = None, by: str = "", what: str = _IMPORTED) -> Area:
    """Replace an area's draft with a checked network, creating the area if need be. It is one entry in the history."""
    old = Area.objects.select_for_update(no_key=True).filter(slug=slug or network.id).first()
    before = rows.read(old) if old else {}
    fields = {"draft_name": network.name, "draft_timezone": network.timezone, **asdict(network.rules)}
    area, _ = Area.objects.update_or_create(slug=slug or network.id, defaults=fields)
    rows.write(area, network)
    changes = compare(before, dump_network(network))
    if network.diagram is not None:
        was, layout = _draft_layout(area), _plain(network.diagram)
        differs = any(layout.get(track.id) != area.diagram.get(track.id) for track in network.tracks)
        area.draft_diagram = layout if differs else None
        area.save(update_fields=["draft_diagram"])
        changes += redrawn(was, _draft_layout(area))
    history.enter(area, changes, by, what)
    follow_draft(area)
    return area


def follow_draft(area: Area) -> None:
    """An area that was never published has nothing to go by but its draft."""
    shown = {"name": area.draft_name, "timezone": area.draft_timezone, "diagram": _draft_layout(area)}
    if Area.objects.filter(pk=area.pk, live_revision=None).update(draft_diagram=None, **shown):
        area.refresh_from_db()


def put_in_force(revision: Revision) -> None:
    """For the journal, once the twin has accepted it."""
    area, network = Area.objects.filter(pk=revision.area_id), revision.network
    area.update(live_revision=revision, name=network.get("name", ""), timezone=network.get("timezone", "UTC"))
    if revision.diagram is not None:
        area.update(diagram=revision.diagram)
        if area.get().draft_diagram == revision.diagram:
            area.update(draft_diagram=None)


def shifts_of(area: Area, *, draft: bool = False) -> Shifts:
    return msgspec.convert(_draft_layout(area) if draft else area.diagram, Shifts)


def with_diagram(network: Network, area: Area, *, draft: bool = False) -> Network:
    tracks, shifts = {track.id for track in network.tracks}, shifts_of(area, draft=draft)
    return replace(network, diagram={name: knots for name, knots in shifts.items() if name in tracks} or None)


@transaction.atomic
def save_diagram(area: Area, shifts: Shifts, by: str) -> None:
    """In force at once, as it changes only how the track is drawn. But an imported layout still waits."""
    layout, field = _plain(shifts), "diagram" if area.draft_diagram is None else "draft_diagram"
    what = say("Adjusted the diagram") if shifts else say("Reset the diagram")
    history.enter(area, redrawn(_draft_layout(area), layout), by, what)
    setattr(area, field, layout)
    area.save(update_fields=[field])


def _draft_layout(area: Area) -> Any:
    return area.diagram if area.draft_diagram is None else area.draft_diagram


def _plain(shifts: Shifts) -> Any:
    return msgspec.json.decode(msgspec.json.encode(shifts))


def fingerprint(area: Area | None) -> str:
    """Of the whole draft. A page sends it back, so that nothing acts on an edit that came after it was shown."""
    draft = area and [rows.read(area), _draft_layout(area)]
    return hashlib.sha256(msgspec.json.encode(draft, order="sorted")).hexdigest() if area else ""


def draft_network(area: Area) -> Network:
    """The draft, checked. Raises NetworkError with every problem."""
    return load_network(rows.read(area))


def unchecked_draft(area: Area) -> Network | None:
    """The draft as it stands, half-finished or not, for `save_draft` to put back. None if a figure is out of range."""
    try:
        return msgspec.convert(rows.read(area) | {"diagram": _draft_layout(area)}, Network)
    except msgspec.ValidationError:
        return None


@transaction.atomic
def new_revision(area: Area, by: str = "", instead: Network | None = None) -> Revision:
    """Freeze the draft, or a checked network instead. Putting it in force is the journal's business."""
    locked = Area.objects.select_for_update().get(pk=area.pk)
    last = locked.revisions.aggregate(last=Max("number"))["last"] or 0
    network, live = dump_network(instead or draft_network(locked)), locked.live_revision
    lines = summary(unpublished(locked, network)) if live else [say("The first revision.")]
    return Revision.objects.create(
        area=area,
        number=last + 1,
        network=network,
        diagram=locked.draft_diagram,
        by=by,
        based_on=live.number if live else None,
        **spread({"summary": joined("\n", lines)}),
    )


def live_graph(area: Area) -> Graph:
    """The track data in force. Raises Revision.DoesNotExist if the area was never published."""
    # The time is part of the key because a rolled-back revision's id is used again.
    return _graph(*Revision.objects.values_list("pk", "created").get(pk=area.live_revision_id or 0))


def graph_of(revision: Revision) -> Graph:
    return _graph(revision.pk, revision.created)


@lru_cache(maxsize=64)
def _graph(revision_id: int, created: datetime) -> Graph:
    return Graph(load_network(Revision.objects.get(pk=revision_id).network))
