"""blockpost convert"""

import argparse
import sys
from pathlib import Path

from deploy.commands.check_track import warn_of_doubts
from deploy.commands.files import TRACK_FORMATS, add_filters, read_network
from twin.track.file import network_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=TRACK_FORMATS)
    add_filters(parser)


def run(options: argparse.Namespace) -> None:
    network = read_network(options.file, options.line, options.bbox)
    warn_of_doubts(network)
    sys.stdout.buffer.write(network_text(network).encode())  # UTF-8 whatever the locale
