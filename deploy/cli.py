"""The `blockpost` command. Each command is a module in deploy/commands, imported only when it is run."""

import argparse
import difflib
import os
import sys
from importlib import import_module

from deploy.errors import Refused
from ops.release import RELEASE

# name: (module, what it does). A module has `add_arguments(parser)` and `run(options)`.
COMMANDS = {
    "demo": ("demo", "start everything, with simulated trains"),
    "serve": ("serve", "start everything, for a real railway"),
    "run": ("run_role", "be one process alone: web, worker, slow-worker or simulator"),
    "convert": ("convert", "print a track file as a network file"),
    "import": ("import_file", "store a track file or a timetable and put it in force"),
    "check-track": ("check_track", "list what is wrong or doubtful in a track file"),
    "export": ("export", "write an area's track data to a file"),
    "export-events": ("export_events", "write a stretch of an area's past as files for replay"),
    "gateway": ("gateway", "add, list or revoke gateways' tokens"),
    "user": ("user", "add the people who may log in, and grant or revoke their roles"),
    "register": ("register", "check that the register has not been tampered with"),
    "backup": ("backup", "copy the database to a file, while the server runs"),
    "restore": ("restore", "fill an empty database from a backup"),
    "repair": ("repair", "check what is stored of each area, and go on without what is damaged"),
    "prune": ("prune", "drop history that is past its time, and say where it now begins"),
    "catalogue": ("catalogue", "start a language's catalogue, or bring it up to date"),
    "replay": ("replay", "run the twin over a file of events"),
    "simulate": ("simulate", "run simulated trains against the twin, as fast as it can"),
    "bench": ("bench", "measure the product's speed against its targets"),
}


def main(arguments: list[str] | None = None) -> int:
    try:
        status = _dispatch(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except Refused as refusal:
        print(f"blockpost: {refusal}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader (`head`, say) has had enough. Keep Python's own last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    return status


def _dispatch(arguments: list[str]) -> int:
    name, *rest = arguments or ["--help"]
    if name == "help" and rest:
        name, rest = rest[0], ["--help"]
    if name in ("-h", "--help", "help"):
        print(_overview())
        return 0
    if name in ("--version", "version"):
        print("blockpost", RELEASE)
        return 0
    if name not in COMMANDS:
        return _django_command(name, rest)
    module, summary = COMMANDS[name]
    command = import_module(f"deploy.commands.{module}")
    parser = argparse.ArgumentParser(prog=f"blockpost {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    command.add_arguments(parser)
    return command.run(parser.parse_args(rest)) or 0


def _django_command(name: str, arguments: list[str]) -> int:
    import django
    from django.core import management

    from deploy.storage.database import database
    from deploy.storage.folder import DataFolder

    os.environ["DJANGO_SETTINGS_MODULE"] = "deploy.settings"
    apps = ("django.core", "django.contrib.auth", "django.contrib.sessions", "django.contrib.staticfiles")
    known = [c for app in apps for c in management.find_commands(f"{import_module(app).__path__[0]}/management")]
    if name not in known:
        close = difflib.get_close_matches(name, [*COMMANDS, *known], n=1)
        hint = f"Did you mean {close[0]}?" if close else "See blockpost --help."
        print(f"blockpost: there is no command {name!r}. {hint}", file=sys.stderr)
        return 2
    command_line = ["blockpost", name, *arguments]
    if {"-h", "--help"} & set(arguments) or name == "check":
        django.setup()
        management.execute_from_command_line(command_line)
    else:
        with database(DataFolder.from_environment(), migrate="migrat" not in name):
            management.execute_from_command_line(command_line)
    return 0


def _overview() -> str:
    commands = "\n".join(f"  {name:<15}{summary}" for name, (_, summary) in COMMANDS.items())
    return f"""usage: blockpost COMMAND [options]

A dispatcher's dashboard and digital twin. An aid, not certified signalling.

commands:
{commands}

`blockpost COMMAND --help` says more. Django's own commands work too: changepassword, createsuperuser, shell, ...

environment:
  BLOCKPOST_DATA  the data folder (default ./blockpost-data)
  DATABASE_URL    a PostgreSQL server to use instead of SQLite
  REDIS_URL       a Redis or Valkey server to use instead of the embedded one"""
