"""blockpost restore"""

import argparse
from pathlib import Path

from deploy.commands import register
from deploy.errors import Refused
from deploy.storage.database import database, unchecked_database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="made by blockpost backup")


def run(options: argparse.Namespace) -> None:
    folder = DataFolder.from_environment()
    with unchecked_database(folder):
        from deploy.storage.backups import restore

        try:
            note, remains = restore(options.file, folder)
        except OSError as error:
            raise Refused(f"{error.filename or folder.path}: {error.strerror}.") from error
    print(
        f"Restored the backup of {note.made:%Y-%m-%d %H:%M:%S} UTC. It knows nothing of what happened since:",
        "dispatchers must account for every later warrant, possession and movement before they give another, and",
        "tokens and logins that were revoked since work again.",
        sep="\n",
    )
    if remains:
        print(f"What was left of the damaged database is in {remains}.")
    with database(folder):
        from deploy.storage import checks
        from ops.track.models import Area

        if damage := checks.damage():
            raise Refused(f"The backup has been restored, but its data is damaged. {' '.join(damage)}")
        register.report(Area.objects.all())
