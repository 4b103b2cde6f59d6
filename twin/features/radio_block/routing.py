"""From a train and a limit to the blocks and switches that a warrant needs."""

from collections.abc import Collection, Iterable

from twin.features.radio_block.obstacles import Obstacles
from twin.features.radio_block.state import Route, SwitchNeed
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.paths import Path, paths_to
from twin.track.places import limit_of
from twin.track.walk import Cursor


def ends_of(train: TrainState) -> list[Cursor]:
    """It may set off from either end, since the driver can change ends."""
    return [train.report.front, *train.report.rears]


def find(railway: Railway, train: TrainState, to: str, via: Collection[str]) -> Route:
    graph, limit = railway.graph, limit_of(railway.graph, to)
    paths = paths_to(graph, ends_of(train), limit, [name for name in via if name not in train.under])
    if not paths:
        if via:
            detail = say(
                "Train {train} has no way through {blocks} that arrives facing {limit} without reversing.",
                train=train.id,
                blocks=", ".join(via),
                limit=to,
            )
        else:
            detail = say(
                "Train {train} has no way that arrives facing {limit} without reversing.", train=train.id, limit=to
            )
        raise Refusal("no_path", detail)
    if len(paths) > 1:
        one, other = (path.blocks() for path in paths)
        Obstacles(railway, train.id).need_confirmed([name for name in one if name in other])  # the earlier reason
        choices = [[name for name in own if name not in rest] or own for own, rest in ((one, other), (other, one))]
        detail = say(
            "There is more than one way to {limit}: by {one} or by {other}. Choose one.",
            limit=to,
            one=choices[0][0],
            other=choices[1][0],
        )
        raise Refusal("ambiguous_path", detail, choices=choices)
    return along(railway, train, paths[0], limit)


def along(railway: Railway, train: TrainState, path: Path, limit: Cursor) -> Route:
    chain, ahead = path.chain(), path.blocks()
    first = chain[0]
    return Route(
        blocks=[*(name for name in train.under if name != ahead[0]), *ahead],
        switches=switches_for(railway, chain),
        legs=path.legs(limit[1]),
        via=path.choices(railway.graph),
        change_ends=(first.piece.track, first.entered, first.up) != train.report.front,
    )


def switches_for(railway: Railway, chain: Iterable[Path]) -> dict[str, SwitchNeed]:
    """The switches on a path, and those that protect its flank."""
    needs: dict[str, SwitchNeed] = {}
    flanks: dict[str, SwitchNeed] = {}
    for link in chain:
        if link.way is None or link.way.switch is None:
            continue
        name = link.way.switch
        # A slip may make one way in several positions: take the one that asks nothing new of anybody.
        preferred = (*(held for _, held in railway.holds.of_switch(name)), railway.switches[name].position)
        position = next((p for p in preferred if p and p in link.way.positions), link.way.positions[0])
        needs[name] = SwitchNeed(position, link.piece.block)
        for other, required in railway.graph.switches[name].flank.get(position, {}).items():
            flanks[other] = SwitchNeed(required, link.piece.block, flank=True)
    return needs | {name: need for name, need in flanks.items() if name not in needs}
