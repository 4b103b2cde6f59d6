"""Splitting things into the groups that hang together."""

from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def parts(things: Iterable[T], beside: Callable[[T], Iterable[T]]) -> list[list[T]]:
    seen: set[T] = set()
    found = []
    for first in things:
        if first not in seen:
            seen.add(first)
            part = [first]
            for thing in part:  # it grows as it is read
                for other in beside(thing):
                    if other not in seen:
                        seen.add(other)
                        part.append(other)
            found.append(part)
    return found
