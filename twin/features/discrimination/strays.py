"""An occupancy that stays unidentified. It keeps one alarm as it moves, named after the block where it was found."""

from collections.abc import Collection, Iterable
from itertools import count

from twin.features.alarms.conditions import clear_alarm, raise_alarm
from twin.features.discrimination.state import Stray, Strays
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph

PATIENCE = 60.0  # seconds for a train to report, or for the dispatcher to place it
_LOOK_EVERY = 1.0
_KIND = "unidentified_occupancy"


def stray_in(railway: Railway) -> dict[str, str]:
    """An index: by block, the subject of the stray in it."""
    return {name: subject for subject, stray in railway.parts[Strays].strays.items() for name in stray.blocks}


def notice(railway: Railway, changed: Collection[str]) -> None:
    followed = railway.indexes[stray_in]
    if seeds := [name for name in changed if name in followed or _is_stray(railway, name)]:
        _review(railway, seeds)


def review(railway: Railway, _: str) -> None:
    _review(
        railway, [*railway.indexes[stray_in], *(name for name in railway.maybe_occupied if _is_stray(railway, name))]
    )


def forget_track(old: Railway, new: Graph, alteration: Alteration) -> None:
    followed = old.indexes[stray_in]
    for subject in sorted({followed[name] for name in alteration.recut if name in followed}):
        clear_alarm(old, _KIND, subject)
        del old.parts[Strays].strays[subject]


def _review(railway: Railway, seeds: Iterable[str]) -> None:
    """Look again at the strays that are in or beside these blocks, and leave the rest of the area alone."""
    strays, followed = railway.parts[Strays].strays, railway.indexes[stray_in]
    region = _region(railway, seeds)
    before = {subject: strays[subject] for name in region if (subject := followed.get(name))}
    after: dict[str, Stray] = {}
    for run in _runs(railway, region):
        near = [*run, *(other for name in run for other in railway.graph.neighbours[name])]
        earlier = {followed[name] for name in near if name in followed} - after.keys()
        if earlier:
            subject = min(earlier, key=lambda it: (set(run).isdisjoint(before[it].blocks), before[it].since, it))
            after[subject] = Stray(before[subject].since, run)
        else:
            names = (run[0] if number == 1 else f"{run[0][:56]} ({number})" for number in count(1))
            after[next(name for name in names if name not in strays and name not in after)] = Stray(railway.now, run)
    for subject in sorted(before):
        for name in strays.pop(subject).blocks:
            del followed[name]
        if subject not in after:
            clear_alarm(railway, _KIND, subject)
    strays.update(after)
    for subject, stray in after.items():
        followed.update(dict.fromkeys(stray.blocks, subject))
        if railway.now - stray.since < PATIENCE or _possessed(railway, stray) or _left_over(railway, stray):
            clear_alarm(railway, _KIND, subject)
        else:
            blocks = ", ".join(stray.blocks)
            where = say("blocks {names}", names=blocks) if len(stray.blocks) > 1 else say("block {name}", name=blocks)
            detail = say(
                "Something that is no known train has been on the line for over {seconds:g} s, now in {where}.",
                seconds=PATIENCE,
                where=where,
            )
            raise_alarm(railway, _KIND, subject, detail, stray.blocks[0])
    if strays:
        railway.timers.wake_by("strays", "", railway.now + _LOOK_EVERY)


def _possessed(railway: Railway, stray: Stray) -> bool:
    return all(any(holder.kind == "possession" for holder in railway.holds.of_block(name)) for name in stray.blocks)


def _left_over(railway: Railway, stray: Stray) -> bool:
    """A train has run on from blocks whose gateway was already silent. The lost link is the alarm for that."""
    blocks = [railway.blocks[name] for name in stray.blocks]
    gateways = [railway.gateways[name] for block in blocks for name in block.gateways]
    silent = all(gateway.lost and gateway.heard < stray.since for gateway in gateways)
    return silent and all(block.gateways for block in blocks)


def _is_stray(railway: Railway, name: str) -> bool:
    block = railway.blocks[name]
    return block.state == "occupied" and block.train is None and not railway.touching[name]


def _region(railway: Railway, seeds: Iterable[str]) -> set[str]:
    """The seeds, and the blocks that follow on from them and are stray or were so."""
    region, queue = set(), list(seeds)
    while queue:
        name = queue.pop()
        if name not in region and (name in railway.indexes[stray_in] or _is_stray(railway, name)):
            region.add(name)
            queue += railway.graph.neighbours[name]
    return region


def _runs(railway: Railway, region: Iterable[str]) -> list[list[str]]:
    """Stray blocks that adjoin. One that is followed already stays while its detection is lost, or it is moving on."""
    left = {
        name
        for name in region
        if _is_stray(railway, name)
        or (railway.loose(name) and not railway.touching[name] and not railway.blocks[name].train)
    }
    for train in railway.trains.values() if left else ():
        if train.dispute:  # the mismatch alarm covers these
            left.difference_update(train.dispute.blocks)
    runs = []
    for first in sorted(left):
        if first in left:
            left.remove(first)
            run = [first]
            for name in run:
                run += sorted(left.intersection(railway.graph.neighbours[name]))
                left.difference_update(run)
            runs.append(sorted(run))
    return runs
