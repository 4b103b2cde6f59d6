"""blockpost import, given a timetable"""

import sys
from pathlib import Path

from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from ops.timetable.files import is_timetable
from ops.timetable.schedule import TimetableError


def recognises(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return is_timetable(file.read(65_536))
    except OSError:
        return False  # the track reader says what is wrong with it


def run(path: Path, slug: str | None) -> None:
    with database(DataFolder.from_environment()):
        from ops.timetable.importing import import_timetable
        from ops.track.models import Area

        areas = {area.slug: area for area in Area.objects.exclude(live_revision=None)}
        if slug not in areas and not (slug is None and len(areas) == 1):
            problem = f"Area {slug} has no track data in force" if slug else "A timetable needs --area"
            raise Refused(
                f"{problem}. " + (f"The areas are: {', '.join(areas)}." if areas else "Import the track first.")
            )
        try:
            with path.open("rb") as file:
                summary, warnings = import_timetable(areas[slug or next(iter(areas))], file, path.name, "import")
        except TimetableError as error:
            raise Refused(f"{path}: {error}") from None
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(summary)
