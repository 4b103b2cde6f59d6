"""Freeing a block whose count is lost: a train must be counted in at one end and out at another.

That proves nothing while something that was there before is still inside, since the axles that go out may be its own.
"""

from twin.features.detection import blocks
from twin.railway import Railway
from twin.railway.state import Sweep

_BORDER = ""


def passed(railway: Railway, name: str, other: str | None, step: int, at: float) -> None:
    """A wheel sensor says at which end the axles crossed."""
    block = railway.blocks[name]
    sweep = block.sweep = block.sweep or Sweep()
    block.dark = False
    if step == 0:
        return
    _note(sweep.came_from if step > 0 else sweep.went_to, other or _BORDER)
    sweep.inside += step
    if step > 0:
        blocks.glimpse(railway, name, sweep.inside)
    elif sweep.inside == 0 and _went_through(sweep) and not block.residue:
        _free(railway, name, at)
    elif sweep.inside <= 0:
        block.sweep, block.residue = None, max(0, block.residue + sweep.inside)


def counted(railway: Railway, name: str, count: int, at: float) -> None:
    """A counter gives only totals, so the ends are told from the neighbours' counts."""
    block, delay = railway.blocks[name], railway.rules.detection_delay
    block.dark = False
    if count > 0:
        if block.sweep is None or block.sweep.emptied_at is not None:
            block.sweep = Sweep()
            for other in railway.graph.neighbours[name]:
                neighbour = railway.blocks[other]
                if neighbour.fell_at >= at - delay or (neighbour.state == "occupied" and neighbour.count is None):
                    _note(block.sweep.came_from, other)
        block.sweep.inside = count
        blocks.glimpse(railway, name, count)
    elif block.sweep and block.sweep.emptied_at is None:
        block.sweep.emptied_at, block.sweep.inside = at, 0
        _judge(railway, name, block.sweep, at)


def seen_next_door(railway: Railway, reporter: str, at: float, step: int = 0) -> None:
    """A block has just been reported: that may be the way in or out of a sweep beside it."""
    block = railway.blocks[reporter]
    for name in railway.graph.neighbours[reporter]:
        disturbed = railway.blocks[name]
        if not disturbed.disturbed:
            continue
        sweep = disturbed.sweep
        if sweep is None or (sweep.emptied_at is not None and at > sweep.emptied_at + railway.rules.detection_delay):
            if (step < 0 and disturbed.dark) or (step > 0 and _only_from(railway, reporter, name)):
                disturbed.residue = max(0, disturbed.residue - step)
        elif sweep.emptied_at is None:
            # Until it is out at the far end, a fall there belongs to something else.
            if block.fell_at == at and not sweep.went_to and not sweep.came_from:
                _note(sweep.came_from, reporter)
            if block.rose_at == at:
                _note(sweep.went_to, reporter)
        elif block.rose_at == at:
            _note(sweep.went_to, reporter)
            _judge(railway, name, sweep, sweep.emptied_at)


def _only_from(railway: Railway, name: str, origin: str) -> bool:
    """Whether axles that have entered this block can have come from nowhere but `origin`."""
    others = (railway.blocks[other] for other in railway.graph.neighbours[name] if other != origin)
    return name not in railway.graph.border_blocks and all(b.state == "vacant" and not b.vacating for b in others)


def _judge(railway: Railway, name: str, sweep: Sweep, at: float) -> None:
    if not sweep.came_from and name in railway.graph.border_blocks:
        sweep.came_from.append(_BORDER)
    if not _went_through(sweep) or railway.blocks[name].residue:
        return
    # A counter reset in mid-sweep also reads zero, so every axle must have turned up next door.
    beyond = railway.blocks[sweep.went_to[0]]
    if beyond.count is None or beyond.peak >= railway.blocks[name].peak:
        _free(railway, name, at)


def _went_through(sweep: Sweep) -> bool:
    return len(sweep.came_from) == 1 and len(sweep.went_to) == 1 and sweep.came_from != sweep.went_to


def _free(railway: Railway, name: str, at: float) -> None:
    block = railway.blocks[name]
    blocks.restore(railway, name)
    block.state, block.count = "occupied", None  # so that it is vacated like any other block
    blocks.set_known(railway, name, False, 0, at)


def _note(ends: list[str], end: str) -> None:
    if end not in ends:
        ends.append(end)
