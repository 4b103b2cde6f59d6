"""A stretch of the journal as files for `blockpost replay`."""

import json
from collections.abc import Iterator
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

import msgspec

from ops.journal import entries
from ops.journal.damage import Damaged
from ops.journal.entries import Event
from ops.journal.models import Record
from ops.journal.replica import FAULT, Replica
from ops.playback.moments import Stretch, Unplayable, position_at
from ops.playback.player import Player
from ops.track.models import Revision
from twin import recording, wire
from twin.core import Twin
from twin.kernel.texts import say
from twin.track.file import load_network, network_text


def files(player: Player, area_id: int, stretch: Stretch) -> dict[str, Iterator[bytes]]:
    """Each file's name and content."""
    first, last = (position_at(area_id, at) for at in stretch)
    replica = player.seek(area_id, first)
    revision, snapshot = replica.revision, replica.twin.snapshot()
    state = json.dumps(wire.without_screen(player.seek(area_id, last).twin.state()))
    return {
        "network.json": iter([network_text(load_network(revision.network)).encode()]),
        "events.jsonl": (msgspec.json.encode(line) + b"\n" for line in _lines(revision, snapshot, first, last)),
        "state.json": iter([f"{state}\n".encode()]),
    }


def write_zip(content: dict[str, Iterator[bytes]], target: IO[bytes]) -> None:
    with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for name, parts in content.items():
            with archive.open(name, "w") as file:
                file.writelines(parts)


def _lines(revision: Revision, snapshot: bytes, first: int, last: int) -> Iterator[object]:
    """The events, and a correction wherever `replay` would part from what was decided."""
    yield recording.start(snapshot)
    area_id, real = revision.area_id, Replica(revision, first, snapshot)
    replayed = Twin.restore(real.twin.network, snapshot)
    faults = Record.objects.filter(area_id=area_id, kind=FAULT, position__gt=first, position__lte=last)
    faulty = set(faults.values_list("position", flat=True))
    try:
        while real.position < last:
            page = entries.page_after(area_id, real.position, last)
            for batch, doubtful in zip(page, real.replaying(page), strict=True):
                for position, event in enumerate(batch.events(), batch.first):
                    line = _line(area_id, event, position if position in faulty else None)
                    recording.follow(replayed, line) if recording.is_line(line) else replayed.apply(line)
                    yield line
                    doubtful |= event["type"] == "revision"
                if doubtful or batch.last == last:
                    data = real.twin.snapshot()
                    if replayed.snapshot() != data or replayed.network != real.twin.network:
                        replayed = Twin.restore(real.twin.network, data)
                        yield recording.correction(data, real.revision.network)
    except Damaged as damage:
        raise Unplayable(say("This stretch cannot be exported, because {place}.", place=str(damage))) from damage


def _line(area_id: int, event: Event, fault: int | None) -> Event:
    if fault:
        return recording.fault(fault, event)
    if event["type"] == "revision":
        return recording.revision(Revision.objects.get(area_id=area_id, number=event["revision"]).network)
    return event
