"""Unknown blocks that something may have got into.

A vehicle in an unknown block is safe enough there, but it can come out at any end. So the doubt spreads over the
whole stretch, which then carries margins into the working blocks around it. A block that has never reported is left
out: nothing is known to have gone there.
"""

from collections.abc import Iterable

from twin.railway import Railway


def spread(railway: Railway, changed: Iterable[str]) -> None:
    queue = []
    for name in changed:
        if may_hold_a_stranger(railway, name):
            queue += [name, *railway.graph.neighbours[name]]
        elif _is_open(railway, name) and any(
            may_hold_a_stranger(railway, other) for other in railway.graph.neighbours[name]
        ):
            queue.append(name)
    while queue:
        name = queue.pop()
        if _is_open(railway, name) and not railway.blocks[name].doubt:
            railway.blocks[name].doubt = True
            railway.block_changed(name)
            queue += railway.graph.neighbours[name]


def reconsider(railway: Railway, cleared: str) -> None:
    """The dispatcher has withdrawn what was seen in a block: keep only the doubt that has another cause."""
    stretch, queue = {cleared}, [cleared]
    while queue:
        for other in railway.graph.neighbours[queue.pop()]:
            if other not in stretch and railway.blocks[other].doubt:
                stretch.add(other)
                queue.append(other)
    for name in stretch:
        railway.blocks[name].doubt = railway.blocks[name].state == "unknown" and bool(railway.touching[name])
        railway.block_changed(name)


def _is_open(railway: Railway, name: str) -> bool:
    return railway.blocks[name].state == "unknown" and railway.blocks[name].why != "unreported"


def may_hold_a_stranger(railway: Railway, name: str) -> bool:
    return name in railway.maybe_occupied and (railway.blocks[name].doubt or railway.loose(name))
