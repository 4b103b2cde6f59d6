"""Reading one cell, so that an error names its row and column."""

import unicodedata
from collections.abc import Callable
from typing import TypeVar

from ops.tables import Row
from twin.kernel.texts import say

T = TypeVar("T")


def needed(row: Row, column: str, read: Callable[[str], T]) -> T:
    if not row[column]:
        raise row.error(column, say("it is empty."))
    try:
        return read(row[column])
    except ValueError as error:
        raise row.error(column, str(error)) from None


def optional(row: Row, column: str, read: Callable[[str], T]) -> T | None:
    return needed(row, column, read) if row[column] else None


def whole(text: str) -> int:
    if not (text.isdecimal() and len(text) < 12):
        raise ValueError(say("{cell!r} is not a whole number.", cell=text[:40]))
    return int(text)


def label(text: str) -> str:
    """Fit to name a service."""
    if len(text := " ".join(text.split())) > 90 or any(unicodedata.category(letter) == "Cc" for letter in text):
        raise ValueError(say("{cell!r} must be at most 90 printable characters.", cell=text[:40]))
    return text
