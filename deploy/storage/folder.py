"""The data folder: where everything that Blockpost keeps lies. Needs no Django."""

import fcntl
import hashlib
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from deploy.errors import Refused

# A Unix socket's path must fit in 104 bytes on macOS, and ours also has to pass through two kinds of URL.
PLAIN_SOCKET_PATH = re.compile(r"[-\w./]{1,100}", re.ASCII)
OWN_DATABASE = "sqlite"


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def from_environment(cls) -> "DataFolder":
        return cls(Path(os.environ.get("BLOCKPOST_DATA") or "blockpost-data").expanduser().resolve())

    @property
    def database(self) -> Path:
        return self.path / "blockpost.sqlite3"

    @property
    def run(self) -> Path:
        """Locks and process ids: nothing worth a backup."""
        return self.path / "run"

    @property
    def valkey_socket(self) -> Path:
        socket = self.run / "valkey.sock"
        if PLAIN_SOCKET_PATH.fullmatch(str(socket)):
            return socket
        # Not TMPDIR: every command that uses this folder must arrive at the same place.
        digest = hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]
        return Path(f"/tmp/blockpost-{os.geteuid()}/{digest}.sock")

    def secret_key(self) -> str | None:
        try:
            return (self.path / "secret-key").read_text().strip()
        except OSError:
            return None

    def has_used(self, database: str) -> bool:
        """Whether that database should hold something. A folder that has used PostgreSQL starts no SQLite either."""
        used = self._databases(database)
        return database in used or (database == OWN_DATABASE and bool(used))

    def remember(self, database: str) -> None:
        if database not in (used := self._databases(database)) or not self._list.exists():
            write_private(self._list, "".join(f"{name}\n" for name in sorted({*used, database})))

    @property
    def _list(self) -> Path:
        """The databases that have been set up from this folder. It is empty until the first start is through."""
        return self.path / "databases"

    def _databases(self, current: str = OWN_DATABASE) -> list[str]:
        with suppress(OSError):
            return self._list.read_text(errors="replace").splitlines()
        # Release 0.1.0 kept no list.
        if any(map(os.path.exists, [f"{self.database}", f"{self.database}-wal"])):
            return [OWN_DATABASE]
        return [current] if self.secret_key() else []

    def prepare(self) -> None:
        """Create whatever is missing, readable by its owner alone."""
        try:
            for folder in (self.path, self.run, self.valkey_socket.parent):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = self.valkey_socket.parent.lstat()
            if status.st_uid != os.geteuid() or status.st_mode & 0o077:
                raise Refused(f"{self.valkey_socket.parent} must belong to you and be closed to others (chmod 700).")
            with self.lock("setup"):
                if not self.secret_key():
                    if not self._databases():
                        write_private(self._list, "")
                    write_private(self.path / "secret-key", secrets.token_urlsafe(50))
                # SQLite would create it readable by everyone. Its side files copy these permissions.
                if not (os.environ.get("DATABASE_URL") or self._databases() or self.database.exists()):
                    self.database.touch(mode=0o600)
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise Refused(f"Cannot use {self.path} as the data folder (BLOCKPOST_DATA): {cause}.") from error

    def is_served(self) -> bool:
        """Whether `serve`, `demo` or `run` is running on this folder."""
        return self.is_locked("server") or self.is_locked("roles")

    def is_locked(self, name: str) -> bool:
        try:
            with self.lock(name, wait=False):
                return False
        except BlockingIOError:
            return True

    def hold_for_life(self, name: str) -> None:
        """Share a lock with others until this process ends, whatever program it goes on to become."""
        descriptor = os.open(self.run / f"{name}.lock", os.O_RDWR | os.O_CREAT, 0o600)
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        os.set_inheritable(descriptor, True)

    @contextmanager
    def lock(self, name: str, *, wait: bool = True) -> Iterator[None]:
        """The kernel frees the lock however its holder ends. Raises BlockingIOError if taken and `wait` is off."""
        with (self.run / f"{name}.lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield


def write_private(path: Path, text: str) -> None:
    """Replace a file in one step, so that a reader never sees half of it."""
    draft = path.with_name(path.name + ".new")
    draft.touch(mode=0o600)
    draft.write_text(text, encoding="utf-8")
    put_in_place(draft, path)


def put_in_place(draft: Path, target: Path) -> None:
    """So that a power cut leaves all of it or none."""
    _flush(draft)
    draft.replace(target)
    _flush(target.parent)


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
