"""blockpost bench"""

import argparse
import json
import os
import platform
import signal
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path

import psutil

from deploy.bench.figures import FULL, QUICK, table
from deploy.errors import Refused

PARTS = ("twin", "headway", "warrant", "demo", "fleet", "throughput")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--quick", action="store_true", help="seconds for each measure; the full run takes 20 minutes")
    parser.add_argument("--check", action="store_true", help="exit with 1 if a target is missed")
    parser.add_argument("--only", action="append", choices=PARTS, help="take only this part; may be repeated")
    parser.add_argument("--json", type=Path, default=Path("bench.json"), metavar="FILE", help="default bench.json")


def run(options: argparse.Namespace) -> int:
    from deploy.bench.measures import measure

    if options.json.is_dir() or not os.access(options.json.parent, os.W_OK):
        raise Refused(f"Cannot write {options.json}. Name another file with --json.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that its servers are stopped too
    size, began, figures = QUICK if options.quick else FULL, time.monotonic(), []
    before = psutil.cpu_times()
    with tempfile.TemporaryDirectory(prefix="blockpost-bench-") as folder:
        for figure in measure(size, options.only or PARTS, Path(folder)):
            print(f"{time.monotonic() - began:5.0f} s  {figure.id}: {figure.result}", file=sys.stderr)
            figures.append(figure)
    # A virtual machine's host may take its cores away for a while, which spoils every figure of time.
    stolen = getattr(psutil.cpu_times(), "steal", 0) - getattr(before, "steal", 0)
    share = round(stolen / (time.monotonic() - began + 0.01) / (os.cpu_count() or 1), 3)
    machine = {"cores": os.cpu_count(), "python": platform.python_version(), "stolen": share}
    report = {"format": 1, "quick": options.quick, "machine": machine, "figures": [asdict(it) for it in figures]}
    options.json.write_text(json.dumps(report, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    print(f"{table(figures)}\nAll traffic was simulated. The figures are in {options.json}.")
    if share >= 0.02:
        print(f"The host of this virtual machine took {share:.0%} of its processor time meanwhile.")
    return int(options.check and not all(figure.met for figure in figures))
