"""The warrants to give next. They may all be given, in the order listed."""

from collections.abc import Iterator

from twin.features.positioning.ctc import need_confirmed
from twin.features.radio_block import checks, holding, routing, stops, supervision
from twin.features.trains.consist import consist
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import listed, say, say_as
from twin.planning import verdict
from twin.planning.atlas import TooIntricate
from twin.planning.crossings import Crossing, crossings
from twin.planning.journey import Move, Stop
from twin.planning.search import Budget, Result, onward, solve
from twin.planning.traffic import Destinations, Runner, Traffic
from twin.railway import Railway

LEAD = 60.0  # a warrant is suggested this long before the train is due out, since giving it takes time
_PATIENCE = 900.0  # a train this late is no longer held for others, or a busy line could hold it for ever
_MOST_WAYS = 16  # tried for each train

Way = tuple[Move, ...]


def suggest(railway: Railway, destinations: Destinations) -> Json:
    checks.need_emergency(railway)
    try:
        return _Adviser(Traffic(railway, destinations)).advise()
    except TooIntricate:
        return {"suggestions": [], "waiting": [], "crossings": [], **verdict.TOO_MANY}


class _Adviser:
    def __init__(self, traffic: Traffic) -> None:
        self.traffic, self.railway, self.atlas = traffic, traffic.railway, traffic.atlas
        self.budget = Budget(verdict.STEPS)
        self.outlook = verdict.outlook(traffic, self.budget)
        self.stands = traffic.stands()  # as they will be after the warrants suggested so far
        self.crossings = crossings(traffic, self.stands, Budget(verdict.STEPS))
        self.promised: dict[str, str] = {}  # block: the train that it is suggested for
        self.switches: dict[str, str] = {}
        self.suggestions: list[Json] = []
        self.given: dict[int, Way] = {}
        self.waiting: dict[str, Json] = {}

    def advise(self) -> Json:
        runners, now = self.traffic.runners, self.railway.now
        idle = [train for train, runner in enumerate(runners) if not runner.start.finished and self._idle(runner)]
        # The timetable's order: whoever should have left first, goes first.
        idle.sort(key=lambda train: (train in self.outlook.excused, self._due(train) or now))
        ready = []
        for train in idle:
            if (due := self._due(train)) is not None and due - LEAD > now:
                self._wait(train, say("It is not due out yet."), due - LEAD)
            elif (due is None or now - due < _PATIENCE) and (crossing := self._awaited(train)):
                other = runners[sum(crossing.trains) - train].name
                self._wait(train, say("It crosses train {train} here, which causes the least delay.", train=other))
            else:
                ready.append(train)
                self._try(train, self._ways(runners[train]))
        if not self.suggestions and not any(runner.to_run and not self._idle(runner) for runner in runners):
            # Nobody can go a whole section. A shorter move may make room, as when three trains meet at one loop.
            for train in ready:
                if self._try(train, [(move,) for move in runners[train].start.ways_on], self.outlook.rest):
                    break
        knots = self.outlook.knots
        now_so = verdict.describe(self.traffic, Result("deadlock", knot=knots[0]) if knots else self.outlook.rest)
        return {
            "suggestions": self.suggestions,
            "waiting": list(self.waiting.values()),
            "crossings": [self._describe(crossing) for crossing in self._crossings_left()],
            **now_so,
        }

    def _idle(self, runner: Runner) -> bool:
        """It has no warrant, or has used it up and is too long to stand in its last block."""
        train = self.railway.trains[runner.name]
        return all(
            warrant.state == "in_force"
            and len(train.under) > 1
            and train.report.exact
            and supervision.front_block(self.railway, train.report) == warrant.route.blocks[-1]
            for warrant in holding.open_warrants(self.railway, runner.name)
        )

    def _due(self, train: int) -> float | None:
        runner = self.traffic.runners[train]
        return runner.departure(runner.start)

    def _awaited(self, train: int) -> Crossing | None:
        """A crossing where the train stands, with one that is sure to come: running, or only not yet due."""
        for crossing in self.crossings:
            if self.stands[train] in crossing.stops:
                other = sum(crossing.trains) - train
                runner, due = self.traffic.runners[other], self._due(other)
                coming = not self._idle(runner) or (due is not None and due - LEAD > self.railway.now)
                if coming and runner.start not in crossing.stops:
                    return crossing
        return None

    def _ways(self, runner: Runner) -> list[Way]:
        """To the next station, by each road: platforms first, then the quickest."""
        atlas, speed = self.atlas, consist(self.railway, runner.name).max_speed

        def extend(way: Way, stop: Stop) -> Iterator[Way]:
            for move in stop.ways_on:
                if way and move.turns:
                    yield way  # a warrant is for one direction
                elif move.stop.finished or self._in_another_station(runner.start, move):
                    yield (*way, move)
                else:
                    yield from extend((*way, move), move.stop)

        def rank(way: Way) -> tuple[bool, float]:
            at_platform = atlas.bit[way[-1].runs[-1].piece.block] & atlas.platform_blocks
            return not at_platform, sum(atlas.seconds(move.runs, speed) for move in way)

        return sorted((way for way, _ in zip(extend((), runner.start), range(_MOST_WAYS), strict=False)), key=rank)

    def _in_another_station(self, start: Stop, move: Move) -> bool:
        block = move.runs[-1].piece.block
        at_limit = move.runs is move.hop.runs
        return at_limit and block in self.atlas.station_in and not self.atlas.bit[block] & self.atlas.under(start.body)

    def _try(self, train: int, ways: list[Way], plan: Result | None = None) -> bool:
        """Suggest the first way that is free and safe. With a `plan`, only a way that it begins with."""
        runner, reasons = self.traffic.runners[train], []
        for way in ways:
            if plan and (train, way[0].stop) not in plan.order[:1]:
                continue
            try:
                self._suggest(train, way)
            except Refusal as refusal:
                reasons.append(refusal)
            else:
                self.waiting.pop(runner.name, None)
                return True
        if not plan:
            self._wait(train, reasons[0].detail if reasons else say("There is no way to its destination."))
        return False

    def _suggest(self, train: int, way: Way) -> None:
        railway, runner, end = self.railway, self.traffic.runners[train], way[-1].stop
        if stops.order_on(railway, runner.name):
            raise Refusal("conflict", say("It has been ordered to stop."))
        state, to = need_confirmed(railway, runner.name), way[-1].hop.to
        through = list(dict.fromkeys(run.piece.block for move in way for run in move.hop.runs))
        for block in through:
            if block in self.promised:
                raise Refusal(
                    "conflict",
                    say("Train {train} goes first through block {block}.", train=self.promised[block], block=block),
                )
        railway.holds.need_blocks(through, runner.name)
        route = routing.find(railway, state, to, through)
        cautions = checks.check_route(railway, runner.name, route, accept_unknown=True, on_sight=False)
        for name, need in route.switches.items():
            if self.switches.get(name, need.position) != need.position:
                raise Refusal("conflict", say("Another train needs switch {switch} first.", switch=name))
        after = [*self.stands[:train], end, *self.stands[train + 1 :]]
        self._need_safe(train, end, solve(after, self.budget, self.outlook.excused))
        self.stands, self.given[train] = after, way
        self.promised |= dict.fromkeys(route.blocks, runner.name)
        self.switches |= {name: need.position for name, need in route.switches.items()}
        self.suggestions.append(
            {
                "train": runner.name,
                "to": to,
                "via": route.via,
                "accept_unknown": bool(cautions.unknown),
                "departure": self._due(train),
                "why": self._why(train, end),
            }
        )

    def _need_safe(self, train: int, end: Stop, result: Result) -> None:
        runners, excused = self.traffic.runners, self.outlook.excused
        if result.verdict == "unknown":
            raise Refusal("conflict", say("It could not be worked out whether going on is safe from deadlock."))
        if result.knot:
            others = [runners[other].name for other in result.knot if other != train and other < len(runners)]
            raise Refusal(
                "conflict",
                say(
                    "Going on now would end in a deadlock with {trains}.",
                    trains=listed(others or [say_as("part", "it")]),
                ),
            )
        # Trains that cannot finish yet must not fill a station between them: whoever clears the way has to get past.
        station = self._station(end)
        for other in excused if train in excused and station else ():
            there = self.stands[other]
            if other != train and isinstance(there, Stop) and self._station(there) == station:
                raise Refusal(
                    "conflict", say("Train {train} is already held at the next station.", train=runners[other].name)
                )

    def _station(self, stop: Stop) -> str | None:
        return self.atlas.station_in.get(stop.body[-1].piece.block)

    def _why(self, train: int, end: Stop) -> str:
        runners = self.traffic.runners
        name, place = runners[train].name, self.atlas.place(end.body[-1])
        met = [
            runners[sum(crossing.trains) - train].name
            for crossing in self.crossings
            if train in crossing.trains and crossing.station == self._station(end)
        ]
        if end.finished:
            return say("Takes train {train} to {place}, where it ends.", train=name, place=place)
        if met:
            return say(
                "Takes train {train} to {place}, to cross {trains}.", train=name, place=place, trains=listed(met)
            )
        return say(
            "Takes train {train} to {place}, on its way to {end}.",
            train=name,
            place=place,
            end=verdict.destination(self.traffic, runners[train]),
        )

    def _wait(self, train: int, why: str, until: float | None = None) -> None:
        name = self.traffic.runners[train].name
        self.waiting[name] = {"train": name, "why": why, "until": until}

    def _crossings_left(self) -> list[Crossing]:
        """Worked out again from where the suggested warrants end, so that the two never disagree."""
        if not self.suggestions:
            return self.crossings
        for train, way in self.given.items():
            runner = self.traffic.runners[train]
            reachable = set(onward(way[-1].stop))
            runner.stops = [stop for stop in runner.stops if stop in reachable]
            runner.to_run = tuple(run for move in way for run in move.runs)
        return crossings(self.traffic, self.stands, Budget(verdict.STEPS))

    def _describe(self, crossing: Crossing) -> Json:
        names = [self.traffic.runners[train].name for train in crossing.trains]
        return {"trains": names, "station": crossing.station, "at": round(crossing.at)}
