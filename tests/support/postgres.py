"""A PostgreSQL server of a test's own, with no TCP port. `python -m tests.support.postgres` installs Debian's."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.chromium import install_debians


def programs() -> Path | None:
    """The folder with the server's programs: on PATH, as from conda-forge, or else where Debian keeps them."""
    if found := shutil.which("initdb"):
        return Path(found).resolve().parent
    debians = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    return max((path.parent for path in debians), key=lambda path: float(path.parent.name), default=None)


class Postgres:
    """`with Postgres() as server`. Its data goes on `disk`, if one is given."""

    def __init__(self, disk: Path | None = None) -> None:
        found = programs()
        assert found, "PostgreSQL is not installed. Put its initdb on PATH, or run python -m tests.support.postgres."
        self.programs = found
        # It will not run as root, and another user cannot reach pytest's folders.
        self._user = {"user": "nobody", "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        self._home = Path(tempfile.mkdtemp(prefix="blockpost-pg-"))
        self._data = (disk or self._home) / "pg"
        self._data.mkdir(mode=0o700)
        for folder in (self._home, self._data) if self._user else ():
            shutil.chown(folder, "nobody")
        self.process: subprocess.Popen[bytes] | None = None
        initdb = [found / "initdb", "--no-sync", "--auth=trust", "--username=postgres", "--no-locale", "-EUTF8"]
        subprocess.run([*initdb, self._data], cwd=self._home, check=True, stdout=subprocess.DEVNULL, **self._user)
        self.start()

    def __enter__(self) -> "Postgres":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def url(self, name: str = "postgres") -> str:
        return f"postgresql://postgres@/{name}?host={self._home}"

    def environment(self, name: str = "postgres") -> dict[str, str]:
        """For a Blockpost that uses this database, and can back it up."""
        return {"DATABASE_URL": self.url(name), "PATH": f"{self.programs}{os.pathsep}{os.environ['PATH']}"}

    def run(self, program: str, *arguments: object, name: str = "postgres") -> str:
        command = [self.programs / program, f"--dbname={self.url(name)}", *map(str, arguments)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    def start(self) -> None:
        """Unless it is running. Returns once it answers."""
        from tests.support.stack import wait_for

        def answers() -> bool:
            if self.process is None or self.process.poll() is not None:  # also if a killed one was still in its way
                with (self._home / "log").open("ab") as log:
                    command = [self.programs / "postgres", "-D", self._data, "-k", self._home, "-h", ""]
                    self.process = subprocess.Popen(command, cwd=self._home, stderr=log, **self._user)
            return subprocess.run([self.programs / "pg_isready", "-q", "-d", self.url()]).returncode == 0

        wait_for(answers, f"PostgreSQL, whose log is in {self._home}", 120)

    def stop(self) -> None:
        if self.process:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait()
        shutil.rmtree(self._home)


if __name__ == "__main__" and not programs() and not install_debians(("postgresql",)):
    sys.exit("The tests need PostgreSQL. Install your system's package, or conda-forge's, with initdb on PATH.")
