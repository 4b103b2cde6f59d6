"""Reading settings from the environment, with a sentence for each mistake."""

import math
import os
from contextlib import suppress

from deploy.errors import Refused


def days(name: str, default: float) -> float:
    """Infinite for `forever`. Nothing under a day: 0 could as well be meant as "no limit"."""
    text = os.environ.get(name, "").strip() or str(default)
    if text.lower() == "forever":
        return math.inf
    with suppress(ValueError):
        if float(text) >= 1:
            return float(text)
    raise Refused(f"{name} must be a number of days, 1 or more, or the word forever. It is {text!r}.")


def one_of(name: str, *choices: str) -> str:
    """The first choice is the default."""
    text = os.environ.get(name, "").strip() or choices[0]
    for choice in choices:
        if choice.lower() == text.lower():
            return choice
    raise Refused(f"{name} must be one of {', '.join(choices)}. It is {text!r}.")
