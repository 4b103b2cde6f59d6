"""The server's log formats."""

import json
import logging.config
import re
import sys
from datetime import UTC, datetime
from typing import Any

# A word of each process's command line, as deploy/processes/services.py writes it.
_ROLES = {
    "deploy.daphne": "web",
    "twin@%h": "worker",
    "slow@%h": "slow-worker",
    "deploy.training": "simulator",
    "serve": "supervisor",
    "demo": "supervisor",
}
_TOKEN = re.compile(r"bp_[\w-]{20,}")
_PASSWORD_IN_URL = re.compile(r"(://[^\s:/@]{0,200}:)[^\s/]{1,500}@")


def configure(config: dict[str, Any]) -> None:
    logging.config.dictConfig(config)
    logging.captureWarnings(True)  # or they would go to standard error in a form of their own


def _without_secrets(text: str) -> str:
    return _PASSWORD_IN_URL.sub(r"\1[hidden]@", _TOKEN.sub("bp_[hidden]", text))


class WithoutTokens(logging.Formatter):
    """A tracker's token is part of its address, which Django and Daphne quote when a request goes wrong."""

    def format(self, record: logging.LogRecord) -> str:
        return _without_secrets(super().format(record))


class JsonLines(logging.Formatter):
    """One object on one line, traceback and all. Other attributes are left out: Django's hold the whole request."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._role = next((role for word, role in _ROLES.items() if word in sys.orig_argv), "command")

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "role": self._role,
            "pid": record.process,
            "logger": record.name,
            "message": _without_secrets(record.getMessage()),
        }
        if record.exc_info:
            entry["exception"] = _without_secrets(self.formatException(record.exc_info))
        return json.dumps(entry)
