"""blockpost export"""

import argparse
import sys
from pathlib import Path

from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from ops.sheets.schema import TABLES
from twin.track.file import NetworkError
from twin.track.network import Network

FORMS = ("json", "geojson", "csv", "xlsx")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    area = parser.add_mutually_exclusive_group(required=True)
    area.add_argument("slug", nargs="?", metavar="AREA", help="the area's id")
    area.add_argument("--area", metavar="ID", help="the same, as `import` takes it")
    parser.add_argument("--format", choices=FORMS, help="default: by the output's name, else json, the network file")
    parser.add_argument(
        "--table", choices=list(TABLES), metavar="NAME", help=f"one table, as csv or xlsx: {', '.join(TABLES)}"
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--revision", type=int, metavar="N", help="that revision (default: the one in force)")
    which.add_argument("--draft", action="store_true", help="the draft")
    parser.add_argument("--output", type=Path, metavar="FILE", help="where to write it (default: standard output)")


def run(options: argparse.Namespace) -> None:
    options.area = options.area or options.slug
    ending = options.output.suffix[1:].lower() if options.output else ""
    form = options.format or (ending if ending in FORMS else "csv" if options.table else "json")
    if form == "csv" and not options.table:
        raise Refused(f"A CSV file holds one table. Give --table with one of: {', '.join(TABLES)}.")
    if options.table and form not in ("csv", "xlsx"):
        raise Refused("--table is for csv and xlsx.")
    with database(DataFolder.from_environment()):
        from ops.sheets.writing import export
        from ops.track.exporting import FORMATS

        network = _network(options)
        data = FORMATS[form].write(network).encode() if form in FORMATS else export(network, form, options.table)
    if options.output is None:
        sys.stdout.buffer.write(data)
        return
    try:
        options.output.write_bytes(data)
    except OSError as error:
        raise Refused(f"{options.output}: {error.strerror}.") from None


def _network(options: argparse.Namespace) -> Network:
    from ops.track.exporting import chosen
    from ops.track.models import Area, Revision

    try:
        return chosen(Area.objects.get(slug=options.area), options.revision, options.draft)
    except Area.DoesNotExist:
        known = ", ".join(Area.objects.values_list("slug", flat=True)) or "none yet"
        raise Refused(f"There is no area {options.area}. The areas are: {known}.") from None
    except Revision.DoesNotExist:
        raise Refused(f"Area {options.area} has no revision {options.revision}.") from None
    except NetworkError as error:
        raise Refused(f"The draft of {options.area} has errors. {error}") from None
