"""The warning before a warrant: who would be stuck, where, and whether this warrant is to blame."""

from collections.abc import Callable
from dataclasses import dataclass, field

from twin.features.radio_block.state import RadioBlock, Warrant
from twin.kernel.outcome import Json
from twin.kernel.texts import in_a_row, joined, listed, say, say_as, say_n
from twin.planning.atlas import TooIntricate
from twin.planning.search import Budget, Group, Result, solve
from twin.planning.traffic import Destinations, Runner, Traffic
from twin.railway import Railway

STEPS = 20_000  # for one question
TOO_MANY: Json = {
    "verdict": "unknown",
    "detail": say(
        "There are too many ways to move the trains to try them all. Check for yourself that they can cross."
    ),
    "trains": [],
}


@dataclass(slots=True)
class Outlook:
    """How things stand. Trains that are stuck already are excused, so that the rest can still be watched over."""

    rest: Result  # with those excused
    knots: list[Group] = field(default_factory=list)
    excused: list[int] = field(default_factory=list)


def outlook(traffic: Traffic, budget: Budget) -> Outlook:
    stands, runners = traffic.stands(), traffic.runners
    found = Outlook(solve(stands, budget))
    while knot := found.rest.knot:
        found.knots.append(knot)
        stuck = [train for train in knot if not stands[train].finished and train not in found.excused]
        found.excused.append(max(stuck, key=lambda train: _lateness(runners[train])))
        found.rest = solve(stands, budget, found.excused)
    return found


def check(railway: Railway, warrant: Warrant, destinations: Destinations) -> Json:
    """`caused` is null unless there is a deadlock, or if the budget ran out before that was settled."""
    try:
        after, budget = Traffic(railway, destinations, warrant), Budget(STEPS)
        result = solve(after.stands(), budget)
        if result.verdict != "deadlock":
            return {**describe(after, result), "caused": None}
        before = Traffic(railway, destinations)
    except TooIntricate:
        return {**TOO_MANY, "caused": None}
    already = outlook(before, budget)
    more = solve(after.stands(), budget, already.excused) if already.knots else result
    if already.rest.verdict == "clear" and more.knot:
        return {
            **describe(after, more, lambda why: say("This warrant would cause a deadlock: {why}.", why=why)),
            "caused": True,
        }
    if already.knots:
        now = Result("deadlock", knot=already.knots[0])
        found = describe(
            before, now, lambda why: say("There is a deadlock already, with or without this warrant: {why}.", why=why)
        )
        return {**found, "caused": False}
    found = describe(after, result, lambda why: say("There would be a deadlock after this warrant: {why}.", why=why))
    return {**found, "caused": None}


def _deadlock(why: str) -> str:
    return say("There is a deadlock: {why}.", why=why)


def describe(traffic: Traffic, result: Result, opening: Callable[[str], str] = _deadlock) -> Json:
    if result.verdict == "unknown":
        return dict(TOO_MANY)
    if result.verdict == "deadlock":
        runners = [traffic.runners[train] for train in result.knot if train < len(traffic.runners)]
        detail = in_a_row(opening(_knot(traffic, runners, result.knot)), _assumptions(runners))
        return {"verdict": "deadlock", "detail": detail, "trains": [runner.name for runner in runners]}
    if names := traffic.left_out:
        lost = say_n(
            "Nobody has said exactly where to find train {trains}.",
            "Nobody has said exactly where to find trains {trains}.",
            len(names),
            trains=listed(names),
        )
        detail = in_a_row(lost, say("The others can reach their destinations."))
        return {"verdict": "unknown", "detail": detail, "trains": names}
    detail = in_a_row(say("Every train can still reach its destination."), _assumptions(traffic.runners))
    return {"verdict": "clear", "detail": detail, "trains": []}


def destination(traffic: Traffic, runner: Runner) -> str:
    target = runner.itinerary.targets[-1]
    return traffic.atlas.names.get(target, target)


def _lateness(runner: Runner) -> tuple[float, int]:
    """Of the trains in a knot, the one that is due last, or else has furthest to go, is the one to wait."""
    return max(runner.departures, default=0.0), len(runner.stops)


def _knot(traffic: Traffic, runners: list[Runner], knot: Group) -> str:
    def where(runner: Runner) -> str:
        body = runner.start.body
        parts = [say_as("part", "at {place}", place=traffic.atlas.place(body[-1]))]
        fouls = body[-1].piece.block in traffic.atlas.station_in and traffic.atlas.under(body).bit_count() > 1
        if fouls:
            parts.append(say("where it does not fit"))
        if runner.reserved:
            parts.append(say("with {blocks} reserved", blocks=listed(runner.reserved)))
        return joined(", ", parts)

    bound = [
        say("{train} ({where}, for {end})", train=r.name, where=where(r), end=destination(traffic, r))
        for r in runners
        if not r.start.finished
    ]
    walls = [say("train {train} stays {where}", train=r.name, where=where(r)) for r in runners if r.start.finished]
    for index, name in enumerate(traffic.closures, len(traffic.runners)):
        if index in knot:
            walls.append(
                say(
                    "possession {possession} closes {blocks}",
                    possession=name,
                    blocks=listed(traffic.railway.parts[RadioBlock].possessions[name].blocks),
                )
            )
    trains, closed = listed(bound), listed(walls)
    if len(bound) == 1 and walls:
        return say("train {train} cannot get there while {walls}", train=trains, walls=closed)
    if len(bound) == 1:
        return say("train {train} cannot get there by any way that a warrant can give", train=trains)
    ends = {destination(traffic, r) for r in runners if not r.start.finished}
    if len(ends) == 1 and not walls:
        return say("there is no room at {end} for trains {trains} together", end=ends.pop(), trains=trains)
    if walls and len(bound) == 2:
        return say("trains {trains} cannot both get there while {walls}", trains=trains, walls=closed)
    if walls:
        return say("trains {trains} cannot all get there while {walls}", trains=trains, walls=closed)
    if len(bound) == 2:
        return say("trains {trains} cannot both get there unless one sets back", trains=trains)
    return say("trains {trains} cannot all get there unless one sets back", trains=trains)


def _assumptions(runners: list[Runner]) -> str:
    names = [runner.name for runner in runners if runner.assumed and not runner.start.finished]
    if len(names) > 4:
        return say("{n} trains have no service, and are taken to carry on the way they face.", n=len(names))
    if not names:
        return ""
    return say_n(
        "With no service, train {trains} would carry on to the end of the line.",
        "With no service, trains {trains} would carry on to the end of the line.",
        len(names),
        trains=listed(names),
    )
