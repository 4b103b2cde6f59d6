"""blockpost replay"""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from deploy.commands.files import read_network
from deploy.errors import Refused
from ops.importers import decode_text
from twin import recording, wire
from twin.core import Twin
from twin.kernel.outcome import Outcome
from twin.scans.inline import ComparingTwin
from twin.scans.verdict import is_servers_verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", type=Path, metavar="NETWORK", help="a track file")
    parser.add_argument("events", metavar="EVENTS", help="JSON Lines, one event a line; - for standard input")
    parser.add_argument(
        "--trace", action="store_true", help="print each event's outcome, with the state at ticks, not the final state"
    )


def run(options: argparse.Namespace) -> None:
    twin = Twin(read_network(options.network))
    refused, first, begun = 0, "", False
    lines = _lines(options.events)
    # A server's journal holds its verdicts already, at the moments when they really came.
    apply = twin.apply if any(map(_holds_verdict, lines)) else ComparingTwin(twin).apply
    for number, event in _events(options.events, lines):
        if recording.is_line(event):
            try:
                if event["replay"] == "start" and not begun:
                    twin = recording.started(twin.network, event)
                    apply, outcome = twin.apply, Outcome()  # it is a server's journal, even with no verdict in it
                else:
                    outcome = recording.follow(twin, event)
            except ValueError as error:
                raise Refused(f"{options.events}, line {number}: this `replay` line cannot be used. {error}") from error
        else:
            if isinstance(event, dict) and "at" in event:
                event.setdefault("received", event["at"])
            outcome = apply(event)
        begun = True
        if options.trace:
            ticked = isinstance(event, dict) and event.get("type") == "tick"
            print(json.dumps({**outcome.to_json(), **({"state": wire.without_screen(twin.state())} if ticked else {})}))
        elif not outcome.ok:
            refused += 1
            first = first or f"line {number} ({outcome.reason}): {outcome.detail}"
    if not options.trace:
        print(json.dumps(wire.without_screen(twin.state())))
    if refused:
        print(f"warning: the twin refused {refused} of the events, first at {first}", file=sys.stderr)


def _holds_verdict(line: str) -> bool:
    try:
        return "displacement" in line and is_servers_verdict(json.loads(line))
    except (ValueError, RecursionError):
        return False  # reported in its turn


def _lines(name: str) -> list[str]:
    try:
        text = decode_text(sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes())
    except OSError as error:
        raise Refused(f"{name}: {error.strerror}.") from error
    except ValueError as error:
        raise Refused(f"{name}: {error}") from error
    # Not splitlines(): JSON text may hold U+2028 and its kin.
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _events(name: str, lines: list[str]) -> Iterator[tuple[int, object]]:
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            event = json.loads(line)
        except json.JSONDecodeError as error:
            raise Refused(f"{name}, line {number}, column {error.colno}: not JSON ({error.msg}).") from error
        except (ValueError, RecursionError) as error:
            raise Refused(f"{name}, line {number}: a number is too long or the nesting too deep.") from error
        yield number, event
