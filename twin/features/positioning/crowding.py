"""Two trains in one block that they do not share by reservation."""

from twin.features import alarms
from twin.kernel.texts import say
from twin.railway import Railway


def check(railway: Railway, blocks: set[str]) -> None:
    for block in sorted(blocks):
        if len(railway.touching[block]) > 1 or alarms.is_active(railway, "two_trains", block):
            _check(railway, block)


def _check(railway: Railway, block: str) -> None:
    trains = []
    if len(railway.touching[block]) > 1:
        trains = [t.id for t in railway.trains_touching([block]) if block in t.under and block in t.on]
    sharing = {holder.train for holder in railway.holds.of_block(block) if holder.kind == "reservation"}
    if len(trains) > 1 and not sharing.issuperset(trains):
        detail = say(
            "Trains {trains} and {last} are in the same block, {block}.",
            trains=", ".join(trains[:-1]),
            last=trains[-1],
            block=block,
        )
        alarms.raise_alarm(railway, "two_trains", block, detail)
    else:
        alarms.clear_alarm(railway, "two_trains", block)
