"""blockpost serve"""

import argparse
from contextlib import suppress

from deploy.processes import services
from deploy.processes.supervisor import Stopped
from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    services.add_address_arguments(parser)


def run(options: argparse.Namespace) -> None:
    folder = DataFolder.from_environment()
    address = services.free_address(options.host, options.port)
    with suppress(Stopped), services.sole_server(folder), database(folder):
        from deploy.training import demo_data

        demo_data.close_login()  # in case a demo was killed before it could
        with services.running(folder, address) as supervisor:
            print("\n  ".join([f"Blockpost is running at {address.url}/", *_advice(folder, address)]), flush=True)
            supervisor.watch()


def _advice(folder: DataFolder, address: services.Address) -> list[str]:
    from django.contrib.auth.models import User

    from ops.track.models import Area

    lines = [f"The data is in {folder.path}."]
    if User.objects.filter(is_active=True).exists():
        lines.append("Log in with your own name and password.")
    else:
        lines.append("Nobody can log in yet. Make a login with: blockpost user add NAME --admin")
    if not Area.objects.exists():
        lines.append("There is no track yet. Add some with: blockpost import FILE")
    if not address.is_loopback:
        lines.append(f"Listening on {address.host} without TLS: passwords and tokens can be read on the network.")
    return [*lines, "Press Ctrl-C to stop."]
