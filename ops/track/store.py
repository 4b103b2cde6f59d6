"""Drafts and revisions, for the rest of the product."""

from datetime import datetime
from functools import lru_cache

import msgspec
from django.db import transaction
from django.db.models import Max
from msgspec.structs import asdict

from ops.track import rows
from ops.track.models import Area, Revision
from twin.track.file import dump_network, load_network
from twin.track.graph import Graph
from twin.track.network import Network


@transaction.atomic
def save_draft(network: Network, slug: str | None = None) -> Area:
    """Replace an area's draft with a checked network, creating the area if need be."""
    fields = {"name": network.name, "timezone": network.timezone, **asdict(network.rules)}
    area, _ = Area.objects.update_or_create(slug=slug or network.id, defaults=fields)
    rows.clear(area)
    rows.write(area, network)
    return area


def draft_network(area: Area) -> Network:
    """The draft, checked. Raises NetworkError with every problem."""
    return load_network(rows.read(area))


def unchecked_draft(area: Area) -> Network | None:
    """The draft as it stands, half-finished or not, for `save_draft` to put back. None if a figure is out of range."""
    try:
        return msgspec.convert(rows.read(area), Network)
    except msgspec.ValidationError:
        return None


@transaction.atomic
def new_revision(area: Area, by: str = "") -> Revision:
    """Freeze the draft. Putting it in force is the journal's business."""
    locked = Area.objects.select_for_update().get(pk=area.pk)
    last = locked.revisions.aggregate(last=Max("number"))["last"] or 0
    return Revision.objects.create(area=area, number=last + 1, network=dump_network(draft_network(locked)), by=by)


def live_graph(area: Area) -> Graph:
    """The track data in force. Raises Revision.DoesNotExist if the area was never published."""
    # The time is part of the key because a rolled-back revision's id is used again.
    return _graph(*Revision.objects.values_list("pk", "created").get(pk=area.live_revision_id or 0))


@lru_cache(maxsize=64)
def _graph(revision_id: int, created: datetime) -> Graph:
    return Graph(load_network(Revision.objects.get(pk=revision_id).network))
