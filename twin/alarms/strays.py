"""An occupancy that stays unidentified. It keeps one alarm as it moves, named after the block where it was found."""

from collections.abc import Collection
from itertools import count

from twin.alarms.conditions import clear_alarm, raise_alarm
from twin.memory import Stray
from twin.railway import Railway

PATIENCE = 60.0  # seconds for a train to report, or for the dispatcher to place it
_LOOK_EVERY = 1.0
_KIND = "unidentified_occupancy"


def notice(railway: Railway, changed: Collection[str]) -> None:
    followed = (name for stray in railway.memory.strays.values() for name in stray.blocks)
    if any(_is_stray(railway, name) for name in changed) or any(name in changed for name in followed):
        review(railway)


def review(railway: Railway) -> None:
    before, after = railway.memory.strays, dict[str, Stray]()
    followed = {name: subject for subject, stray in before.items() for name in stray.blocks}
    for run in _runs(railway, followed):
        near = [*run, *(other for name in run for other in railway.graph.neighbours[name])]
        earlier = {followed[name] for name in near if name in followed} - after.keys()
        if earlier:
            subject = min(earlier, key=lambda it: (set(run).isdisjoint(before[it].blocks), before[it].since, it))
            after[subject] = Stray(before[subject].since, run)
        else:
            names = (run[0] if number == 1 else f"{run[0][:56]} ({number})" for number in count(1))
            after[next(name for name in names if name not in before and name not in after)] = Stray(railway.now, run)
    railway.memory.strays = after
    for subject in sorted(before.keys() - after.keys()):
        clear_alarm(railway, _KIND, subject)
    possessed = {name for possession in railway.memory.possessions.values() for name in possession.blocks}
    for subject, stray in after.items():
        if railway.now - stray.since < PATIENCE or possessed.issuperset(stray.blocks):
            clear_alarm(railway, _KIND, subject)
        else:
            where = f"block{'s' * (len(stray.blocks) > 1)} {', '.join(stray.blocks)}"
            detail = f"Something that is no known train has been on the line for over {PATIENCE:g} s, now in {where}."
            raise_alarm(railway, _KIND, subject, detail, stray.blocks[0])
    if after:
        railway.timers.wake_by("strays", "", railway.now + _LOOK_EVERY)


def _is_stray(railway: Railway, name: str) -> bool:
    block = railway.blocks[name]
    return block.state == "occupied" and block.train is None and not railway.touching[name]


def _runs(railway: Railway, followed: Collection[str]) -> list[list[str]]:
    """Stray blocks that adjoin. One that is followed already stays while its detection is lost, or it is moving on."""
    left = {
        name
        for name in railway.held
        if _is_stray(railway, name)
        or (name in followed and railway.loose(name) and not railway.touching[name] and not railway.blocks[name].train)
    }
    for train in railway.trains.values():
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
