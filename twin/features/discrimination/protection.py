"""S2: the track to keep clear for each train, and for whatever else detection shows."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from twin.features.detection.blocks import count_at
from twin.features.trains import envelope
from twin.features.trains.consist import consist
from twin.features.trains.motion import furthest_back
from twin.railway import Railway
from twin.railway.state import Report, TrainState
from twin.track.graph import Piece
from twin.track.interval import Interval, merge
from twin.track.walk import Cursor, Limit, Reach, walk

Exit = tuple[Piece, bool]
Margin = tuple[float, float]  # its length, and the speed at which it grows into a silent gateway's blocks


@dataclass(slots=True)
class Protection:
    s2: Interval
    run: Collection[str] = ()  # the blocks that it covers whole
    vouches_for: Collection[str] = ()  # the occupied blocks that this train's report identifies


@dataclass(slots=True)
class Unidentified:
    blocks: list[str]
    s2: Interval
    seen: bool


def protect(railway: Railway, train: TrainState) -> Protection:
    if train.discriminated:
        stretches = envelope.reach(railway, train, railway.now).stretches
        if train.watch:  # it may have started to roll just after the last scan
            stretches = stretches + _growth(railway, train, envelope.as_last_seen(train), *_margins(railway, train, ()))
        return Protection(merge(stretches))
    s1 = envelope.s1(railway, train)
    shown = sorted(railway.labelled[train.id])
    disputed = train.dispute.blocks if train.dispute else []
    seeds = [
        name
        for name in dict.fromkeys([*train.on, *shown, *disputed])
        if railway.loose(name)
        or railway.blocks[name].state == "unknown"
        or (railway.blocks[name].state == "occupied" and (name in train.under or name in shown))
        # It was followed into track with no detection, so nothing says how far it has gone there.
        or (railway.blocks[name].state == "undetected" and train.stale and name not in s1.blocks)
    ]
    run = _run(railway, seeds)
    ahead, behind = _margins(railway, train, run)
    sure = train.report.exact and not train.report.others and not train.dispute
    forwards = _exits_from(railway, [train.report.front], run) if sure else set()
    backwards = _exits_from(railway, train.report.rears, run) if sure else set()

    def margin_at(way_out: Exit) -> Margin:
        if (way_out in forwards) == (way_out in backwards):
            return max(ahead, behind)
        return ahead if way_out in forwards else behind

    stretches = [*s1.stretches, *_with_margins(railway, run, margin_at)]
    for report in (train.report, *train.report.others):
        stretches += _growth(railway, train, report, ahead, behind)
    if train.dispute and (claim := train.dispute.report):
        for report in (claim, *claim.others):
            stretches += envelope.lengthen(railway, report, report.ahead, report.behind, Reach()).stretches
            stretches += _growth(railway, train, report, ahead, behind)
    reported = [name for name in seeds if (envelope.is_fresh(train) and name in train.on) or name in s1.blocks]
    reported += shown
    return Protection(merge(stretches), run, _spread(railway, reported, railway.loose))


def around_a_stranger(railway: Railway, run: Collection[str]) -> Interval:
    """The S2 of whatever may be in these blocks."""
    margin = (railway.unknown_margin, railway.top_speed)
    return merge(_with_margins(railway, run, lambda _: margin))


def unidentified(
    railway: Railway,
    trains: Iterable[Protection],
    among: set[str] | None = None,
    s2_of: Callable[[Railway, Collection[str]], Interval] = around_a_stranger,
) -> list[Unidentified]:
    """The occupancies that no train's report identifies. `among` must hold every block that may be one."""
    among = railway.maybe_occupied if among is None else among
    if not among:
        return []
    done: set[str] = set()
    covered: set[str] = set()
    for protection in trains:
        done.update(protection.vouches_for)
        covered.update(protection.run)
    found = []
    for name in sorted(among - done):
        if name not in done and railway.loose(name):
            core = _spread(railway, [name], railway.loose)
            run = _run(railway, core)
            done.update(core)
            covered.update(run)
            found.append(Unidentified(sorted(core), s2_of(railway, run), True))
    for name in sorted(among - covered):
        if name not in covered and railway.blocks[name].doubt:
            run = _run(railway, [name])
            covered.update(run)
            s2 = s2_of(railway, run)
            if s2 != railway.graph.track_of(run):  # with no working block beside it, "unknown" says it all
                found.append(Unidentified(sorted(run), s2, False))
    return found


def of_everything_else(railway: Railway, own: str, blocks: Iterable[str]) -> list[tuple[str | None, Interval]]:
    """The S2 of each other train that may touch these blocks, and with no name, of each unidentified occupancy."""
    near = {name for block in blocks for name in (block, *railway.graph.neighbours[block])}
    close = {train.id for train in railway.trains_touching(near)}
    # A discriminated train's S2 stays within the blocks that it touches; any other's may reach a long way.
    trains = [train for train in railway.trains.values() if train.id in close or not train.discriminated]
    found = {train.id: protect(railway, train) for train in trains}
    named: list[tuple[str | None, Interval]] = [(name, found[name].s2) for name in sorted(found) if name != own]
    return named + [(None, other.s2) for other in unidentified(railway, found.values())]


