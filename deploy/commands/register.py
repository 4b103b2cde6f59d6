"""blockpost register"""

import argparse
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder

if TYPE_CHECKING:
    from ops.track.models import Area


def add_arguments(parser: argparse.ArgumentParser) -> None:
    verify = parser.add_subparsers(required=True).add_parser("verify", help="check the chain, and print its head hash")
    verify.add_argument("--area", metavar="ID", help="default: all areas")
    verify.add_argument("--head", metavar="HASH", type=_hash, help="a head hash kept earlier, which must be found")


def run(options: argparse.Namespace) -> int:
    with database(DataFolder.from_environment()):
        from ops.track.models import Area

        areas = list(Area.objects.all())
        chosen = [area for area in areas if options.area in (None, area.slug)]
        if not areas:
            raise Refused("There is no area, and so no register. Check BLOCKPOST_DATA and DATABASE_URL.")
        if not chosen:
            raise Refused(f"There is no area {options.area!r}. The areas are: {', '.join(a.slug for a in areas)}.")
        if options.head and len(chosen) > 1:
            raise Refused("A head hash belongs to one area. Name it with --area.")
        return report(chosen, options.head)


def report(areas: Iterable["Area"], kept: str | None = None) -> int:
    """Print a line for each area. Returns the exit status."""
    from ops.register.chain import verify

    status = 0
    for area in areas:
        head, fault = verify(area, kept)
        if fault:
            status = 1
            print(f"{area.slug}: FAULT. {fault}")
        else:
            print(f"{area.slug}: intact, {head.number} {'entry' if head.number == 1 else 'entries'}, head {head.hash}")
    return status


def _hash(text: str) -> str:
    if not re.fullmatch("[0-9a-fA-F]{64}", text):
        raise argparse.ArgumentTypeError("a hash is 64 characters, 0 to 9 and a to f")
    return text.lower()
