"""Throw-away installations: one database is filled, and each server runs on a copy of it."""

import os
import shutil
import sqlite3
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from deploy.errors import Refused
from deploy.processes import services
from deploy.processes.supervisor import LIFELINE
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from twin.track.network import Network

PATIENCE = 120.0
_CSRF = "benchmark".ljust(32, "x")


@dataclass(frozen=True)
class Seed:
    folder: DataFolder
    tokens: dict[tuple[str, str], str]  # by area and gateway
    login: dict[str, str]  # a dispatcher's headers


def sow(path: Path, areas: Mapping[str, tuple[Network, list[str]]]) -> Seed:
    """Publish each area with its gateways. It sets Django up on that folder, so once for each process."""
    for name in ("DATABASE_URL", "REDIS_URL", "BLOCKPOST_HTTPS"):  # never a real installation's
        os.environ.pop(name, None)
    folder = DataFolder(path)
    with database(folder):
        from django.conf import settings
        from django.contrib.auth.models import User
        from django.db import connections, transaction
        from django.test import Client

        from api.auth.credentials import add_plain_gateways
        from ops.journal.publishing import publish
        from ops.people.models import Grant
        from ops.track.models import Area

        tokens: dict[tuple[str, str], str] = {}
        with transaction.atomic():
            for slug, (network, gateways) in areas.items():
                area = Area.objects.create(slug=slug, name=network.name, timezone=network.timezone)
                publish(area, "bench", network)  # nobody will edit it, so it needs no draft
                tokens |= {(slug, name): token for name, token in add_plain_gateways(area, gateways).items()}
            user, client = User.objects.create_user("bench"), Client()
            Grant.objects.create(user=user, role="dispatcher")
            client.force_login(user)
        session = client.cookies[settings.SESSION_COOKIE_NAME]
        cookies = f"{session.key}={session.value}; {settings.CSRF_COOKIE_NAME}={_CSRF}"
        connections.close_all()
    return Seed(folder, tokens, {"Cookie": cookies, "X-CSRFToken": _CSRF})


class Server:
    """`blockpost serve`, or the same with the yardsticks in it."""

    def __init__(self, seed: Seed, name: str, module: str) -> None:
        self.seed = seed
        self.folder = DataFolder(seed.folder.path.with_name(name))
        self.address = services.free_address("127.0.0.1", 0)
        self._module = module
        self._process: subprocess.Popen[bytes] | None = None
        self.folder.path.mkdir(mode=0o700)
        shutil.copy(seed.folder.path / "secret-key", self.folder.path)
        with closing(sqlite3.connect(seed.folder.database)) as source:
            source.execute("VACUUM INTO ?", [str(self.folder.database)])

    def start(self) -> float:
        """Seconds until every area is live."""
        began, log = time.monotonic(), self.folder.path / "log"
        command = [*services.PYTHON, self._module, "serve", "--port", str(self.address.port)]
        with log.open("ab") as output:
            self._process = subprocess.Popen(
                ["/bin/sh", "-c", LIFELINE, "bench", *command],  # it ends with us, however we end
                env=services.environment(None) | {"BLOCKPOST_DATA": str(self.folder.path)},
                stdin=subprocess.PIPE,
                start_new_session=True,
                stdout=output,
                stderr=output,
            )
        while not services.healthy(self.address):
            if self._process.poll() is not None or time.monotonic() - began > PATIENCE:
                raise Refused(f"The server did not start:\n{log.read_text(errors='replace')[-2000:]}")
            time.sleep(0.05)
        return time.monotonic() - began

    def settle(self) -> None:
        """Wait for the slow worker, which starts last and would take a core from the first seconds."""
        deadline, used = time.monotonic() + 10, -1.0
        while time.monotonic() < deadline and (now := self.processor_time()) - used > 0.07:
            used = now
            time.sleep(0.15)

    def kill(self) -> None:
        """Every process at once, with no chance to tidy up."""
        processes = self._processes()
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        if self._process:
            self._process.communicate()
        self._process = None

    def memory(self) -> int:
        """Resident bytes of all its processes. Pages that they share count once for each."""
        return sum(self._each("memory_info", "rss"))

    def processor_time(self) -> float:
        return float(sum(self._each("cpu_times", "user")) + sum(self._each("cpu_times", "system")))

    def _each(self, reading: str, part: str) -> Iterator[int]:
        for process in self._processes():
            with suppress(psutil.NoSuchProcess):
                yield getattr(getattr(process, reading)(), part)

    def _processes(self) -> list[psutil.Process]:
        if self._process is None or self._process.poll() is not None:
            return []
        supervisor = psutil.Process(self._process.pid)
        return [supervisor, *supervisor.children(recursive=True)]


@contextmanager
def serving(seed: Seed, name: str, module: str = "deploy") -> Iterator[Server]:
    server = Server(seed, name, module)
    try:
        server.start()
        server.settle()
        yield server
    finally:
        server.kill()
        shutil.rmtree(server.folder.path, ignore_errors=True)
