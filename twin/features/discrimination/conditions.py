"""What a train must meet to become discriminated, and to stay so. Each failure is a phrase for the dispatcher."""

from collections.abc import Iterator
from functools import lru_cache

from twin.features.detection.blocks import count_at
from twin.features.trains.consist import consist
from twin.features.trains.envelope import is_fresh
from twin.kernel import texts
from twin.kernel.texts import say_as
from twin.railway import Railway
from twin.railway.state import TrainState

say = lru_cache(maxsize=4096, typed=True)(texts.say)  # the same reasons are given at every report

_SECOND_HAND = {
    "manual": say("it was placed by hand and is not reporting"),
    "stabled": say("it is stabled, or has not reported since waking"),
    "beacon": say("only beacons say where it is"),
    "ctc": say("only the CTC knows where it is"),
    "gnss": say("it sends only GNSS, whose error has no firm bound"),
}


def against_gaining(railway: Railway, train: TrainState) -> Iterator[str]:
    yield from _against_the_train(railway, train)
    if not is_fresh(train):
        return
    graph, axles = railway.graph, consist(railway, train.id).axles
    under = train.under
    if len(under) != 1:
        yield say("it lies across blocks {blocks}", blocks=", ".join(under)) if under else say("it is outside the area")
        return
    name, block = under[0], railway.blocks[under[0]]
    if graph.blocks[name].detection == "track_circuit":
        yield say("block {block} has a track circuit, which cannot count axles", block=name)
        return
    if block.count is None:
        yield _no_count(railway, name)
    elif block.count != axles:
        yield say("block {block} counts {n} axles, train has {own}", block=name, n=block.count, own=axles)
    for other in graph.neighbours[name]:
        if (state := railway.blocks[other].state) != "vacant":
            yield _not_vacant(other, state)
    for other in (name, *graph.neighbours[name]):
        if railway.now < settled_at(railway, other):
            yield say(
                "axles left block {block} less than {seconds:g} s ago",
                block=other,
                seconds=railway.rules.detection_delay,
            )
        elif railway.blind_for(other) and railway.blocks[other].state != "unknown":
            yield say("the gateway of block {block} is silent", block=other)
    for rival in railway.trains_touching(under):
        if rival is not train and name in rival.on and name in rival.under:
            yield say("train {train} is in block {block} too", train=rival.id, block=name)


def settled_at(railway: Railway, block: str) -> float:
    return railway.blocks[block].fell_received + railway.rules.detection_delay


def against_keeping(railway: Railway, train: TrainState) -> Iterator[str]:
    """What takes discrimination away whatever the counts say."""
    yield from _against_the_train(railway, train)
    for name in train.on:
        if railway.blocks[name].count is None and railway.blocks[name].state != "vacant":
            yield _no_count(railway, name)


def plainly_alone(railway: Railway, train: TrainState) -> bool:
    """The usual case, in which the tests below cannot fail: one block that has long counted just its axles."""
    if len(train.on) != 1 or train.left or len(railway.touching[train.on[0]]) != 1:
        return False
    block = railway.blocks[train.on[0]]
    settled = bool(block.counts) and block.counts[-1][0] <= railway.now - railway.rules.detection_delay
    return settled and block.count == block.counts[-1][1] == consist(railway, train.id).axles


def company(railway: Railway, train: TrainState) -> tuple[list[TrainState], list[str]]:
    """The train with the discriminated ones that share blocks with it, and all the blocks that they could touch."""
    trains, blocks = [train], {}
    for member in trains:
        for name in (*member.on, *member.left):
            blocks[name] = True
            if len(railway.touching[name]) > 1:
                others = railway.trains_touching([name])
                trains += [other for other in others if other.discriminated and all(other is not t for t in trains)]
    return trains, list(blocks)


def unexplained(railway: Railway, trains: list[TrainState], blocks: list[str]) -> str | None:
    """Axles in these blocks that the trains do not explain."""
    axles = {train.id: consist(railway, train.id).axles for train in trains}
    # The newest counts would show an axle twice while "entered" waits for "left", so look one delay back.
    then, counted = railway.now - railway.rules.detection_delay, 0
    for name in blocks:
        block, most = railway.blocks[name], 0
        for train in railway.touching[name]:
            most += axles.get(train, 0)
        if block.count and block.count > most:
            if len(trains) == 1:
                return say("block {block} counts {n} axles, train has {own}", block=name, n=block.count, own=most)
            return say(
                "block {block} counts {n} axles, trains {trains} have {own}",
                block=name,
                n=block.count,
                trains=", ".join(sorted(axles)),
                own=most,
            )
        counted += count_at(block, then)
    if counted > sum(axles.values()):
        holding = ", ".join(name for name in blocks if count_at(railway.blocks[name], then))
        if len(trains) == 1:
            return say(
                "blocks {blocks} count {n} axles, train has {own}", blocks=holding, n=counted, own=sum(axles.values())
            )
        return say(
            "blocks {blocks} count {n} axles, trains {trains} have {own}",
            blocks=holding,
            n=counted,
            trains=", ".join(sorted(axles)),
            own=sum(axles.values()),
        )
    return None


def could_hide_something(railway: Railway, trains: list[TrainState], blocks: list[str]) -> str | None:
    """Axles out of sight (past a border or a silent gateway) leave room in the sums for a stranger's."""
    graph = railway.graph
    if graph.border_blocks.isdisjoint(blocks) and not any(map(railway.blind_for, blocks)):
        return None
    then = railway.now - railway.rules.detection_delay
    seen = max(
        sum(railway.blocks[name].count or 0 for name in blocks),
        sum(count_at(railway.blocks[name], then) for name in blocks),
    )
    if seen < sum(consist(railway, train.id).axles for train in trains):
        for name in blocks:
            for other in graph.neighbours[name]:
                if railway.loose(other):
                    return say(
                        "some of its axles are out of sight, and something else is in block {block}", block=other
                    )
    return None


def _against_the_train(railway: Railway, train: TrainState) -> Iterator[str]:
    if train.dispute:
        yield say("its position disagrees with detection")
    if train.moved:
        yield say("it moved while stabled, and has not passed two beacons since")
    # A train that was discriminated when it was stabled stays so while a sensor watches it.
    if train.report.source != "onboard" and not (train.discriminated and train.report.source == "stabled"):
        yield _SECOND_HAND[train.report.source]
    if train.stale:
        yield say("its last report is more than {seconds:g} s old", seconds=railway.rules.report_timeout)
    if train.report.doubtful:
        yield say("it reports that its position is doubtful")
    if not train.intact:
        yield say("it reports that it is not complete")
    if train.claimed_axles not in (None, axles := consist(railway, train.id).axles):
        yield say("it reports {n} axles, the register has {registered}", n=train.claimed_axles, registered=axles)


def _no_count(railway: Railway, name: str) -> str:
    state = railway.blocks[name].state
    if state == "undetected":
        return say("block {block} has no detection", block=name)
    return (
        say("block {block} is unknown", block=name)
        if state == "unknown"
        else say("block {block} is occupied with no axle count", block=name)
    )


@lru_cache(maxsize=4096)  # asked at every report of a train that is waiting for its neighbour to go
def _not_vacant(block: str, state: str) -> str:
    if state == "undetected":
        return say("adjacent block {block} has no detection", block=block)
    how = say_as("part", "occupied") if state == "occupied" else say_as("part", "unknown")
    return say("adjacent block {block} is {state}", block=block, state=how)
