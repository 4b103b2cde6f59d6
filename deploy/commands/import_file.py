"""blockpost import"""

import argparse
import re
from pathlib import Path

from msgspec.structs import replace

from deploy.commands import import_timetable
from deploy.commands.files import TRACK_FORMATS, add_filters, read_network
from deploy.database import database
from deploy.errors import Refused
from deploy.folder import DataFolder
from twin.track.network import Network

PATIENCE = 20  # seconds to wait for a running twin's word on a new revision


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=f"{TRACK_FORMATS}; a GTFS zip or a timetable as CSV")
    parser.add_argument("--area", metavar="ID", help="the area to create or revise (default: the file's own id)")
    add_filters(parser)


def run(options: argparse.Namespace) -> None:
    if options.area is not None and not re.fullmatch(r"[-a-zA-Z0-9_]{1,64}", options.area):
        raise Refused(f"--area {options.area!r} is not an id: use up to 64 of a-z, A-Z, 0-9, - and _.")
    if import_timetable.recognises(options.file):
        if options.line or options.bbox:
            raise Refused("--line and --bbox are for track files, and this is a timetable.")
        import_timetable.run(options.file, options.area)
        return
    network = read_network(options.file, options.line, options.bbox)
    network = replace(network, id=options.area or network.id)
    folder = DataFolder.from_environment()
    with database(folder):
        print(put_in_force(network, options.file, folder))


def put_in_force(network: Network, file: Path, folder: DataFolder) -> str:
    """Store and publish a checked network. Returns what to tell the operator."""
    from django.db import transaction

    from ops.journal.publishing import publish, verdict
    from ops.track import store
    from ops.track.changes import live_network
    from ops.track.models import Area

    served = folder.is_served()
    with transaction.atomic():
        old = Area.objects.filter(slug=network.id).first()
        if old and old.simulated:
            if served:
                raise Refused(
                    f"{network.id} is the demo's area. Stop the server first, or choose another id with --area."
                )
            old.delete()  # a real railway does not inherit simulated trains
            old = None
        before = store.unchecked_draft(old) if old else None
        if before and file.suffix.lower() != ".json":
            network = _with_local_knowledge(network, before)
        area = store.save_draft(network)
        latest = area.revisions.first()
        if latest and latest == area.live_revision and live_network(area) == store.draft_network(area):
            return f"Area {area.slug} is unchanged: revision {latest.number} stays in force."
        revision = publish(area, f"import of {file.name}"[:200])
    outcome = verdict(revision, wait=PATIENCE if served else 0)
    if outcome and not outcome["ok"]:
        if before:
            store.save_draft(before)
        raise Refused(f"{file} was not put in force, and nothing has changed. {outcome['detail']}")
    counts = ", ".join(f"{key}: {len(getattr(network, key))}" for key in ("tracks", "switches", "blocks", "vehicles"))
    status = "is in force" if outcome else "is waiting for the twin, which will refuse it if it changes occupied track"
    return f"Imported {file} as area {area.slug} ({counts}). Revision {revision.number} {status}."


def _with_local_knowledge(network: Network, before: Network) -> Network:
    """A new export from a planning tool must not wipe what only the admin pages or a network file can say."""
    return replace(
        network,
        rules=before.rules,
        timezone=before.timezone if network.timezone == "UTC" else network.timezone,
        vehicles=network.vehicles or before.vehicles,
    )
