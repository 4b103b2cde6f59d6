"""Is there an order of moves that takes every train to its destination?

This knows nothing of track or warrants. A train is a `Stand` with the moves that lead on from it, and a set of blocks
is an integer with a bit for each. Moves must never lead back to an earlier stand.
"""

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Prospect = Literal["clear", "deadlock", "unknown"]
Group = tuple[int, ...]  # trains, by their index, in rising order


@dataclass(slots=True, eq=False)
class Stand:
    """Somewhere that one train can wait for as long as need be. A closure is a finished stand with no moves."""

    blocks: int
    finished: bool = False  # it may stay here for good
    moves: list[tuple[int, "Stand"]] = field(default_factory=list)  # the blocks that must be free, and where it ends


class Result(NamedTuple):
    verdict: Prospect
    order: Sequence[tuple[int, Stand]] = ()  # if clear: moves that get everybody there
    knot: Group = ()  # if not: trains that would be stuck even with the line to themselves


@dataclass(slots=True)
class Budget:
    """Steps left. One budget may be shared by several searches."""

    left: int

    def spend(self) -> None:
        self.left -= 1
        if self.left < 0:
            raise _Spent


class _Spent(Exception):
    pass


def solve(stands: Sequence[Stand], budget: Budget, excused: Iterable[int] = ()) -> Result:
    """Exact, unless the budget runs out. An `excused` train may end anywhere on its way."""
    search = _Search(stands, budget, frozenset(excused))
    try:
        knot = search.walled_in() or search.no_room_at_the_end() or search.run()
    except _Spent:
        return Result("unknown")
    return Result("deadlock", knot=knot) if knot else Result("clear", search.order)


def onward(start: Stand, closed: int = 0) -> Iterator[Stand]:
    """Each stand that a train can get to without entering the `closed` blocks, nearest first."""
    queue, seen = [start], {start}
    for stand in queue:
        yield stand
        for need, following in stand.moves:
            if not need & closed and following not in seen:
                seen.add(following)
                queue.append(following)


class _Search:
    """Depth first, moving only the trains that turn out to be in each other's way.

    Every dead end yields a knot: a group that is stuck whatever the others do. So a move by a train outside the knot
    is never worth varying, and the knot is recognised wherever else it comes up.
    """

    def __init__(self, stands: Sequence[Stand], budget: Budget, excused: frozenset[int]) -> None:
        self.stands, self.budget = list(stands), budget
        self.bound = [train for train in range(len(stands)) if train not in excused]
        self.order: list[tuple[int, Stand]] = []
        self.knots: list[dict[Group, set[tuple[Stand, ...]]]] = [{} for _ in stands]

    def walled_in(self) -> Group:
        """A train that cannot get past what will never move."""
        fixed = [train for train, stand in enumerate(self.stands) if not stand.moves]

        def stuck(train: int, walls: list[int]) -> bool:
            closed = 0
            for wall in walls:
                closed |= self.stands[wall].blocks
            return not any(stand.finished for stand in onward(self.stands[train], closed))

        for train in self.bound:
            if stuck(train, fixed):
                for wall in list(fixed):
                    if stuck(train, fewer := [other for other in fixed if other != wall]):
                        fixed = fewer
                return tuple(sorted({train, *fixed}))
        return ()

    def no_room_at_the_end(self) -> Group:
        """Trains that could not all stand at their destinations, however they got there."""
        shared = seen = 0  # trains that are in one block already, on sight, may stay so
        for stand in self.stands:
            shared, seen = shared | seen & stand.blocks, seen | stand.blocks
        ends = {t: sorted({s.blocks & ~shared for s in onward(self.stands[t]) if s.finished}) for t in self.bound}

        def fit(trains: list[int], taken: int) -> bool:
            self.budget.spend()
            return not trains or any(not end & taken and fit(trains[1:], taken | end) for end in ends[trains[0]])

        groups: list[list[int]] = []
        for train in self.bound:
            rivals = [g for g in groups if any(a & b for other in g for a in ends[other] for b in ends[train])]
            group = [*(other for rival in rivals for other in rival), train]
            if not fit(group, 0):
                return tuple(sorted(group))
            groups = [*(g for g in groups if g not in rivals), group]
        return ()

    def run(self) -> Group:
        # A stack of our own, since a long line needs more moves than Python allows calls.
        stack = [self._explore(None)]
        knot: Group | None = None
        while stack:
            try:
                moved = next(stack[-1]) if knot is None else stack[-1].send(knot)
            except StopIteration as end:
                stack.pop()
                if not (knot := end.value):
                    return ()
            else:
                stack.append(self._explore(moved))
                knot = None
        return knot or ()

    def _explore(self, moved: int | None) -> Generator[int, Group, Group]:
        """Yields the train that it has just moved, is sent the knot that this led to, and returns its own."""
        self.budget.spend()
        stands = self.stands
        for group, known in self.knots[moved].items() if moved is not None else ():
            if tuple([stands[train] for train in group]) in known:
                return group
        unfinished = [train for train in self.bound if not stands[train].finished]
        if not unfinished:
            return ()
        waits_for: dict[int, set[int]] = {}
        to_try = [moved if moved is not None and moved in unfinished else unfinished[0]]
        while True:
            train = to_try.pop()
            if train in waits_for:
                continue
            here, others = stands[train], set[int]()
            for need, following in here.moves:
                blocker = next((t for t, stand in enumerate(stands) if stand.blocks & need and t != train), None)
                if blocker is not None:
                    others.add(blocker)
                    continue
                stands[train] = following
                self.order.append((train, following))
                knot = yield train
                self.order.pop()
                stands[train] = here
                if train not in knot:
                    return knot
                others.update(knot)
            waits_for[train] = others
            to_try += sorted(others, reverse=True)
            if closed := [group for t in unfinished if t in waits_for and (group := _closure(t, waits_for))]:
                knot = min(closed, key=len)
                for member in knot:
                    self.knots[member].setdefault(knot, set()).add(tuple([stands[t] for t in knot]))
                return knot


def _closure(train: int, waits_for: dict[int, set[int]]) -> Group:
    """The train with all that it waits for, directly or not; empty while some of them have moves left to try."""
    group = [train]
    for member in group:
        if member not in waits_for:
            return ()
        group += waits_for[member].difference(group)
    return tuple(sorted(group))
