"""Runs `blockpost` commands for a test's set-up without starting Python and Django afresh for each.

Each line of input is a JSON list of arguments and a text for standard input; each command runs in a fork of its own.
"""

import io
import json
import os
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout

from deploy.cli import main
from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def answer(arguments, text):
    out, errors, sys.stdin = io.StringIO(), io.StringIO(), io.StringIO(text)
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            status = main(arguments)
        except BaseException:
            status = 1
            traceback.print_exc()
    print(json.dumps([status, out.getvalue(), errors.getvalue()]), flush=True)


if __name__ == "__main__":
    with database(DataFolder.from_environment(), migrate=False):
        import deploy.commands.import_file  # noqa: F401

    for line in sys.stdin:
        if (child := os.fork()) == 0:
            answer(*json.loads(line))
            os._exit(0)
        if os.waitpid(child, 0)[1]:
            print(json.dumps([1, "", "The command crashed."]), flush=True)
