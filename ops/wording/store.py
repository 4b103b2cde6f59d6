"""Saving an area's wording, and telling its twin."""

import msgspec
from django.db import transaction

from ops.journal.entries import Event, append
from ops.journal.models import Head
from ops.track.models import Area
from ops.wording.models import Wording
from twin.features.radio_block.events import Template


class Overtaken(Exception):
    """Somebody else has saved since this version was read."""


def wording_of(area: Area) -> Wording:
    return Wording.objects.filter(area=area).first() or Wording(area_id=area.pk)


def opening(area: Area) -> list[Event]:
    """What was saved before the area had a journal."""
    return [wording.event() for wording in Wording.objects.filter(area=area)]


@transaction.atomic
def save_wording(area: Area, language: str, templates: list[Template], by: str, version: int) -> int | None:
    """Returns the journal position. None if there is no journal yet, in which case publishing will tell the twin."""
    # The locks of publishing, in its order, so that a first revision cannot miss this.
    Head.objects.select_for_update().filter(area=area).first()
    Area.objects.select_for_update().get(pk=area.pk)
    if wording_of(area).version != version:
        raise Overtaken
    wording = Wording(
        area=area, language=language, templates=msgspec.to_builtins(templates), by=by, version=version + 1
    )
    wording.save()
    return append(area.pk, [wording.event()]).first if Head.objects.filter(area=area).exists() else None
