"""A block's state, and the steps from one state to another."""

from bisect import bisect_right
from operator import itemgetter

from twin.features import alarms
from twin.features.detection import vacating
from twin.features.trains.consist import consist
from twin.railway import Railway
from twin.railway.state import Blindness, BlockState

_INSTANT = 0.001  # seconds


def set_known(railway: Railway, name: str, occupied: bool, count: int | None, at: float) -> None:
    """Working detection shows the block vacant or occupied."""
    block = railway.blocks[name]
    was = block.state
    fell = count is not None and count < (block.count or 0)
    surplus = fell and _had_surplus(railway, name, at)
    if was == "occupied" and not occupied:
        vacating.begin(railway, name, at, not railway.explained(name), surplus or holds_stranger(railway, name))
    elif surplus:  # the count may now fit the train, while the stranger is next door and not yet heard of
        vacating.begin(railway, name, at, True, True)
    elif was == "unknown" and not occupied and (block.stranger or (block.doubt and _watched_apart(railway, name))):
        vacating.begin(railway, name, at, True, block.stranger)
    if was == "occupied" and (not occupied or (count or 0) < (block.count or 0)):
        block.fell_at, block.fell_received = at, railway.received
    if occupied and (was != "occupied" or (count or 0) > (block.count or 0)):
        block.rose_at = at
    if occupied and was != "occupied":
        block.occupied_at, block.peak = at, 0
        railway.label(name, None)
    block.peak = max(block.peak, count or 0)
    _note_count(railway, block, count, at)
    block.state, block.count = "occupied" if occupied else "vacant", count
    block.why, block.sweep, block.stranger, block.doubt, block.residue = None, None, False, False, 0
    railway.block_changed(name)


def lose(railway: Railway, names: list[str], why: Blindness) -> None:
    """Detection can no longer be believed here. Whatever was last seen is still there."""
    for name in names:
        block = railway.blocks[name]
        if block.state == "undetected":
            continue
        if block.state == "occupied":
            block.stranger, block.doubt = holds_stranger(railway, name), True
            block.residue = block.count or 1
        elif block.state == "unknown" and block.sweep:
            block.residue += block.sweep.inside
        if block.state == "unknown" and block.doubt and (why != "disturbed" or not block.disturbed):
            block.residue = max(block.residue, 1)  # something may have come in unseen
        block.state, block.why, block.count, block.counts, block.sweep = "unknown", why, None, [], None
        railway.block_changed(name)


def disturb(railway: Railway, name: str, detail: str) -> None:
    lose(railway, [name], "disturbed")
    railway.blocks[name].disturbed = railway.blocks[name].dark = True
    alarms.raise_alarm(railway, "detection_disturbed", name, detail)


def restore(railway: Railway, name: str) -> None:
    """The counter can be believed again."""
    block = railway.blocks[name]
    block.disturbed, block.dark, block.residue = False, False, 0
    alarms.clear_alarm(railway, "detection_disturbed", name)


def glimpse(railway: Railway, name: str, count: int | None) -> None:
    """Doubtful detection shows something in an unknown block. Bad news is believed even so."""
    block = railway.blocks[name]
    block.peak = count or 0
    block.stranger, block.doubt = block.stranger or holds_stranger(railway, name), True
    railway.block_changed(name)


def holds_stranger(railway: Railway, name: str) -> bool:
    """Whether the block has held more than the trains that can be there."""
    if railway.explained(name):
        return False
    trains = railway.touching[name]
    return not trains or railway.blocks[name].peak > sum(consist(railway, train).axles for train in trains)


def _had_surplus(railway: Railway, name: str, at: float) -> bool:
    """Whether, until then, the trains that can be in this block had more axles around them than their own."""
    trains = railway.trains_touching([name])
    if not trains or railway.explained(name):
        return False
    near = {other for train in trains for other in (*train.on, *train.left)}
    axles = sum(consist(railway, train.id).axles for train in railway.trains_touching(near))
    # Twice, since two counters may date one axle a little differently.
    times = (at - _INSTANT, railway.now - railway.rules.detection_delay)
    counted = min(sum(count_at(railway.blocks[other], when) for other in near) for when in times)
    return max(counted, railway.blocks[name].count or 0) > axles


def watch(railway: Railway, name: str, alone: bool) -> None:
    """The gateway in hand reports for this block. Wheel sensors at its ends may belong to several."""
    block = railway.blocks[name]
    if alone and block.gateways != [railway.gateway]:
        for gateway in block.gateways:
            railway.watched_by[gateway].discard(name)
            railway.changes.gateways.add(gateway)
        block.gateways = []
    if railway.gateway not in block.gateways:
        block.gateways.append(railway.gateway)
        railway.watched_by[railway.gateway].add(name)
        railway.changes.blocks.add(name)


def count_at(block: BlockState, at: float) -> int:
    """The count as it stood at a time within the last detection delay."""
    noted = bisect_right(block.counts, at, key=itemgetter(0))
    return block.counts[noted - 1][1] if noted else 0


def _note_count(railway: Railway, block: BlockState, count: int | None, at: float) -> None:
    if count is None:
        block.counts = []
        return
    # Wheel sensors can report out of order: an earlier step also shifts the counts noted after it.
    step = count - (block.count or 0)
    earlier = bisect_right(block.counts, at, key=itemgetter(0))
    later = [(when, number + step) for when, number in block.counts[earlier:]]
    block.counts[earlier:] = [(at, count_at(block, at) + step if later else count), *later]
    while len(block.counts) > 1 and block.counts[1][0] <= railway.now - railway.rules.detection_delay:
        del block.counts[0]


def _watched_apart(railway: Railway, name: str) -> bool:
    """Whether another gateway may be about to report a vehicle that has just left this block."""
    neighbours = (railway.blocks[other] for other in railway.graph.neighbours[name])
    return any(other.state == "vacant" and other.gateways != railway.blocks[name].gateways for other in neighbours)
