"""How other apps follow the journal, which knows none of them. Each adds itself here, in its `AppConfig.ready`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from ops.journal.damage import Damage
from ops.journal.entries import Event

if TYPE_CHECKING:
    from ops.journal.broadcast import Update
    from ops.journal.replica import Replica, Start
    from ops.track.models import Area


Recorded = tuple[int, Event, dict[str, Any]]  # a position, its event, and a record of the twin's that it led to


@dataclass
class Run:
    """The events that one transaction stores."""

    replica: "Replica"
    after: int  # the position at which it began
    snapshot: bytes | None
    shown: "Update | None"  # what the screens are about to be sent; None while the twin is behind


class Reader:
    """Each writer has one of every kind, and throws them away with itself after any exception."""

    kinds: ClassVar[tuple[str, ...]] = ()  # of record that it reads
    keeps: ClassVar[tuple[str, ...]] = ()  # those of them that it stores instead of the journal

    def prepare(self, run: Run) -> None:
        """Before the transaction: slow work must not hold its lock."""

    def save(self, run: Run, records: list[Recorded]) -> None:
        """Inside it, so each record is stored exactly once."""

    def tell(self) -> None:
        """After it."""


READERS: list[type[Reader]] = []
# Twins kept besides the journal's own snapshots: those of an area up to a position, newest first.
STARTS: list[Callable[[int, int], Iterable["Start"]]] = []
# What is damaged among an area's rows.
INSPECTIONS: list[Callable[[int], Iterable[Damage]]] = []
# What a new journal must be told after its first revision.
OPENINGS: list[Callable[["Area"], list[Event]]] = []
# Tasks of the slow worker that the clock keeps calling.
CHORES: list[str] = ["journal.review"]
