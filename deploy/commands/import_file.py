"""blockpost import"""

import argparse
import re
from pathlib import Path

from msgspec.structs import replace

from deploy.commands import import_timetable
from deploy.commands.check_track import warn_of_doubts
from deploy.commands.files import TRACK_FORMATS, add_filters, reporting
from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from ops.importers import parse_bbox
from ops.importers.findings import Warn
from ops.sheets.xlsx import is_workbook_file
from ops.uploads.incoming import Incoming
from twin.kernel.texts import say
from twin.track.file import load_network
from twin.track.findings import in_brief
from twin.track.network import Network

PATIENCE = 20  # seconds to wait for a running twin's word on a new revision


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=f"{TRACK_FORMATS}; a GTFS zip or a timetable as CSV")
    parser.add_argument("--area", metavar="ID", help="the area to create or revise (default: the file's own id)")
    parser.add_argument("--replace", action="store_true", help="for a single table: remove what it leaves out")
    parser.add_argument("--allow-moves", action="store_true", help="let an id pass from one element to another")
    add_filters(parser)


def run(options: argparse.Namespace) -> None:
    if options.area is not None and not re.fullmatch(r"[-a-zA-Z0-9_]{1,64}", options.area):
        raise Refused(f"--area {options.area!r} is not an id: use up to 64 of a-z, A-Z, 0-9, - and _.")
    if not is_workbook_file(options.file) and import_timetable.recognises(options.file):
        if options.line or options.bbox:
            raise Refused("--line and --bbox are for track files, and this is a timetable.")
        import_timetable.run(options.file, options.area)
        return
    folder = DataFolder.from_environment()
    with reporting() as (warn, progress):
        box = parse_bbox(options.bbox) if options.bbox is not None else None
        incoming = Incoming(options.file, warn, lines=options.line, bbox=box, progress=progress)
        with database(folder):
            network, outcome = put_in_force(
                incoming,
                options.area,
                folder,
                remove_missing=options.replace,
                allow_moves=options.allow_moves,
                warn=warn,
            )
    warn_of_doubts(network)
    print(outcome)


def put_in_force(
    incoming: Incoming,
    slug: str | None,
    folder: DataFolder,
    *,
    remove_missing: bool = False,
    allow_moves: bool = False,
    warn: Warn = lambda warning: None,
) -> tuple[Network, str]:
    """Store and publish a file. Returns the network, and what to tell the operator."""
    from django.db import transaction

    from ops.drills.models import Training
    from ops.journal.publishing import is_waiting, publish, verdict
    from ops.track import store
    from ops.track.changes import in_force, live_network
    from ops.track.models import Area
    from ops.track.moves import CHANGED_HANDS, moves

    served, file = folder.is_served(), incoming.path
    by = f"import of {file.name}"[:200]
    with transaction.atomic():
        areas = list(Area.objects.filter(simulated=False).values_list("slug", flat=True))
        only = areas[0] if len(areas) == 1 else None
        # A table never starts another area unasked.
        own = None if incoming.is_part and areas and incoming.area not in areas else incoming.area
        if not (slug := slug or own or only):
            advice = f"Give --area with one of: {', '.join(areas)}." if areas else "Import the track first."
            raise Refused(f"{file} is one table of an area. {advice}")
        old = Area.objects.filter(slug=slug).first()
        if old and old.simulated:
            if Training.objects.filter(area=old, source__isnull=False).exists():
                raise Refused(f"{slug} is a training area. Import into its real area, and then reset it.")
            if served:
                raise Refused(f"{slug} is the demo's area. Stop the server first, or choose another id with --area.")
            old.delete()  # a real railway does not inherit simulated trains
            old = None
        before = store.unchecked_draft(old) if old else None
        latest = old.revisions.first() if old else None
        network = incoming.onto(slug, before, remove_missing=remove_missing)
        published = [latest.network, in_force(old)] if old and latest else []
        if incoming.is_part and published and all(before is None or _is_edited(before, each) for each in published):
            raise Refused(
                f"The draft of {slug} has unpublished edits, which this table would put in force too. "
                "Publish them first, or import the table in the admin."
            )
        moved = moves(live_network(old) if old else None, network)
        if not allow_moves and (passed := [move for move in moved if move.kind == CHANGED_HANDS]):
            raise Refused(
                f"{file} was not imported, since gateways and timetables go by ids. {next(in_brief(passed))} "
                "If that is meant, give --allow-moves."
            )
        for line in in_brief(moved):
            warn(line)
        area = store.save_draft(network, by="command line", what=say("Imported {name}", name=file.name))
        same = (
            area.live_revision
            and area.draft_diagram is None
            and not _is_edited(store.draft_network(area), in_force(area))
        )
        if area.live_revision and same and not is_waiting(area):
            return network, f"Area {area.slug} is unchanged: revision {area.live_revision.number} stays in force."
        revision = publish(area, by)
    outcome = verdict(revision, wait=PATIENCE if served else 0)
    if outcome and not outcome["ok"]:
        if before:
            undid = say("Undid the refused import of {name}", name=file.name)
            store.save_draft(before, by="command line", what=undid)
        raise Refused(f"{file} was not put in force, and nothing has changed. {outcome['detail']}")
    counts = ", ".join(f"{key}: {len(getattr(network, key))}" for key in ("tracks", "switches", "blocks", "vehicles"))
    status = "is in force" if outcome else "is waiting for the twin, which will refuse it if it changes occupied track"
    return network, f"Imported {file} as area {area.slug} ({counts}). Revision {revision.number} {status}."


def _is_edited(draft: Network, published: dict[str, object]) -> bool:
    return not published or replace(draft, diagram=None) != replace(load_network(published), diagram=None)
