"""Playback runs in processes of its own, at a low priority.

In a thread of the web server it would share one interpreter with the intake, and in the slow worker with the yard's
watch. A reader starts when first asked, and ends when it is left alone or its web server has gone.
"""

import io
import os
import subprocess
import sys
import threading
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from django.db import connection

from ops.playback import export
from ops.playback.moments import Stretch, Unplayable
from ops.playback.player import Busy, Player
from twin.kernel.texts import say

_NICENESS = 5
_IDLE = 900  # seconds
_WAITING = 8  # requests, each of which holds a thread
_START = f"import os; os.nice({_NICENESS}); import django; django.setup(); import {__name__} as it; it.serve()"


class Reader:
    """One process, which answers one request at a time."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._places = threading.Semaphore(_WAITING)
        self._turn = threading.Lock()
        self._running: tuple[subprocess.Popen[bytes], Connection] | None = None

    def ask(self, area_id: int, when: float | Stretch) -> bytes:
        """A moment as JSON, or a stretch as a ZIP file. Raises `Busy` or `Unplayable`."""
        if not self._places.acquire(blocking=False):
            raise Busy(say("Too many people are using playback at once."))
        try:
            with self._turn:
                answer = self._exchange((area_id, when, self._patience))
        finally:
            self._places.release()
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _exchange(self, request: object) -> bytes | Exception:
        if self._running and self._running[0].poll() is not None:
            self._stop()
        pipe = (self._running or self._start())[1]
        with suppress(EOFError, OSError):
            pipe.send(request)
            if pipe.poll(self._patience + 120):
                answer: bytes | Exception = pipe.recv()
                return answer
        self._stop()
        return Busy(say("The playback process did not answer. If this lasts, see the server's log."))

    def _start(self) -> tuple[subprocess.Popen[bytes], Connection]:
        ours, theirs = Pipe()
        with theirs:
            self._running = subprocess.Popen([sys.executable, "-P", "-c", _START], stdin=theirs.fileno()), ours
        return self._running

    def _stop(self) -> None:
        if self._running:
            (process, pipe), self._running = self._running, None
            pipe.close()
            process.kill()
            process.wait()


# Apart, so that a long export does not freeze somebody else's playing.
frames, exports = Reader(patience=5), Reader(patience=120)


def serve() -> None:
    """The reader's own side. Its standard input is a socket to the web server."""
    pipe, player = Connection(os.dup(0)), None
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        while pipe.poll(_IDLE):
            area_id, when, patience = pipe.recv()
            player = player or Player(patience)
            try:
                pipe.send(_answer(player, area_id, when))
            except (Busy, Unplayable) as error:
                pipe.send(error)
    connection.close()


def _answer(player: Player, area_id: int, when: float | Stretch) -> bytes:
    if not isinstance(when, Stretch):
        return player.frame(area_id, when)
    target = io.BytesIO()
    export.write_zip(export.files(player, area_id, when), target)
    return target.getvalue()
