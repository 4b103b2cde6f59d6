"""blockpost check-track"""

import argparse
import sys
from pathlib import Path

from deploy.commands.files import read_network
from twin.track.doubts import doubts
from twin.track.findings import by_kind, in_brief
from twin.track.network import Network


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="any track file that `convert` reads")
    parser.add_argument("--strict", action="store_true", help="exit with 1 on a warning too, not only on an error")


def run(options: argparse.Namespace) -> int:
    found = doubts(read_network(options.file))
    for kind, findings in by_kind(found).items():
        print(f"{kind} ({len(findings)})", *findings, sep="\n  ")
    print(f"{options.file}: no errors, {len(found) or 'no'} warning{'' if len(found) == 1 else 's'}.")
    return int(options.strict and bool(found))


def warn_of_doubts(network: Network) -> None:
    for line in in_brief(doubts(network)):
        print(f"warning: {line}", file=sys.stderr)
