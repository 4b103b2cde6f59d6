"""Keeping an outage from flooding the log, and with it perhaps the disk."""

import logging
import time

QUIET_FOR = 60.0  # seconds
_OUTAGES = {"django.db.utils.OperationalError", "redis.exceptions.ConnectionError"}


class OutageOnce(logging.Filter):
    """While the database or Redis is down every attempt fails alike. Each logger tells it once a minute."""

    def __init__(self) -> None:
        super().__init__()
        self._told: dict[tuple[str, str], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        kind, error, _ = record.exc_info or (None, None, None)
        if kind is None or f"{kind.__module__}.{kind.__name__}" not in _OUTAGES:
            return True
        now, what = time.monotonic(), (record.name, str(error))
        told = {each: when for each, when in self._told.items() if now - when < QUIET_FOR}
        self._told = {what: now, **told}
        return what not in told
