"""What is, or may be, in the way of a warrant or a possession."""

from collections.abc import Collection
from dataclasses import dataclass, field

from twin.features.positioning.ctc import is_confirmed
from twin.features.radio_block import holding
from twin.features.trains import envelope
from twin.features.trains.consist import consist
from twin.features.trains.envelope import STANDING
from twin.features.trains.motion import run_and_stop
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.walk import Reach, shunting_reach, walk


@dataclass(slots=True)
class OnSight:
    """What a train must look out for."""

    trains: dict[str, list[str]] = field(default_factory=dict)  # train: its blocks
    occupancies: list[str] = field(default_factory=list)


class Obstacles:
    """Everything on the line but one train, by block."""

    def __init__(self, railway: Railway, own: str | None) -> None:
        self._railway, self._own = railway, own
        self._lost: dict[str, str] = {}  # block: an unconfirmed train that can have reached it
        self._near: dict[str, list[str]] = {}  # block: trains that touch it, or could not stop short of it
        for name, train in sorted(railway.trains.items()):
            if name == own:
                continue
            if holding.confines(railway, name):
                last_seen = [block for block in _followed_to(train) if railway.blocks[block].residue]
                blocks = [*envelope.s1(railway, train).blocks, *last_seen]
            elif is_confirmed(railway, train):
                blocks = [*stopping_reach(railway, train).blocks, *_followed_to(train)]
            else:
                blocks = _wandering_reach(railway, train)
                self._lost = dict.fromkeys(blocks, name) | self._lost
            for block in blocks:
                self._near.setdefault(block, []).append(name)

    def need_confirmed(self, blocks: Collection[str]) -> None:
        for block in blocks:
            if train := self._lost.get(block):
                detail = say(
                    "Train {train} has no confirmed position, and could have reached block {block}.",
                    train=train,
                    block=block,
                )
                raise Refusal("position_unconfirmed", detail, trains=[train], blocks=[block])

    def need_clear(self, blocks: Collection[str], on_sight: bool) -> OnSight:
        found = OnSight()
        for block in dict.fromkeys(blocks):
            for train in self._trains_in(block):
                passable = self._can_be_approached(train)
                if not (on_sight and passable):
                    there = train in self._railway.trains and block in self._railway.trains[train].under
                    detail: str | None
                    if there:
                        detail = say("Train {train} is in block {block}.", train=train, block=block)
                    else:
                        detail = say(
                            "Train {train} may be in, or unable to stop short of, block {block}.",
                            train=train,
                            block=block,
                        )
                    raise Refusal(
                        "occupied",
                        detail,
                        trains=[train],
                        blocks=[block],
                        on_sight=passable,
                    )
                found.trains.setdefault(train, []).append(block)
            if detail := self._something_else(block):
                if not on_sight:
                    raise Refusal("occupied", detail, blocks=[block], on_sight=True)
                found.occupancies.append(block)
        return found

    def _trains_in(self, name: str) -> list[str]:
        railway, block = self._railway, self._railway.blocks[name]
        trains = list(self._near.get(name, ()))
        if block.state == "occupied":
            if block.train is not None:
                trains.append(block.train)
            elif not self._may_be_own(name):
                trains += sorted(railway.touching[name])
        return [train for train in dict.fromkeys(trains) if train != self._own]

    def _something_else(self, name: str) -> str | None:
        railway, block = self._railway, self._railway.blocks[name]
        if block.state == "occupied":
            trains = {train for train in railway.touching[name] if train != self._own or self._may_be_own(name)}
            trains |= {block.train} if block.train and block.train in railway.trains else set()
            if not trains:
                return say("Block {block} shows occupied, and no train explains it.", block=name)
            if (block.count or 0) > (axles := sum(consist(railway, train).axles for train in trains)):
                return say(
                    "Block {block} counts {n} axles, and the trains there have {own}.",
                    block=name,
                    n=block.count,
                    own=axles,
                )
        elif block.stranger or (block.vacating and block.vacating.stranger):
            return say("Block {block} was occupied when last seen, and no train explains it.", block=name)
        return None

    def _may_be_own(self, name: str) -> bool:
        """Whether the train itself can be what occupies the block. To be near it is not enough."""
        railway = self._railway
        if self._own is None or self._own not in railway.touching[name]:
            return False
        train = railway.trains[self._own]
        report = train.report
        if not report.ages:
            return name in train.on
        lately = railway.blocks[name].occupied_at >= report.at - railway.rules.detection_delay
        if name in train.under or lately or railway.explained(name):
            return True
        ahead = walk(railway.graph, [report.front], envelope.margins(railway, train.id, report, railway.now)[0])
        return report.speed > STANDING and name not in ahead.blocks  # it is just leaving

    def _can_be_approached(self, name: str) -> bool:
        railway = self._railway
        train = railway.trains.get(name)
        standing = train is not None and is_confirmed(railway, train) and train.report.speed <= STANDING
        return standing and not holding.open_warrants(railway, name)


def stopping_reach(railway: Railway, train: TrainState) -> Reach:
    """S1, lengthened by the furthest that the train can have run since and then braked."""
    vehicle, found = consist(railway, train.id), Reach()
    for report in (train.report, *train.report.others):
        age = max(0.0, railway.now - report.since) if report.ages else 0.0
        ahead = run_and_stop(vehicle, report.speed, age)
        behind = run_and_stop(vehicle, 0.0, age - report.speed / vehicle.braking)
        grown = envelope.margins(railway, train.id, report, railway.now)[1]
        envelope.lengthen(railway, report, report.ahead + ahead, max(report.behind + behind, grown), found)
    return found


def _followed_to(train: TrainState) -> list[str]:
    """Where detection has seen the occupancy of a placed train go."""
    return [] if train.report.ages else [block for block in train.on if block not in train.under]


def _wandering_reach(railway: Railway, train: TrainState) -> list[str]:
    """Every block that a train with no confirmed position can have got to, from anywhere that it is said to be."""
    graph, vehicle = railway.graph, consist(railway, train.id)
    found = list(train.on)
    for report in (envelope.as_last_seen(train), train.dispute.report if train.dispute else None):
        for one in (report, *report.others) if report and report.exact else ():
            run = run_and_stop(vehicle, one.speed, railway.now - one.since) if one.ages else 0.0
            found += shunting_reach(graph, one.body, max(one.ahead, one.behind) + run)
    shown = {*railway.labelled[train.id], *(train.dispute.blocks if train.dispute else ())}
    for name in sorted(shown.union(() if train.report.exact else train.under)):
        block = railway.blocks[name]
        # While the CTC shows it there, only the detection delay is unaccounted for.
        since = railway.now - railway.blind_for(name) if block.state == "occupied" else max(block.at, train.report.at)
        seconds = railway.now - since + railway.rules.detection_delay
        found += shunting_reach(graph, graph.track_of([name]), run_and_stop(vehicle, vehicle.max_speed, seconds))
    return list(dict.fromkeys(found))
