"""The warning before a warrant: who would be stuck, where, and whether this warrant is to blame."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from twin.features.radio_block.state import RadioBlock, Warrant
from twin.kernel.outcome import Json
from twin.planning.atlas import TooIntricate
from twin.planning.search import Budget, Group, Result, solve
from twin.planning.traffic import Destinations, Runner, Traffic
from twin.railway import Railway

STEPS = 20_000  # for one question
TOO_MANY: Json = {
    "verdict": "unknown",
    "detail": "There are too many ways to move the trains to try them all. Check for yourself that they can cross.",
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
        return {**describe(after, more, "This warrant would cause a deadlock"), "caused": True}
    if already.knots:
        now = Result("deadlock", knot=already.knots[0])
        return {**describe(before, now, "There is a deadlock already, with or without this warrant"), "caused": False}
    return {**describe(after, result, "There would be a deadlock after this warrant"), "caused": None}


def describe(traffic: Traffic, result: Result, opening: str = "There is a deadlock") -> Json:
    if result.verdict == "unknown":
        return dict(TOO_MANY)
    if result.verdict == "deadlock":
        runners = [traffic.runners[train] for train in result.knot if train < len(traffic.runners)]
        detail = f"{opening}: {_knot(traffic, runners, result.knot)}.{_assumptions(runners)}"
        return {"verdict": "deadlock", "detail": detail, "trains": [runner.name for runner in runners]}
    if names := traffic.left_out:
        detail = f"Nobody has said exactly where to find {_trains(names)}. The others can reach their destinations."
        return {"verdict": "unknown", "detail": detail, "trains": names}
    detail = f"Every train can still reach its destination.{_assumptions(traffic.runners)}"
    return {"verdict": "clear", "detail": detail, "trains": []}


def destination(traffic: Traffic, runner: Runner) -> str:
    target = runner.itinerary.targets[-1]
    return traffic.atlas.names.get(target, target)


def listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def _lateness(runner: Runner) -> tuple[float, int]:
    """Of the trains in a knot, the one that is due last, or else has furthest to go, is the one to wait."""
    return max(runner.departures, default=0.0), len(runner.stops)


def _knot(traffic: Traffic, runners: list[Runner], knot: Group) -> str:
    def where(runner: Runner) -> str:
        body = runner.start.body
        place = traffic.atlas.place(body[-1])
        fouls = body[-1].piece.block in traffic.atlas.station_in and traffic.atlas.under(body).bit_count() > 1
        place = f"{place}, where it does not fit" if fouls else place
        return f"{place}, with {listed(runner.reserved)} reserved" if runner.reserved else place

    bound = [f"{r.name} ({where(r)}, for {destination(traffic, r)})" for r in runners if not r.start.finished]
    walls = [f"train {r.name} stays {where(r)}" for r in runners if r.start.finished]
    for index, name in enumerate(traffic.closures, len(traffic.runners)):
        if index in knot:
            walls.append(
                f"possession {name} closes {listed(traffic.railway.parts[RadioBlock].possessions[name].blocks)}"
            )
    because = f" while {listed(walls)}" if walls else ""
    if len(bound) == 1:
        return f"train {bound[0]} cannot get there{because or ' by any way that a warrant can give'}"
    ends = {destination(traffic, r) for r in runners if not r.start.finished}
    if len(ends) == 1 and not walls:
        return f"there is no room at {ends.pop()} for {_trains(bound)} together"
    return (
        f"{_trains(bound)} cannot {'both' if len(bound) == 2 else 'all'} get there{because or ' unless one sets back'}"
    )


def _assumptions(runners: list[Runner]) -> str:
    names = [runner.name for runner in runners if runner.assumed and not runner.start.finished]
    if len(names) > 4:
        return f" {len(names)} trains have no service, and are taken to carry on the way they face."
    return f" With no service, {_trains(names)} would carry on to the end of the line." if names else ""


def _trains(names: Sequence[str]) -> str:
    return f"{'trains' if len(names) > 1 else 'train'} {listed(names)}"
