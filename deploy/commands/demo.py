"""blockpost demo"""

import argparse
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from deploy.commands.files import read_network
from deploy.errors import Refused
from deploy.processes import services
from deploy.processes.supervisor import Stopped
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from twin.track.network import Network

BUNDLED_LINE = Path(__file__).parents[1] / "demo_line.json"
GUEST_FOLDER = "demo"
STARTING = 12.0  # seconds, at most


def add_arguments(parser: argparse.ArgumentParser) -> None:
    services.add_port_argument(parser)
    parser.add_argument(
        "--network", type=Path, default=BUNDLED_LINE, metavar="FILE", help="a track file (default: a made-up line)"
    )
    parser.add_argument(
        "--sound", action="store_true", help="give no train a faulty odometer, and nudge no stabled unit"
    )


def run(options: argparse.Namespace) -> None:
    from twin.simulator import equip
    from twin.simulator.people.demo_traffic import why_not_controlled
    from twin.simulator.world.berths import with_depot_beacons
    from twin.simulator.world.fleet import trains_of
    from twin.track.graph import Graph

    network = with_depot_beacons(equip(read_network(options.network)))
    trains = trains_of(network)
    faulty = None if options.sound or len(trains) < 2 else trains[0].id  # it must have others to stand out from
    uncontrolled = why_not_controlled(Graph(network))
    folder = DataFolder.from_environment()
    address = services.free_address("127.0.0.1", options.port)
    with suppress(Stopped), database(folder):
        from deploy.training import demo_data

        if demo_data.has_real_areas():
            _move_aside(folder)
        with services.sole_server(folder):
            demo_data.replace_area(network, faulty or "", nudges=not options.sound)
            try:
                name, password = demo_data.open_login(folder)
                with services.running(folder, address) as supervisor:
                    supervisor.wait_until(lambda: _has_started(network), "the simulated trains to report")
                    _let_trains_start(network)
                    print(
                        f"Blockpost is running at {address.url}/",
                        f"It shows simulated trains on {network.name or network.id}.",
                        f"The simulator drives them, and they reserve nothing: {uncontrolled}."
                        if uncontrolled
                        else "Each reserves its own track.",
                        f"Train {faulty} has a faulty odometer on purpose; --sound leaves that out."
                        if faulty
                        else "All their equipment is sound.",
                        f"Log in as {name} with the password {password}",
                        f"The area's id is {network.id}, and the data is in {folder.path}.",
                        "Press Ctrl-C to stop.",
                        sep="\n  ",
                        flush=True,
                    )
                    supervisor.watch()
            finally:
                demo_data.close_login()


def _has_started(network: Network) -> bool:
    from deploy.training import demo_data

    if trouble := demo_data.trouble(network):
        raise Refused(f"The simulator cannot run on {network.name or network.id}: {trouble}")
    return demo_data.has_trains(network)


def _let_trains_start(network: Network) -> None:
    """They must first be discriminated and reserve their way. The page should not open on a railway at a standstill."""
    from deploy.training import demo_data

    deadline = time.monotonic() + STARTING
    while time.monotonic() < deadline and not demo_data.has_moving_trains(network):
        time.sleep(0.25)


def _move_aside(folder: DataFolder) -> NoReturn:
    """Simulated trains and the demo's login never share a server with a real railway."""
    guest = folder.path / GUEST_FOLDER
    if os.environ.get("BLOCKPOST_DEMO_FOLDER") == str(folder.path):
        raise Refused(f"{folder.path} holds real areas too. Set BLOCKPOST_DATA to an empty folder for the demo.")
    print(f"There are real areas here, so the demo keeps to itself in {guest}.", flush=True)
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    environment["BLOCKPOST_DATA"] = environment["BLOCKPOST_DEMO_FOLDER"] = str(guest)
    os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)  # Django cannot change databases
