"""The server's log format."""

import logging
import re

_TOKEN = re.compile(r"bp_[\w-]{20,}")


class WithoutTokens(logging.Formatter):
    """A tracker's token is part of its address, which Django and Daphne quote when a request goes wrong."""

    def format(self, record: logging.LogRecord) -> str:
        return _TOKEN.sub("bp_[hidden]", super().format(record))
