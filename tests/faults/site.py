"""An installation with no supervisor, so that a test decides when each process dies and when it comes back."""

import json
import os
import struct
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil

from deploy.processes import services
from deploy.storage.folder import DataFolder
from tests.api.wiring import in_database
from tests.support.postgres import Postgres
from tests.support.stack import ROOT, Stack, alive, empty_database, free_port, wait_for

PATIENCE = 600  # seconds; only a failing test waits this long


class Site:
    """Its processes are `redis`, `database` (PostgreSQL alone), `slow`, `worker0`, `worker1` … and `web0`, `web1` …"""

    def __init__(self, folder: Path, database: str, *, each: int = 1, disk: Path | None = None, defect: str = ""):
        """`each` is the number of workers, and of Daphnes. The data goes on `disk`, and the logs in `folder`."""
        self.folder, self.disk = folder, disk or folder
        self.workers, self.webs = ([f"{kind}{n}" for n in range(each)] for kind in ("worker", "web"))
        self.ports = {name: free_port() for name in self.webs}
        self.postgres, environment = None, {"BLOCKPOST_DATA": str(self.disk / "data")}
        if database == "postgresql":
            self.postgres = Postgres(disk)
            environment["DATABASE_URL"] = self.postgres.url()
        self.stack = Stack(folder, **environment)  # for setting up; it serves nothing
        self.stack.data, self.stack.url = self.disk / "data", self.url("web0")
        self.data = DataFolder(self.stack.data)
        self.clock_error = 0.0
        self._clock = folder / "clock"
        self._clock.write_bytes(bytes(8))
        environment = self.stack.environment | {
            "PYTHONPATH": os.pathsep.join([str(Path(__file__).with_name("planted")), str(ROOT)]),
            "FAULTS_CLOCK": str(self._clock),
            "FAULTS_DEFECT": defect,
            "CELERY_SKIP_CHECKS": "1",
            "PYTHONWARNINGS": services.environment(None)["PYTHONWARNINGS"],
        }
        self._running: dict[str, psutil.Process] = {}
        self._migrate()
        self.data.prepare()  # the processes must share its secret key
        with (folder / "server.log").open("ab") as log:
            self._nursery = subprocess.Popen(
                [sys.executable, "-P", Path(__file__).with_name("nursery.py")],
                env=environment,
                cwd=folder,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                process_group=0,
            )

    def url(self, web: str) -> str:
        return f"http://127.0.0.1:{self.ports[web]}"

    def running(self) -> list[str]:
        return [*self._running, *(["database"] if self.postgres else [])]

    def start(self, *names: str) -> None:
        """Does not wait, except for the database."""
        for name in names:
            if name == "database":
                self.postgres.start()
                continue
            print(json.dumps([name, self._command(name)]), file=self._nursery.stdin, flush=True)
            self._running[name] = psutil.Process(int(self._nursery.stdout.readline()))

    def process(self, name: str) -> psutil.Process:
        return psutil.Process(self.postgres.process.pid) if name == "database" else self._running[name]

    def kill(self, *names: str) -> None:
        """kill -9, children and all."""
        victims = []
        for name in names:
            with suppress(psutil.NoSuchProcess):
                parent = self.process(name)
                parent.suspend()  # or it could start another child meanwhile
                victims += [parent, *parent.children(recursive=True)]
        for victim in victims:
            with suppress(psutil.NoSuchProcess):
                victim.kill()
        for name in names:
            self._running.pop(name, None)
        wait_for(lambda: not alive(victims), "the killed processes to go")

    def dead(self) -> list[str]:
        """Those that ended without being killed."""
        return [name for name, process in self._running.items() if not alive([process])]

    def stop(self) -> None:
        self.kill(*self._running)
        self._nursery.communicate()
        if self.postgres:
            self.postgres.stop()

    def now(self) -> float:
        """By the clock that its processes see."""
        return time.time() + self.clock_error

    def step_clock(self, seconds: float) -> None:
        self.clock_error += seconds
        with self._clock.open("r+b") as file:
            file.write(struct.pack("d", self.clock_error))

    def healthy(self, web: str, timeout: float = 60) -> bool:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            opener.open(f"{self.url(web)}/healthz", timeout=timeout).close()
        except OSError:
            return False
        return True

    def note(self, text: str) -> None:
        with (self.folder / "server.log").open("a") as log:
            print(f"======== {time.strftime('%H:%M:%S', time.gmtime())} {text}", file=log)

    def _migrate(self) -> None:
        if not self.postgres:
            self.stack._skip_migrating()
            return
        empty = empty_database("sql")
        if empty.exists():
            self.postgres.run("psql", "-Xq1", "-v", "ON_ERROR_STOP=1", "-f", empty)
            return
        in_database(self.stack, "result = None")  # opening it migrates it
        empty.parent.mkdir(exist_ok=True)
        draft = empty.with_suffix(f".{os.getpid()}")
        self.postgres.run("pg_dump", "-f", draft)
        draft.replace(empty)

    def _command(self, name: str) -> list[str]:
        if name == "redis":
            return services._valkey(self.data)
        if name in self.webs:
            return services.web_server(services.Address("127.0.0.1", self.ports[name]))
        return services.worker(slow=name == "slow")
