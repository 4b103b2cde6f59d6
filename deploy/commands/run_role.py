"""blockpost run"""

import argparse
import os
import re
import sys
from typing import NoReturn

from deploy.errors import Refused
from deploy.processes import services
from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    roles = parser.add_subparsers(dest="role", required=True)
    services.add_address_arguments(roles.add_parser("web", help="Daphne: pages, the API, sockets and ticks"))
    roles.add_parser("worker", help="applies the journals to their twins")
    roles.add_parser("slow-worker", help="compares scans, reads uploads and drops old history")
    simulator = roles.add_parser("simulator", help="runs the training areas' trains")
    simulator.add_argument(
        "--url", default="http://127.0.0.1:8000", type=_url, help="the web server (default: %(default)s)"
    )


def _url(text: str) -> str:
    if not re.match(r"https?://[^/\s]", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a server's address, such as http://127.0.0.1:8000")
    return text


def run(options: argparse.Namespace) -> NoReturn:
    """Becomes the role's own process, so that whatever started it can signal and watch it directly."""
    folder = DataFolder.from_environment()
    address = services.free_address(options.host, options.port) if options.role == "web" else None
    with database(folder):
        from django.db import connections

        from deploy.training import demo_data

        if os.environ.get("REDIS_URL"):
            services.need_redis()
        elif not folder.is_locked("server"):
            raise Refused("Set REDIS_URL. Only `blockpost serve` starts a Valkey of its own.")
        if address and not folder.is_locked("server"):
            demo_data.close_login()  # in case a demo was killed before it could
        connections.close_all()
    if address:
        print(f"The web server is starting at {address.url}/", flush=True)
    command = services.web_server(address) if address else services.worker(slow=options.role == "slow-worker")
    if options.role == "simulator":
        command = services.simulator(options.url)
    folder.hold_for_life("roles")
    os.execve(sys.executable, command, services.environment(address))
