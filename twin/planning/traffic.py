"""The trains on the line as the search needs them: where each will stand when it has used its warrant, and its plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations

from twin.features.radio_block import holding
from twin.features.radio_block.state import RadioBlock, Warrant
from twin.features.reservations.state import Reservations
from twin.features.services import plan
from twin.features.services.lines import lines
from twin.features.services.state import Call, Services
from twin.features.trains.consist import consist
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.planning.atlas import Atlas, Run, Runs, atlas_of, short_of
from twin.planning.journey import Itinerary, Stop, calls_along, is_at, journey
from twin.planning.search import Stand
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.paths import shortest_paths
from twin.track.places import limit_of

Destinations = Mapping[str, tuple[str, ...]]  # train: stations or limits, in order; none if it stays where it is

_TURNROUND = 600.0  # seconds in which a train can be sent back from a terminus, or put away


@dataclass(slots=True)
class Runner:
    name: str
    itinerary: Itinerary
    stops: list[Stop]
    due_out: float | None  # from the call at which it stands
    departures: Sequence[float]  # from each target, where a timetable gives them
    assumed: bool  # nobody has said where it is going
    to_run: Runs  # what is left of its warrant
    reserved: Sequence[str] = ()  # blocks that nobody else can be given until it has moved on

    @property
    def start(self) -> Stop:
        return self.stops[0]

    def departure(self, stop: Stop) -> float | None:
        if stop.calling and self.departures:
            return self.departures[stop.reached - 1]
        return None if stop.reached else self.due_out


class Traffic:
    def __init__(self, railway: Railway, destinations: Destinations, proposed: Warrant | None = None) -> None:
        self.railway, self.atlas = railway, atlas_of(railway.graph)
        _check_names(railway, self.atlas, destinations)
        self.closures: dict[str, Stand] = {}
        clamped = []
        for index, (name, possession) in enumerate(sorted(railway.parts[RadioBlock].possessions.items())):
            bit = 1 << (len(self.atlas.bit) + index)
            self.closures[name] = Stand(self.atlas.mask(possession.blocks) | bit, finished=True)
            clamped += [(switch, position, bit) for switch, position in sorted(possession.switches.items())]
        self._clamped = tuple(clamped)
        self.runners: list[Runner] = []
        self.left_out: list[str] = []  # nobody knows which way they face
        self._standing = {
            name: self._body(train, None)
            for name, train in sorted(railway.trains.items())
            if train.report.exact and not holding.open_warrants(railway, name)
        }
        for name, train in sorted(railway.trains.items()):
            promised = [w for w in holding.open_warrants(railway, name) if w.state != "cancelling" and not w.escaped]
            warrant = max(promised, key=lambda w: w.steps[0].serial, default=None)
            if proposed and proposed.train == name:
                warrant = proposed
            if warrant or train.report.exact:
                self.runners.append(self._runner(train, warrant, destinations))
            else:
                self.left_out.append(name)
        self._keep_in_order()

    def stands(self) -> list[Stand]:
        """The trains, then the possessions."""
        return [*(runner.start for runner in self.runners), *self.closures.values()]

    def _body(self, train: TrainState, runs: Runs | None) -> Runs:
        """At the end of these runs, or else where it is now."""
        length = consist(self.railway, train.id).length
        return self.atlas.body_behind(runs or _still_to_run(self.atlas, train, None), length, train.under)

    def _reserved(self, train: TrainState) -> list[str]:
        """Clear blocks whose table it heads. Those who share them come after it anyway."""
        railway = self.railway
        taken = {block for other in railway.trains.values() for block in other.under}
        own = (holder.id for holder in railway.holds.of_train(train.id) if holder.kind == "reservation")
        return [
            b for b in own if b not in taken and railway.parts[Reservations].tables[b].reservations[0].train == train.id
        ]

    def _keep_in_order(self) -> None:
        """Blocks alone would let two trains that share one, on sight, pass through each other."""
        atlas, bit = self.atlas, 1 << (len(self.atlas.bit) + len(self.closures))
        starts = [runner.start for runner in self.runners]
        plans = [runner.itinerary for runner in self.runners]
        for one, other in permutations(range(len(starts)), 2):
            if shared := starts[one].blocks & starts[other].blocks:
                plans[one] = plans[one]._replace(keeps=(*plans[one].keeps, (shared, bit)))
                plans[other] = plans[other]._replace(beside=(*plans[other].beside, (starts[one].body, bit)))
                bit <<= 1
        for runner, start, itinerary in zip(self.runners, starts, plans, strict=True):
            if itinerary != runner.itinerary:
                runner.itinerary = itinerary
                runner.stops = journey(atlas, itinerary, start.body, start.reached, start.blocks)

    def _makes_way(self, last: Call) -> bool:
        """Whether the timetable counts on a train's having left its terminus again before another ends there.

        The twin is not told of a train's next service. Without this, any busy line would be in deadlock all day.
        """
        ends = (run.calls[-1] for run in self.railway.parts[Services].services.values() if not run.finished)
        followed = any(end.station == last.station and end.arrival >= last.arrival + _TURNROUND for end in ends)
        return followed and any(last.station in line.ends for line in lines(self.railway.graph))

    def _runner(self, train: TrainState, warrant: Warrant | None, destinations: Destinations) -> Runner:
        atlas, length = self.atlas, consist(self.railway, train.id).length
        runs = _still_to_run(atlas, train, warrant)
        for name, there in self._standing.items() if warrant and warrant.on_sight else ():
            if name != train.id:  # whatever its limit, it gets no further than a train that stands in its way
                runs = short_of(runs, there) or runs
        body = self._body(train, runs)
        service = None if train.id in destinations else self.railway.parts[Services].services.get(train.id)
        calls = plan.remaining_calls(self.railway, train.id) if service else []
        assumed = train.id not in destinations and service is None
        targets = destinations.get(train.id, tuple(call.station for call in calls))
        if assumed and (end := _end_of_the_line(atlas, body)):
            targets = (end,)
        reached = 0
        if warrant:
            here = self._body(train, None)
            while reached < len(targets) - 1 and is_at(atlas, here, targets[reached]):
                reached += 1
            reached, runs = _as_far_as(atlas, runs, targets, reached)
            body = self._body(train, runs)
        blocks = atlas.under(body) if warrant else atlas.mask(train.under)
        if warrant and warrant.to in atlas.graph.borders and body[-1].tip == limit_of(atlas.graph, warrant.to):
            blocks, reached = 0, len(targets)
        reserved = [] if warrant else self._reserved(train)
        put_away = assumed or (bool(calls) and self._makes_way(calls[-1]))
        keeps = ((blocks, atlas.mask(reserved)),) if reserved else ()
        itinerary = Itinerary(targets, length, put_away, self._clamped, keeps)
        stops = journey(atlas, itinerary, body, reached, blocks)
        due_out = service.calls[service.next].departure if service and service.standing and not warrant else None
        departures = [call.departure for call in calls]
        return Runner(train.id, itinerary, stops, due_out, departures, assumed, runs if warrant else (), reserved)


def _still_to_run(atlas: Atlas, train: TrainState, warrant: Warrant | None) -> Runs:
    if warrant:
        runs = atlas.runs_of(warrant.route.legs)
        return tuple(run for run in runs if run.piece.block in warrant.route.blocks) or runs[-1:]
    _, offset, up = train.report.front
    return (Run(atlas.graph.piece_at(*train.report.front), up, offset, offset),)


def _as_far_as(atlas: Atlas, runs: Runs, targets: tuple[str, ...], reached: int) -> tuple[int, Runs]:
    """The targets left behind under a warrant, and the run: to the limit, or to a halt where it ends or turns back."""
    for part in calls_along(atlas, runs, targets, reached):
        halt, last = part[-1], reached == len(targets) - 1
        if halt.piece.block == runs[-1].piece.block:
            return reached, runs if is_at(atlas, (runs[-1]._replace(start=runs[-1].end),), targets[reached]) else part
        goes_on = not last and (halt.piece, halt.up) in atlas.leading_to(targets[reached + 1])
        # A warrant that goes further than the halt needs is taken at its word.
        if not goes_on and any(hop.runs[-1].tip == runs[-1].tip for hop in atlas.hops(halt.piece, halt.up, halt.end)):
            return reached, part
        reached += not last
    return reached, runs


def _end_of_the_line(atlas: Atlas, body: Runs) -> str | None:
    """The furthest station or border the way that a train faces; failing that, unless at a station, the last limit."""
    end = limit = None
    for path in shortest_paths(atlas.graph, [body[-1].tip], lambda piece, way: 0.0):
        ahead = Run(path.piece, path.up, path.entered, path.piece.edge(path.up))
        for station, low, high in atlas.roads.get(path.piece, ()):
            end = station if path.before is None or ahead.covers((low + high) / 2) else end
        for offset, name in sorted(
            atlas.limits.get((path.piece, path.up), ()), key=lambda at: abs(at[0] - ahead.start)
        ):
            if name in atlas.graph.borders:
                end = name
            elif path.before and ahead.covers(offset):
                limit = name
    return end or limit


def _check_names(railway: Railway, atlas: Atlas, destinations: Destinations) -> None:
    graph = railway.graph
    for train, places in destinations.items():
        if train not in railway.vehicles:
            raise Refusal("not_found", say("In `destinations`: there is no train {train}.", train=train))
        known = (atlas.names, graph.signals, graph.borders, graph.network.buffer_stops)
        for place in (place for place in places if not any(place in names for names in known)):
            detail = say(
                "In `destinations`: there is no station, signal, border or buffer stop {name} in this area.", name=place
            )
            raise Refusal("not_found", detail)
