"""A stretch of the journal as files for `blockpost replay`."""

import json
from collections.abc import Iterator
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

import msgspec

from ops.journal import entries
from ops.journal.models import Record
from ops.journal.replica import FAULT
from ops.playback.moments import Stretch, position_at
from ops.playback.player import Player
from ops.track.models import Revision
from twin import recording, wire
from twin.track.file import load_network, network_text


def files(player: Player, area_id: int, stretch: Stretch) -> dict[str, Iterator[bytes]]:
    """Each file's name and content."""
    first, last = (position_at(area_id, at) for at in stretch)
    replica = player.seek(area_id, first)
    revision, snapshot = replica.revision, replica.twin.snapshot()
    state = json.dumps(wire.without_screen(player.seek(area_id, last).twin.state()))
    return {
        "network.json": iter([network_text(load_network(revision.network)).encode()]),
        "events.jsonl": (msgspec.json.encode(line) + b"\n" for line in _lines(area_id, snapshot, first, last)),
        "state.json": iter([f"{state}\n".encode()]),
    }


def write_zip(content: dict[str, Iterator[bytes]], target: IO[bytes]) -> None:
    with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for name, parts in content.items():
            with archive.open(name, "w") as file:
                file.writelines(parts)


def _lines(area_id: int, snapshot: bytes, first: int, last: int) -> Iterator[object]:
    yield recording.start(snapshot)
    faults = Record.objects.filter(area_id=area_id, kind=FAULT, position__gt=first, position__lte=last)
    faulty = set(faults.values_list("position", flat=True))
    for position, event in enumerate(entries.read(area_id, first, last), first + 1):
        if position in faulty:
            yield recording.fault(position, event)
        elif event["type"] == "revision":  # even one that was refused: the twin will refuse it again
            yield recording.revision(Revision.objects.get(area_id=area_id, number=event["revision"]).network)
        else:
            yield event
