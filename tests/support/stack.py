"""A real Blockpost in subprocesses, driven as its operator and its gateways would."""

import hashlib
import itertools
import json
import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
import urllib.error
import urllib.request
import weakref
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

import django
import psutil

from deploy.storage.folder import DataFolder
from twin.track.file import dump_network
from twin.track.network import Network

T = TypeVar("T")
ROOT = Path(__file__).parents[2]
MANAGE = [sys.executable, str(ROOT / "manage.py")]
CHEAP_PASSWORDS = Path(__file__).with_name("cheap_passwords")
PASSWORD = "points-and-crossings"
PATIENCE = 120  # seconds; only a failing test waits this long


def wait_for(condition: Callable[[], T], what: str = "the condition", timeout: float = 60) -> T:
    """Poll until `condition` gives something true, and return that."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Waited {timeout} s for {what}."
        time.sleep(0.05)
    return result


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def alive(processes: list[psutil.Process]) -> list[psutil.Process]:
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def empty_database(suffix: str) -> Path:
    """Where one is kept for this set of migrations."""
    migrations = sorted(path for app in ("ops", "api", "frontend") for path in (ROOT / app).rglob("migrations/*.py"))
    migrations += [ROOT / "ops/release.py", ROOT / "deploy/storage/stamp.py"]
    digest = hashlib.sha256(b"".join([django.__version__.encode(), *map(Path.read_bytes, migrations)])).hexdigest()
    return ROOT / ".pytest_cache" / f"empty-{digest[:16]}.{suffix}"


class Stack:
    """One data folder and, once started, one server on it. The port stays the same across restarts."""

    def __init__(self, folder: Path, source: Path | None = None, **environment: str) -> None:
        """`source` is the code of another release, to run in place of this one."""
        self.folder = folder
        self.manage = [sys.executable, str(source / "manage.py")] if source else MANAGE
        self.data = folder / "data"
        self.environment = {**os.environ, "BLOCKPOST_DATA": str(self.data), **environment}
        for name in ("DJANGO_SETTINGS_MODULE", "DJANGO_ALLOW_ASYNC_UNSAFE", "PYTHONDONTWRITEBYTECODE"):
            self.environment.pop(name, None)
        self.environment["PYTHONPATH"] = os.pathsep.join([str(CHEAP_PASSWORDS), str(source or ROOT)])
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.ws_url = f"ws://127.0.0.1:{self.port}"
        self.process: subprocess.Popen[bytes] | None = None
        self._log = folder / "server.log"
        self._log.touch()
        self._numbers = itertools.count(1)
        self.from_nothing = bool(source)  # set it to have `start` make the data folder, as on a new machine
        self._users: set[str] = set()
        self._resident: subprocess.Popen[str] | None = None

    def run(self, *arguments: object, check: bool = True, input: str = "") -> subprocess.CompletedProcess[str]:
        """Run a `blockpost` command on this data folder."""
        done = subprocess.run(
            [*self.manage, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            input=input,
            capture_output=True,
            text=True,
            timeout=2 * PATIENCE,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def _skip_migrating(self) -> None:
        """Start from a copy of an empty database, made once for each set of migrations."""
        database = DataFolder(self.data).database
        if self.from_nothing or self.data.exists() or "DATABASE_URL" in self.environment:
            return
        empty = empty_database("sqlite3")
        if empty.exists():
            self.data.mkdir(mode=0o700)
            shutil.copy(empty, database)
            database.chmod(0o600)
            return
        self.run("migrate")
        empty.parent.mkdir(exist_ok=True)
        with closing(sqlite3.connect(database)) as connection:
            connection.execute("VACUUM INTO ?", [f"{empty}.{os.getpid()}"])
        Path(f"{empty}.{os.getpid()}").replace(empty)

    def _set_up(self, *arguments: object, input: str = "") -> str:
        """Like `run`, but quick, for commands that are not themselves under test. Returns what was printed."""
        if self._resident is None:
            self._skip_migrating()
            self._resident = subprocess.Popen(
                [sys.executable, str(Path(__file__).with_name("resident.py"))],
                env={**self.environment, "PYTHONSAFEPATH": "1"},
                cwd=self.folder,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            weakref.finalize(self, self._resident.communicate)
        assert self._resident.stdin and self._resident.stdout
        print(json.dumps([list(map(str, arguments)), input]), file=self._resident.stdin, flush=True)
        status, out, errors = json.loads(self._resident.stdout.readline())
        assert status == 0, errors
        return out

    def start(self, command: str = "serve", *arguments: object) -> "Stack":
        """Returns once the server has printed its address."""
        self._skip_migrating()
        seen = len(self.log())
        with self._log.open("ab") as log:
            line = [*self.manage, command, "--port", str(self.port), *map(str, arguments)]
            self.process = process = subprocess.Popen(
                line, env=self.environment, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        wait_for(lambda: "Press Ctrl-C" in self.log()[seen:] or process.poll() is not None, "the server", PATIENCE)
        assert process.poll() is None, self.log()
        return self

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int | None:
        """Signal the supervisor alone, and return its exit status."""
        process, self.process = self.process, None
        if process is None:
            return None
        process.send_signal(how)
        try:
            return process.wait(PATIENCE)
        finally:
            process.kill()

    def kill(self) -> None:
        """kill -9 for every process, with no chance to tidy up."""
        processes = self.processes()
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.stop(signal.SIGKILL)
        wait_for(lambda: not alive(processes), "the killed processes to go")

    def processes(self) -> list[psutil.Process]:
        """The supervisor and everything under it."""
        assert self.process
        supervisor = psutil.Process(self.process.pid)
        return [supervisor, *supervisor.children(recursive=True)]

    def child(self, word: str) -> psutil.Process | None:
        """The supervised process that runs `valkey-server`, `celery`, `daphne` or `deploy.training`.

        `celery` is the twin's worker, and `slow` the other.
        """
        for process in alive(self.processes()[0].children()):
            with suppress(psutil.NoSuchProcess):
                words = {Path(part).name for part in " ".join(process.cmdline()).split()}
                if words & {word, f"deploy.{word}"} and (word == "slow") == ("slow" in words):
                    return process
        return None

    def log(self) -> str:
        return self._log.read_text(errors="replace")

    def add_area(self, network: Network | Mapping[str, Any] | Path, slug: str | None = None) -> str:
        """Import a network as a fresh area, or as a new revision of `slug`. Returns the area's id."""
        slug = slug or f"area-{next(self._numbers)}"
        if not isinstance(network, Path):
            plain = dump_network(network) if isinstance(network, Network) else network
            network = self.folder / f"{slug}.json"
            network.write_text(json.dumps(plain))
        self._set_up("import", network, "--area", slug)
        return slug

    def retire_areas(self) -> None:
        """Stop their journals. They cannot be deleted, because their registers cannot."""
        code = "Area.objects.update(live_revision=None); Head.objects.all().delete()"
        self._set_up("shell", "--no-imports", "-c", f"from ops.journal.models import Area, Head; {code}")

    def add_gateway(self, area: str, name: str = "field", *flags: str) -> str:
        """Returns the token."""
        return self._set_up("gateway", "add", name, "--area", area, *flags).splitlines()[-1]

    def add_user(
        self, name: str = "dispatcher", *, admin: bool = False, role: str = "", area: str = ""
    ) -> tuple[str, str]:
        """Returns the name and password. With no role, a dispatcher and driver everywhere. Asking again is free."""
        if name not in self._users:
            roles = (
                ["--admin"] if admin else [f"--role={each}" for each in ([role] if role else ["dispatcher", "driver"])]
            )
            self._set_up("user", "add", name, *roles, *(["--area", area] if area else []), input=PASSWORD)
            self._users.add(name)
        return name, PASSWORD

    def demo_login(self) -> tuple[str, str]:
        """The name and password that `demo` printed last."""
        return re.findall(r"Log in as (\S+) with the password (\S+)", self.log())[-1]

    def request(self, path: str, token: str | None = None, body: object = None) -> tuple[int, Any]:
        """GET, or POST if there is a body. Returns the status (0 if nothing answers) and the JSON or text."""
        headers = {"Content-Type": "application/json", **({"Authorization": f"Bearer {token}"} if token else {})}
        request = urllib.request.Request(self.url + path, None if body is None else json.dumps(body).encode(), headers)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60)
        except urllib.error.HTTPError as error:
            response = error
        except OSError as error:
            return 0, str(error)
        with response:
            text = response.read().decode()
            return response.status, json.loads(text) if "json" in response.headers.get_content_type() else text

    def send(self, area: str, token: str, events: list[Any]) -> dict[str, Any]:
        """POST events exactly as given, and return the acknowledgement."""
        status, answer = self.request(f"/api/v1/areas/{area}/events", token, events)
        assert status == 202, answer
        return answer

    def state(self, area: str, token: str, until: Callable[[dict[str, Any]], object] = bool) -> dict[str, Any]:
        """The area's state, as soon as `until` holds for it."""

        def attempt() -> Any:
            status, state = self.request(f"/api/v1/areas/{area}/state", token)
            return status == 200 and until(state) and state

        return wait_for(attempt, f"the expected state of {area}")
