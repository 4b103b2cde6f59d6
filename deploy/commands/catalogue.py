"""blockpost catalogue"""

import argparse
import os
import re

import django
from django.utils.translation import to_locale

from deploy.errors import Refused
from deploy.storage.folder import DataFolder
from ops.language import locales


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("language", metavar="LANGUAGE", help="its code, such as fr or pt-br")
    parser.add_argument("--source", action="store_true", help="the one in Blockpost's source, not the data folder's")
    parser.epilog = "It adds an entry for every text, drops those that nothing uses, and lists what is left to do."


def run(options: argparse.Namespace) -> None:
    if not re.fullmatch(r"[a-z]{2,3}([-_][a-zA-Z]{2,8})?", options.language):
        raise Refused(f"{options.language!r} is not a language's code, such as fr or pt-br.")
    os.environ["DJANGO_SETTINGS_MODULE"] = "deploy.settings"
    django.setup()
    from ops.language.extraction import marked, update

    folder = locales.BUILT_IN if options.source else DataFolder.from_environment().path / "locale"
    path = locales.path_of(folder, to_locale(options.language.replace("_", "-")))
    try:
        print(*update(path, marked()), f"Wrote {path}.", sep="\n")
    except (OSError, ValueError) as error:
        raise Refused(f"Cannot bring {path} up to date: {error}") from error
