"""How a lower part hears of a higher one without knowing it."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

Listener = TypeVar("Listener", bound=Callable[..., object])


class Hook(Generic[Listener]):
    """Whoever owns it calls each of `railway.hooks[HOOK]`, which come in the order of the list of features."""

    def calls(self, listener: Listener) -> "Listening":
        return Listening(self, listener)


class Listening(NamedTuple):
    hook: Hook[Any]
    listener: Callable[..., object]


class Listeners(Protocol):
    def __getitem__(self, hook: Hook[Listener], /) -> Sequence[Listener]: ...
