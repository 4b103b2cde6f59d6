"""Starting, watching and stopping child processes. Knows nothing of what they are."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn, Self

from deploy.errors import Refused

log = logging.getLogger("deploy.supervisor")  # operators filter their logs by this name

# Each child gets a process group and, inside it, a watcher reading a pipe that only the supervisor holds open.
# However the supervisor ends, kill -9 included, the pipe closes and the watcher kills the whole group.
LIFELINE = """exec 3<&0 </dev/null
sh -c 'read _; kill -s KILL 0' blockpost-lifeline <&3 >/dev/null 2>&1 &
exec "$@" 3<&-"""

POLL = 0.1
GRACE = 3.0  # seconds between asking a child to stop and killing it
STEADY = 10.0  # a child that ran this long is restarted at once; one that keeps dying, ever more slowly
LONGEST_PAUSE = 5.0
REMINDER = 30.0
PR_SET_CHILD_SUBREAPER = 36


class Stopped(BaseException):
    """Ctrl-C, SIGTERM or a closed terminal."""


@dataclass
class Child:
    name: str
    command: list[str]
    stage: int
    needed: Callable[[], bool]
    process: subprocess.Popen[bytes] | None = None
    started: float = 0.0
    pause: float = 0.0
    due: float = 0.0


class Supervisor:
    """Children start in stages, each ended by `wait_until`. Leaving the `with` block stops the last stage first."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = environment
        self._children: list[Child] = []
        self._stage = 0
        self._stopping = False

    def __enter__(self) -> Self:
        if sys.platform == "linux":  # inherit orphaned grandchildren, so that none stays as a zombie
            ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # respect nohup
                signal.signal(number, self._ask_to_stop)
        return self

    def __exit__(self, *_: object) -> None:
        for stage in range(self._stage, -1, -1):
            processes = [child.process for child in self._children if child.stage == stage and child.process]
            for process in processes:
                process.terminate()
            deadline = time.monotonic() + GRACE
            for process in processes:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(deadline - time.monotonic())
                _bury(process)

    def start(self, name: str, command: list[str], when: Callable[[], bool] = lambda: True) -> None:
        child = Child(name, command, self._stage, when)
        self._children.append(child)
        if when():
            self._spawn(child)

    def wait_until(self, ready: Callable[[], bool], what: str) -> None:
        """Never gives up: a long recovery in one area is no reason to take the others off the screen."""
        remind = time.monotonic() + REMINDER
        while not ready():
            self._tend()
            if time.monotonic() > remind:
                remind += REMINDER
                log.warning("Still waiting for %s.", what)
        self._stage += 1

    def watch(self) -> NoReturn:
        """Restart whatever dies. Ends only by raising Stopped."""
        while True:
            self._tend()

    def _tend(self) -> None:
        time.sleep(POLL)
        if self._stopping:
            raise Stopped
        now = time.monotonic()
        for child in self._children:
            if child.process and (status := child.process.poll()) is not None:
                if child.stage == self._stage:  # it never worked: a mistake in the set-up, which no restart would cure
                    raise Refused(f"The {child.name} {_ending(status)} while starting. Its messages are above.")
                _bury(child.process)
                child.process = None
                child.pause = 0 if now - child.started > STEADY else min(child.pause * 2 + 0.25, LONGEST_PAUSE)
                child.due = now + child.pause
                log.error("The %s %s. Starting it again.", child.name, _ending(status))
            if not child.process and now >= child.due and child.needed():
                self._spawn(child)

    def _spawn(self, child: Child) -> None:
        child.started = time.monotonic()
        child.process = subprocess.Popen(
            ["/bin/sh", "-c", LIFELINE, "blockpost", *child.command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,  # only banners: their logs go to standard error
            env=self._environment,
            start_new_session=True,
        )

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True


def _bury(process: subprocess.Popen[bytes]) -> None:
    """End the whole group: a dead worker's pool would otherwise run on."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    if process.stdin:
        process.stdin.close()
    with suppress(ChildProcessError):
        while True:
            os.waitpid(-process.pid, 0)


def _ending(status: int) -> str:
    return f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
