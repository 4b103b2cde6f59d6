"""blockpost backup"""

import argparse
import os
import signal
import sys
from datetime import UTC, datetime
from pathlib import Path

from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import OWN_DATABASE, DataFolder

DATED = "blockpost-%Y%m%dT%H%M%SZ.zip"
DATED_PATTERN = f"blockpost-{'[0-9]' * 8}T{'[0-9]' * 6}Z.zip"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="FILE", help="a new ZIP file, or a folder to put a dated one in")
    parser.add_argument("--keep", type=_count, metavar="N", help="then remove all but N of the folder's dated backups")


def run(options: argparse.Namespace) -> None:
    folder, target = DataFolder.from_environment(), Path(options.target)
    if not (os.environ.get("DATABASE_URL") or folder.has_used(OWN_DATABASE)):
        raise Refused(f"There is no database in {folder.path}. Check BLOCKPOST_DATA and DATABASE_URL.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that the unfinished copy is removed
    try:
        if target.is_dir() or options.target.endswith("/"):
            target /= datetime.now(UTC).strftime(DATED)
        elif options.keep:
            raise Refused(f"--keep is for a folder of backups, and {target} is no folder.")
        if target.exists():
            raise Refused(f"{target} exists already. Choose another name.")
        # As it is: the backup before an upgrade may be taken with the new release.
        with database(folder, migrate=False):
            from deploy.storage.backups import back_up

            back_up(target)
        print(f"Backed up to {target} ({target.stat().st_size / 1e6:,.2f} MB).")
        if options.keep:
            for old in sorted(set(target.parent.glob(DATED_PATTERN)) - {target}, reverse=True)[options.keep - 1 :]:
                old.unlink()
                print(f"Removed {old}.")
    except OSError as error:
        raise Refused(f"Cannot write in {target.parent}: {error.strerror}.") from error


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 up")
    return int(text)
