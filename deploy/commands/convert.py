"""blockpost convert"""

import argparse
import json
import sys
from pathlib import Path

from deploy.commands.files import TRACK_FORMATS, add_filters, read_network
from twin.track.file import dump_network


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=TRACK_FORMATS)
    add_filters(parser)


def run(options: argparse.Namespace) -> None:
    network = dump_network(read_network(options.file, options.line, options.bbox))
    text = "{\n" + ",\n".join(f"  {_json(key)}: {_one_a_line(value)}" for key, value in network.items()) + "\n}\n"
    sys.stdout.buffer.write(text.encode())  # UTF-8 whatever the locale


def _one_a_line(value: object) -> str:
    """One element a line is easy to read, search and compare."""
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(f"    {_json(element)}" for element in value) + "\n  ]"
    return _json(value)


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
