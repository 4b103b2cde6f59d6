"""Daphne's timers, kept off the wall clock."""

import sys
import time
from typing import Any


def steady_timers() -> None:
    """Twisted goes by the wall clock. Set back, it would stop pings and the clearing of connections for as long."""
    reactor: Any = sys.modules.get("twisted.internet.reactor")
    if reactor and not reactor.getDelayedCalls():
        reactor.seconds = time.monotonic
