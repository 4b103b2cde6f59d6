"""A model check of the point X, on the real `Point`.

A message stays deliverable for ever once it is sent, and need never be delivered: that is every order, loss and repeat.
"""

from dataclasses import astuple

import pytest

from twin.onboard.point import Point


def explore(room, asks, kind=Point):
    """Every state that two trains can reach with that many asks each. The first holds the whole block at the start."""
    start = (astuple(kind(room, room)), astuple(kind(room, 0)), (0, 0), frozenset())
    seen, queue = {start}, [start]
    while queue:
        for state in successors(queue.pop(), room, asks, kind):
            if state not in seen:
                assert kind(*state[0]).limit + kind(*state[1]).limit <= room, "the authorities overlap"
                seen.add(state)
                queue.append(state)
    return seen


def successors(state, room, asks, kind):
    *sides, asked, air = state

    def after(who, point, counts=asked, *sent):
        pair = (astuple(point), sides[1]) if who == 0 else (sides[0], astuple(point))
        return *pair, counts, air.union(sent)

    for who in (0, 1):
        for x in range(room + 1) if asked[who] < asks[who] else ():
            point, n = kind(*sides[who]), asked[who] + 1
            point.ask(n, x)
            yield after(who, point, (n, asked[1]) if who == 0 else (asked[0], n), ("ask", 1 - who, n, x))
    for what, who, n, x in air:
        if what == "grant":
            point = kind(*sides[who])
            point.take_grant(n, x)
            yield after(who, point)
            continue
        for keep in range(int(kind(*sides[who]).limit) + 1):  # wherever within its authority it can stop
            point = kind(*sides[who])
            if (granted := point.grant(n, x, keep)) is not None:
                assert point.limit >= keep, "it granted a point that it cannot stop short of"
                yield after(who, point, asked, ("grant", 1 - who, n, granted))


@pytest.mark.parametrize(
    ("room", "asks"),
    [
        (2, (1, 2)),
        (2, (0, 3)),
        pytest.param(2, (2, 2), marks=pytest.mark.long),
        pytest.param(2, (0, 4), marks=pytest.mark.long),
    ],
)
def test_no_order_of_messages_makes_two_authorities_overlap(room, asks):
    states = explore(room, asks)
    print(len(states), "states")
    assert {Point(*state[1]).limit for state in states} == set(range(room + 1))  # the second does get in


class TakesOldGrants(Point):
    def take_grant(self, number, x):
        self.mine = max(self.mine, x)


class TakesOldAsks(Point):
    def grant(self, number, x, keep):
        return super().grant(max(number, self.heard), x, keep)


class NotBound(Point):
    def grant(self, number, x, keep):
        granted = super().grant(number, x, keep)
        self.given = 0
        return granted


@pytest.mark.parametrize("careless", [TakesOldGrants, TakesOldAsks, NotBound])
def test_the_check_finds_a_careless_rule(careless):
    with pytest.raises(AssertionError, match="overlap"):
        explore(2, (0, 2), careless)
