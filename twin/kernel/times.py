"""Times as events give them: Unix seconds, or RFC 3339 text with an offset."""

from datetime import datetime
from typing import Annotated

import msgspec

from twin.kernel.texts import say

LATEST = 253_402_000_000  # the year 9999
_WithOffset = Annotated[datetime, msgspec.Meta(tz=True)]


def parse_time(value: object) -> float:
    """Unix seconds. Raises ValueError, saying what is wrong."""
    if type(value) is float and 0 <= value <= LATEST:
        return value
    if isinstance(value, str):
        try:
            value = msgspec.convert(value, _WithOffset).timestamp()
        except (ValueError, OverflowError):
            raise ValueError(say("is not RFC 3339 text with an offset, such as 2027-01-15T08:00:00+01:00")) from None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(say("must be Unix seconds or RFC 3339 text"))
    if not 0 <= value <= LATEST:
        raise ValueError(say("is not a time in Unix seconds (milliseconds are a common cause)"))
    return float(value)
