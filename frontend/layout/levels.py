"""Step 5: stack the strands with few crossings. The main line is level 0; levels rise down the screen."""

import random
from collections import defaultdict
from itertools import accumulate, combinations

from frontend.layout.strands import Comb, Strand, Tie

_CROSSING = 1000.0  # against 1 for each track that lies between two joined ones
_BRANCH_GAP = 3
_EFFORT = 40_000  # shared by the fresh starts of one cluster, each costing the square of its size


def levels(comb: Comb) -> dict[Strand, int]:
    stack = _Stack(comb)
    level = {stack.main: 0}
    for cluster in stack.clusters():
        level |= stack.arrange(cluster)
    return level


def _cross(one: Tie, other: Tie, level: dict[Strand, int]) -> bool:
    def straddles(line: Tie, tie: Tie) -> bool:
        rise = level[line.other] - level[line.one]
        first, second = (
            (x - line.left) * rise - (level[strand] - level[line.one]) * line.reach
            for x, strand in ((tie.left, tie.one), (tie.left + tie.reach, tie.other))
        )
        return first * second < -1e-6

    return straddles(one, other) and straddles(other, one)


def _in_the_way(strand: Strand, tie: Tie) -> bool:
    return strand.left < tie.right and tie.left < strand.right and strand not in (tie.one, tie.other)


class _Stack:
    """Finds a top-to-bottom order by sifting: take a strand out, and put it back where it costs least."""

    def __init__(self, comb: Comb) -> None:
        self.strands = comb.strands
        self.main = comb.strands[0]
        self.near: dict[Strand, set[Strand]] = defaultdict(set)
        self.ties: dict[Strand, list[Tie]] = defaultdict(list)
        self.blockers: dict[Tie, list[Strand]] = {}
        self.blocked: dict[Strand, list[Tie]] = defaultdict(list)
        self.legs = {(tie.one, tie.left, tie.reach): tie.other for tie in comb.ties if tie.reach}
        abreast: list[Strand] = []
        for strand in sorted(comb.strands, key=lambda strand: strand.left):
            abreast = [other for other in abreast if other.right > strand.left]
            for other in abreast:
                self._meet(strand, other)
            abreast.append(strand)
        for tie in comb.ties:
            self._meet(tie.one, tie.other)
        for tie in comb.ties:
            self.ties[tie.one].append(tie)
            self.ties[tie.other].append(tie)
            around = min(self.near[tie.one], self.near[tie.other], key=len)
            self.blockers[tie] = [strand for strand in around if _in_the_way(strand, tie)]
            for strand in self.blockers[tie]:
                self.blocked[strand].append(tie)

    def _meet(self, one: Strand, other: Strand) -> None:
        self.near[one].add(other)
        self.near[other].add(one)

    def clusters(self) -> list[list[Strand]]:
        """Groups of strands, such as stations, that have only the main line to do with each other."""
        rank = {strand: i for i, strand in enumerate(self.strands)}
        seen = {self.main}
        clusters = []
        for first in self.strands:
            if first not in seen:
                seen.add(first)
                cluster = [first]
                for strand in cluster:
                    cluster += self.near[strand] - seen
                    seen |= self.near[strand]
                clusters.append(sorted(cluster, key=rank.__getitem__))
        return clusters

    def arrange(self, cluster: list[Strand]) -> dict[Strand, int]:
        """The best of several fresh starts, since sifting stops at the first order that no one move improves."""
        shuffler = random.Random(0)
        starts = min(4 * (len(cluster) - 1), 40, _EFFORT // len(cluster) ** 2)
        tries = [cluster, *(shuffler.sample(cluster, len(cluster)) for _ in range(starts))]
        found = [self._pack(self._sift(each)) for each in tries]
        return min(found, key=self._clutter) if starts else found[0]

    def _pack(self, order: list[Strand]) -> dict[Strand, int]:
        """Bring each strand as close to the main line as those inside it allow."""
        level = {self.main: 0}
        middle = order.index(self.main)
        for sign, side in ((-1, order[:middle][::-1]), (1, order[middle + 1 :])):
            depth = {self.main: 0}
            for strand in side:
                inner = [other for other in self.near[strand] | {self.main} if other in depth]
                depth[strand] = max(depth[o] + (1 if o.branch == strand.branch else _BRANCH_GAP) for o in inner)
                level[strand] = sign * depth[strand]
        return level

    def _sift(self, cluster: list[Strand]) -> list[Strand]:
        order = [self.main]
        for strand in cluster:
            self._insert(order, strand)
        for strand in cluster * 2:
            order.remove(strand)
            self._insert(order, strand)
        return order

    def _insert(self, order: list[Strand], strand: Strand) -> None:
        near = self.near[strand] | {self.main}
        indices = [i for i, other in enumerate(order) if other in near]
        at = {order[index]: i for i, index in enumerate(indices)}
        steps = [0.0] * (len(at) + 2)  # place p is just above the p-th neighbour; its cost is the sum up to p

        def charge(first: int, last: int, cost: float) -> None:
            steps[first] += cost
            steps[last + 1] -= cost

        def charge_beyond(obstacle: int, partner: int, cost: float) -> None:
            if obstacle < partner:
                charge(0, obstacle, cost)
            elif obstacle > partner:
                charge(obstacle + 1, len(at), cost)

        for tie in self.ties[strand]:
            partner = at.get(tie.other if tie.one is strand else tie.one)
            if partner is not None:
                for i in range(len(at)):
                    charge_beyond(i, partner, 1)
                for blocker in self.blockers[tie]:
                    if blocker in at:
                        charge_beyond(at[blocker], partner, _CROSSING)
                # The two legs of a slip should read as one line crossing another.
                opposite = self.legs.get((tie.one, tie.left, -tie.reach))
                if tie.other is strand and opposite in at:
                    charge(*((0, partner) if at[opposite] < partner else (partner + 1, len(at))), 0.5)
        for tie in self.blocked[strand]:
            if tie.one in at and tie.other in at:
                upper, lower = sorted((at[tie.one], at[tie.other]))
                charge(upper + 1, lower, _CROSSING)
        # Other things being equal, loops go above the main line and sidings and branches below.
        middle = at[self.main]
        charge(*((0, middle) if strand.dead_end else (middle + 1, len(at))), 0.25)
        costs = list(accumulate(steps))
        place = min(range(len(at) + 1), key=lambda p: (costs[p], -abs(p - middle - 0.5)))
        order.insert(indices[place] if place <= middle else indices[place - 1] + 1, strand)

    def _clutter(self, level: dict[Strand, int]) -> float:
        ties = list({tie for strand in level if strand is not self.main for tie in self.ties[strand]})
        clutter = 0.0
        for tie in ties:
            upper, lower = sorted((level[tie.one], level[tie.other]))
            clutter += lower - upper + _CROSSING * sum(upper < level.get(s, upper) < lower for s in self.blockers[tie])
        for one, other in combinations(ties, 2):
            if abs(one.left - other.left) <= abs(one.reach) + abs(other.reach):
                clutter += _CROSSING * _cross(one, other, level)
        return clutter
