"""Step 5: stack the strands with few crossings. The main line is level 0; levels rise down the screen."""

import random
from collections import defaultdict
from itertools import accumulate

from frontend.layout.strands import Comb, Strand, Tie

_CROSSING = 1000.0  # against 1 for each track that lies between two joined ones
_BRANCH_GAP = 3
_EFFORT = 40_000  # shared by the fresh starts of one cluster, each costing the square of its size


def levels(comb: Comb) -> dict[Strand, int]:
    stack = _Stack(comb)
    main = comb.strands[0]
    level = {main: 0}
    for cluster in stack.clusters():
        order = stack.arrange(cluster)
        middle = order.index(main)
        for sign, side in ((-1, order[:middle][::-1]), (1, order[middle + 1 :])):
            depth = {main: 0}
            for strand in side:
                inner = [other for other in stack.near[strand] | {main} if other in depth]
                depth[strand] = max(depth[o] + (1 if o.branch == strand.branch else _BRANCH_GAP) for o in inner)
                level[strand] = sign * depth[strand]
    return level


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

    def arrange(self, cluster: list[Strand]) -> list[Strand]:
        best = self._sift(cluster)
        fewest = self._crossings(best)
        shuffler = random.Random(0)
        for _ in range(min(40, _EFFORT // len(cluster) ** 2)):
            if not fewest:
                break
            order = self._sift(shuffler.sample(cluster, len(cluster)))
            if (crossings := self._crossings(order)) < fewest:
                best, fewest = order, crossings
        return best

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

    def _crossings(self, order: list[Strand]) -> int:
        at = {strand: i for i, strand in enumerate(order)}
        return sum(
            (at[tie.one] < i) != (at[tie.other] < i)
            for strand, i in at.items()
            for tie in self.blocked[strand]
            if tie.one in at and tie.other in at
        )
