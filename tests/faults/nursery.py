"""Starts a site's processes as forks of one that has done the importing, which is most of the cost of a start.

Each line of input is a name and a command, and is answered with a process id. At the end of input they all die.
"""

import importlib
import json
import os
import runpy
import signal
import sys

import django

from deploy.processes.services import PYTHON

# Nothing here may open a connection or an event loop, as daphne.server and deploy.asgi do.
IMPORTED = [
    "deploy.server.urls",
    "api.sockets.routing",
    "celery.bin.celery",
    "celery.apps.worker",
    "deploy.patches.celery_retries",
]
IMPORTED += ["ops.journal.tasks", "kombu.transport.redis", "channels_redis.pubsub", "daphne.ws_protocol"]


def become(name, command):
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    os.environ["PGAPPNAME"] = name
    if command[: len(PYTHON)] != PYTHON:
        os.execv(command[0], command)
    sys.argv = command[len(PYTHON) :]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    sys.exit()


if __name__ == "__main__":
    importlib.import_module("deploy.celery")
    django.setup()
    for module in IMPORTED:
        importlib.import_module(module)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leaves no zombies
    for line in sys.stdin:
        if (child := os.fork()) == 0:
            become(*json.loads(line))
        print(child, flush=True)
    os.killpg(0, signal.SIGKILL)
