"""blockpost export-events"""

import argparse
import shlex
import sys
from pathlib import Path

from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    times = "such as '2031-05-17 14:30', in the area's zone unless it has an offset; or Unix seconds"
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="gets network.json, events.jsonl and state.json")
    parser.add_argument("--area", metavar="ID", help="needed if there are several")
    parser.add_argument("--from", dest="start", metavar="TIME", required=True, help=times)
    parser.add_argument("--to", dest="end", metavar="TIME", help="default: the end of the record")


def run(options: argparse.Namespace) -> None:
    with database(DataFolder.from_environment()):
        from ops.playback import export, moments
        from ops.playback.player import Player
        from ops.track.models import Area

        areas = list(Area.objects.all())
        chosen = [area for area in areas if options.area in (None, area.slug)]
        if len(chosen) != 1:
            raise Refused(f"Name an area with --area. The areas are: {', '.join(a.slug for a in areas) or 'none'}.")
        [area], folder = chosen, options.folder
        try:
            stretch = moments.read_stretch(options.start, options.end or "9000-01-01", area)
            if gone := moments.no_longer_kept(moments.read_time(options.start, area), area):
                print(f"blockpost: warning: {gone}", file=sys.stderr)
            content = export.files(Player(), area.pk, stretch)
            if taken := [name for name in content if (folder / name).exists()]:
                raise Refused(f"{folder / taken[0]} exists already. Choose another folder.")
            folder.mkdir(parents=True, exist_ok=True)
            for name, parts in content.items():
                with (folder / name).open("wb") as file:
                    file.writelines(parts)
        except moments.Unplayable as error:
            raise Refused(str(error)) from error
        except OSError as error:
            raise Refused(f"{error.filename or folder}: {error.strerror}.") from error
        start, end = (f"{moments.local(at, area):%Y-%m-%d %H:%M:%S %Z}" for at in stretch)
        print(f"Exported {area.slug} from {start} to {end}. This prints the same as state.json:")
        print(shlex.join(["blockpost", "replay", str(folder / "network.json"), str(folder / "events.jsonl")]))
