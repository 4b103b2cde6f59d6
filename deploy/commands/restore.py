"""blockpost restore"""

import argparse
from pathlib import Path

from deploy.commands import register
from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="made by blockpost backup")


def run(options: argparse.Namespace) -> int:
    folder = DataFolder.from_environment()
    with database(folder, migrate=False):
        from deploy.storage.backups import restore

        try:
            note = restore(options.file, folder)
        except OSError as error:
            raise Refused(f"{error.filename or folder.path}: {error.strerror}.") from error
    print(
        f"Restored the backup of {note.made:%Y-%m-%d %H:%M:%S} UTC. It knows nothing of what happened since:",
        "dispatchers must account for every later warrant, possession and movement before they give another, and",
        "tokens and logins that were revoked since work again.",
        sep="\n",
    )
    with database(folder):
        from ops.track.models import Area

        return register.report(Area.objects.all())
