"""Blocks and switches, and a new revision of the track."""

from collections.abc import Iterator

from twin.features import alarms
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph


def in_the_way(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    recut = set(alteration.recut)
    for name in alteration.blocks:
        block, trains = old.blocks[name], sorted(old.touching[name])
        if trains or block.state == "occupied" or block.stranger or block.vacating:
            if trains:
                detail = say(
                    "The new track changes block {block}, which is occupied by train {trains}.",
                    block=name,
                    trains=", ".join(trains),
                )
            else:
                detail = say("The new track changes block {block}, which is occupied.", block=name)
            yield Refusal("occupied", detail, blocks=[name], trains=trains)
        elif block.doubt or block.residue or (block.disturbed and name in recut and _still_detected(old, new, name)):
            # A fresh block would believe the first count of zero, which a reset counter gives under a train.
            detail = say(
                "The new track changes block {block}, where a vehicle may be standing unseen. Have it checked and "
                "declared clear.",
                block=name,
            )
            yield Refusal("occupied", detail, blocks=[name])
        for holder in old.holds.of_block(name):
            yield holder.refusal(
                "conflict",
                say("The new track changes block {block}, held by {holder}.", block=name, holder=holder),
                blocks=[name],
            )


def promised(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    for name in alteration.switches:
        for holder, _ in old.holds.of_switch(name):
            yield holder.refusal(
                "conflict",
                say("The new track changes switch {switch}, held by {holder}.", switch=name, holder=holder),
                switches=[name],
            )


def forget_track(old: Railway, new: Graph, alteration: Alteration) -> None:
    recut = set(alteration.recut)
    for name in alteration.recut:
        alarms.clear_all_about(old, "block", name)
        old.memory.timers.get("vacating", {}).pop(name, None)
        del old.blocks[name]
    for block in old.blocks.values():
        if block.sweep and not recut.isdisjoint([*block.sweep.came_from, *block.sweep.went_to]):
            block.residue, block.sweep = max(0, block.residue + block.sweep.inside), None
    for name in alteration.switches:
        if name not in new.switches or new.switches[name].positions != old.graph.switches[name].positions:
            alarms.clear_all_about(old, "switch", name)
            del old.switches[name]


def _still_detected(old: Railway, new: Graph, block: str) -> bool:
    return any(
        new.blocks[piece.block].detection != "none"
        for track, start, end in old.graph.track_of([block])
        for piece in new.pieces.get(track, ())
        if piece.start < end and start < piece.end
    )
