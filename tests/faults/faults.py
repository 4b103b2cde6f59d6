"""What can go wrong. Each is in place inside `with fault.on(trial)`, and mended on leaving."""

import errno
import os
import sqlite3
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

import psycopg

from tests.faults.site import PATIENCE
from tests.support.stack import wait_for


@dataclass
class Kill:
    """kill -9, and a new start. `everything` is also how SQLite dies, since it lives in the other processes."""

    process: str

    @property
    def name(self):
        return f"kill {self.process}"

    @contextmanager
    def on(self, trial):
        names = trial.site.running() if self.process == "everything" else [self.process]
        trial.site.kill(*names)
        yield
        trial.site.start(*names)


@dataclass
class Pause:
    """As a swapping or suspended machine does. `writing` catches it inside a transaction, or outside one."""

    process: str
    writing: bool | None = None

    @property
    def name(self):
        return (
            f"pause {self.process}"
            + {True: " in a transaction", False: " between transactions", None: ""}[self.writing]
        )

    @contextmanager
    def on(self, trial):
        process = trial.site.process(self.process)
        family = [process, *process.children()]
        deadline = time.monotonic() + PATIENCE
        try:
            while True:
                for member in family:
                    member.suspend()
                if self.writing is None or self.writing == self._holds_a_lock(trial.site):
                    break
                assert time.monotonic() < deadline, f"Never managed to {self.name}."
                for member in family:
                    member.resume()
                time.sleep(0.003)
            yield
        finally:
            for member in family:
                with suppress(Exception):
                    member.resume()

    def _holds_a_lock(self, site):
        if site.postgres:
            with psycopg.connect(site.postgres.url()) as database:
                query = "SELECT 1 FROM pg_stat_activity WHERE application_name = %s AND backend_xid IS NOT NULL"
                time.sleep(0.02)  # for a COMMIT that is on its way
                return bool(database.execute(f"{query} AND state = 'idle in transaction'", [self.process]).fetchone())
        with closing(sqlite3.connect(site.data.database, timeout=1)) as database:
            try:
                database.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                return True
        return False


class FullDisk:
    """Only for a site on a small disk of its own. It lasts until the database has run out of room in its files."""

    name = "fill the disk"

    @contextmanager
    def on(self, trial):
        site = trial.site
        assert site.disk.is_mount() and site.disk.name.startswith("blockpost-disk-")
        ballast = site.disk / "ballast"
        with ballast.open("wb", buffering=0) as file:

            def fill():
                try:
                    while True:
                        os.write(file.fileno(), bytes(65536))
                except OSError as error:
                    assert error.errno == errno.ENOSPC

            def stuck():
                fill()
                return all(site.now() - area.screen.state()["at"] > 5 for area in trial.areas)

            wait_for(lambda: stuck() and any(word in site.stack.log() for word in _NO_ROOM), "a full disk", PATIENCE)
        yield
        ballast.unlink()
        if site.postgres:
            site.start("database")  # it stops if it cannot write its log


_NO_ROOM = ("disk is full", "disk I/O error", "No space left")


@dataclass
class Stall:
    """The link of every `screen`, or every `field`, carries nothing for a while."""

    who: str

    @property
    def name(self):
        return f"stall the {self.who}"

    @contextmanager
    def on(self, trial):
        relays = [getattr(area, self.who).relay for area in trial.areas]
        for relay in relays:
            relay.stalled = True
        yield
        for relay in relays:
            relay.stalled = False