def _spread(railway: Railway, seeds: Iterable[str], joins: Callable[[str], bool]) -> dict[str, None]:
    found = dict.fromkeys(seeds)
    queue = list(found)
    while queue:
        for other in railway.graph.neighbours[queue.pop()]:
            if other not in found and joins(other):
                found[other] = None
                queue.append(other)
    return found


def _run(railway: Railway, seeds: Collection[str]) -> dict[str, None]:
    """The seeds, with the occupied blocks that follow on from them, carried on through unknown ones."""

    def joins(name: str) -> bool:
        return railway.blocks[name].state == "unknown" or railway.loose(name)

    run = _spread(railway, seeds, joins)
    if any(railway.blocks[name].state == "undetected" for name in run):
        return _spread(railway, run, lambda name: joins(name) or railway.blocks[name].state == "undetected")
    return run


def _margins(railway: Railway, train: TrainState, run: Collection[str]) -> tuple[Margin, Margin]:
    """L_A and L_Z."""
    delay, report, vehicle = railway.rules.detection_delay, train.report, consist(railway, train.id)
    ahead = (max(report.ahead, vehicle.front_overhang + vehicle.max_speed * delay), vehicle.max_speed)
    behind = (max(report.behind, vehicle.rear_overhang + vehicle.max_reverse_speed * delay), vehicle.max_reverse_speed)
    if not run or _counts_only(railway, train, run):
        return ahead, behind
    least = railway.unknown_margin
    return (max(ahead[0], least), railway.top_speed), (max(behind[0], least), railway.top_speed)


def _counts_only(railway: Railway, train: TrainState, run: Collection[str]) -> bool:
    """Whether the run counts exactly the train's axles, and not a stranger's in place of some that are unreported."""
    blocks, axles = {name: railway.blocks[name] for name in run}, consist(railway, train.id).axles
    counts = [0 if block.state == "vacant" else block.count for block in blocks.values()]
    if None in counts or sum(count or 0 for count in counts) != axles:
        return False
    then = railway.now - railway.rules.detection_delay
    if sum(count_at(block, then) for block in blocks.values()) > axles:
        return False
    if envelope.is_fresh(train) and any(b.count and train.id not in railway.touching[n] for n, b in blocks.items()):
        return False
    return not any(block.vacating and block.vacating.stranger for block in blocks.values())


def _exits_from(railway: Railway, starts: Iterable[Cursor], run: Collection[str]) -> set[Exit]:
    """The ends of pieces that can be reached from the starts without reversing or leaving the run."""
    queue = [(railway.graph.piece_at(*start), start[2]) for start in starts] if run else []
    found = set(queue)
    while queue:
        for piece, up, _ in railway.graph.beyond(*queue.pop()):
            if piece.block in run and (piece, up) not in found:
                found.add((piece, up))
                queue.append((piece, up))
    return found


def _with_margins(railway: Railway, run: Collection[str], margin_at: Callable[[Exit], Margin]) -> Interval:
    graph, lie = railway.graph, railway.lie_since(math.inf)
    found = Reach(graph.track_of(run))
    for name in run:
        for piece, up in graph.exits[name]:
            if any(following.block not in run for following, _, _ in graph.beyond(piece, up)):
                limit = _into_detection(railway, margin_at((piece, up)), run)
                walk(graph, [(piece.track, piece.edge(up), up)], math.inf, lie, limit, found)
    return found.stretches


def _into_detection(railway: Railway, margin: Margin, run: Collection[str] = ()) -> Limit:
    """How far a vehicle can be into a block before we hear of it."""
    length, speed = margin
    return lambda name: 0.0 if name in run else length + speed * railway.blind_for(name)


def _growth(railway: Railway, train: TrainState, report: Report, ahead: Margin, behind: Margin) -> Interval:
    """Where an ageing report lets the train be, except where working detection would have seen it."""
    vehicle, age = consist(railway, train.id), railway.now - report.since
    if not report.ages or age <= railway.rules.cycle:
        return []
    forwards, backwards = envelope.margins(railway, train.id, report, railway.now)
    turned = report.behind + furthest_back(vehicle, report.speed, age)  # after changing ends, the rear leads
    found, lie = Reach(), railway.lie_since(report.at)
    for starts, distance, margin in (
        ([report.front], forwards, ahead),
        (report.rears, backwards, behind),
        (report.rears, turned, ahead),
    ):
        limit = _past_detection(railway, margin)
        for start in starts:
            start_block = railway.graph.piece_at(*start).block
            gone_on = age >= railway.rules.report_timeout and start_block not in train.on
            walk(railway.graph, [start], 0.0 if gone_on else distance, lie, limit, found)
    return found.stretches


def _past_detection(railway: Railway, margin: Margin) -> Limit:
    watched = _into_detection(railway, margin)
    unwatched = ("unknown", "undetected")
    return lambda name: math.inf if railway.blocks[name].state in unwatched or railway.loose(name) else watched(name)
