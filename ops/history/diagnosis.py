"""Telling a faulty odometer from faulty detection (docs/explanation/statistics.md).

Reports a second apart are not independent evidence, so the unit is the pairing of a train with a block, however
many reports it holds. A train's fault follows it along the line; a block's stays put as trains come and go.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

TARGET = 98  # per cent
FEWEST_TO_AGREE = 5  # comparisons, for a pairing to vouch for anything
FEWEST_TO_DISAGREE = 3  # disagreements, for a pairing to accuse anything
BLOCKS_AGAINST_TRAIN = 3
TRAINS_AGAINST_BLOCK = 2

Pairing = tuple[str, str]  # train, block


class Count(NamedTuple):
    positions: int = 0
    compared: int = 0
    agreed: int = 0

    @property
    def disagreed(self) -> int:
        return self.compared - self.agreed

    @property
    def on_target(self) -> bool:
        return self.agreed * 100 >= self.compared * TARGET

    @property
    def percent(self) -> float | None:
        """Rounded down, so that 100 means every one."""
        return self.agreed * 1000 // self.compared / 10 if self.compared else None


def total(counts: Iterable[Count]) -> Count:
    return Count(*map(sum, zip(*counts, strict=True)))


class Diagnosis(NamedTuple):
    trains: dict[str, list[str]]  # suspect train: the blocks that tell against it
    blocks: dict[str, list[str]]  # suspect block: the trains that tell against it
    unexplained: list[Pairing]


def diagnose(counts: Mapping[Pairing, Count]) -> Diagnosis:
    bad = sorted(key for key, count in counts.items() if not count.on_target and count.disagreed >= FEWEST_TO_DISAGREE)
    good = [key for key, count in counts.items() if count.on_target and count.compared >= FEWEST_TO_AGREE]

    good_in, bad_in = Counter(block for _, block in good), Counter(block for _, block in bad)
    against = defaultdict(list)
    for train, block in bad:
        if good_in[block] > bad_in[block] - 1:  # most of the other trains agree there
            against[train].append(block)
    trains = {train: blocks for train, blocks in against.items() if len(blocks) >= BLOCKS_AGAINST_TRAIN}

    good_for, bad_for = Counter(train for train, _ in good), Counter(train for train, _ in bad)
    good_in = Counter(block for train, block in good if train not in trains)
    against = defaultdict(list)
    for train, block in bad:
        if train not in trains and good_for[train] > bad_for[train] - 1:  # it agrees in most other blocks
            against[block].append(train)
    blocks = {block: them for block, them in against.items() if len(them) >= max(TRAINS_AGAINST_BLOCK, good_in[block])}

    return Diagnosis(
        trains, blocks, [(train, block) for train, block in bad if train not in trains and block not in blocks]
    )
