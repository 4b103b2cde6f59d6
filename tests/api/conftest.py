import itertools
from collections.abc import Iterator

import pytest

from tests.api.wiring import add_lines
from tests.support.stack import Stack

_LOTS = itertools.count()


@pytest.fixture(scope="module")
def _lines(stack: Stack) -> Iterator[tuple[str, str]]:
    # A few at a time: each subprocess takes a second, and each area a little of the shared worker.
    return (line for lot in _LOTS for line in add_lines(stack, f"api-{lot}-", 4))


@pytest.fixture
def line(_lines: Iterator[tuple[str, str]]) -> tuple[str, str]:
    """A fresh area on the shared stack, and a token for it."""
    return next(_lines)


@pytest.fixture(scope="module")
def shared_line(_lines: Iterator[tuple[str, str]]) -> tuple[str, str]:
    """For tests that do not mind what others have sent."""
    return next(_lines)
