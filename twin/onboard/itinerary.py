"""A train's progress through its journey: the stops ahead, when to turn back, and what to reserve next."""

import math
from collections.abc import Collection, Iterable, Sequence

from twin.onboard.journey import Call, Passage, Stop, Wait
from twin.onboard.planner import WRONG_ROAD, Group, Plan, next_group, next_run, plan
from twin.onboard.refuges import SPARE, berths, length_of
from twin.onboard.route import Route
from twin.track.graph import Graph
from twin.track.network import Vehicle
from twin.track.paths import Step

PATIENCE = 40.0  # seconds of waiting for a berth before a way round it is tried, by the wrong road if need be
REMEMBERED = 60.0  # for how long a berth that was seen taken is avoided
TAKEN = 500.0  # metres of detour that are better than a berth that is taken


class Itinerary:
    def __init__(self, graph: Graph, vehicle: Vehicle, refuges: Collection[Step]) -> None:
        self.calls: list[Call] = []  # those beyond the track that it holds
        self.stops: list[Stop] = []  # those on it
        self.standing_at: Call | None = None
        self.leave_at = -math.inf
        self.may_turn = True
        self._graph = graph
        self._vehicle = vehicle
        self._refuges = refuges
        self._taken: dict[str, float] = {}
        self._taken_since = math.inf

    @property
    def remaining(self) -> list[Call]:
        return [*(stop.call for stop in self.stops), *self.calls]

    def add(self, calls: Iterable[Call]) -> None:
        calls = list(calls)
        for call in calls:
            if not call.places:
                raise ValueError(f"The call at {call.name} has no place to stop.")
            for track, offset in call.places:
                if track not in self._graph.tracks or not 0 <= offset <= self._graph.tracks[track].length:
                    raise ValueError(
                        f"The call at {call.name} is at {track}@{offset:g}, which is not on the route map."
                    )
        self.may_turn = self.may_turn or not self.remaining
        self.calls += calls

    def start_again(self) -> None:
        self.calls, self.stops, self.may_turn = self.remaining, [], True

    def find_stops(self, held: Sequence[Passage], route: Route, rear: float) -> None:
        found = self.stops_in(held, route, rear)
        self.stops += found
        del self.calls[: len(found)]
        for passage in held:
            for stop in found:
                if stop.call.meet and passage.start < stop.front <= passage.end and not passage.turned:
                    passage.meet, passage.share = True, (passage.far,)

    def stops_in(self, held: Sequence[Passage], route: Route, rear: float) -> list[Stop]:
        """The next calls that can be made in these blocks."""
        found = list(self.stops)
        for call in self.calls:
            if found and found[-1].call.ends_run:
                break
            fronts = (passage.stop_for(call, route, self._vehicle.length) for passage in held)
            after = found[-1].front if found else rear
            if (front := next((at for at in fronts if at is not None and at >= after), None)) is None:
                break
            found.append(Stop(front, call))
        return found[len(self.stops) :]

    def arrive(self, now: float) -> None:
        call = self.standing_at = self.stops.pop(0).call
        self.leave_at = max(now + call.dwell, call.depart)
        self.may_turn = self.may_turn or call.ends_run

    def should_turn(self, held: Sequence[Passage], route: Route) -> bool:
        """Whether the next call is better reached from the other end."""
        if any(passage.stop_for(self.calls[0], route, self._vehicle.length) is not None for passage in held):
            return True  # it is in these blocks, and was not found ahead
        ahead, back = self._plan(route, held[-1].end, {}), self._plan(route.turned(), -held[0].start, {})
        return back is not None and (ahead is None or back.cost < ahead.cost)

    def note(self, wait: Wait, now: float) -> None:
        """Remember a berth that cannot be had."""
        if wait.block in berths(self._graph, self._vehicle.length) and wait.block and wait.why != "reserving":
            self._taken[wait.block], self._taken_since = now, min(self._taken_since, now)

    def moved_on(self) -> None:
        self._taken, self._taken_since, self.may_turn = {}, math.inf, False

    def next_group(self, route: Route, start: float, now: float) -> Group | None:
        toll = TAKEN if now - self._taken_since < PATIENCE else 4 * WRONG_ROAD
        # The longer ago that it was seen taken, the sooner it is tried again.
        tolls = {b: toll + at - now for b, at in self._taken.items() if now - at < REMEMBERED}
        if not (found := self._plan(route, start, tolls)):
            return None
        group = next_group(route, start, found, self._refuges, self._vehicle.length)
        if len({passage.block for passage in group.passages}) < len(group.passages):
            return None  # round a balloon loop: a train has one reservation in each table
        group.passages[-1].meet = group.to_terminus and next_run(self.calls)[-1].meet
        return group

    def has_room_behind(self, block: str, ahead: int) -> bool:
        """Whether one more could wait in a refuge, behind this train and those ahead of it."""
        longest = max(vehicle.length for vehicle in (self._vehicle, *self._graph.vehicles.values()))
        room = longest + SPARE + self._graph.network.rules.separation
        return (ahead + 2) * room <= length_of(self._graph, block)

    def _plan(self, route: Route, start: float, tolls: dict[str, float]) -> Plan | None:
        track, offset, up = route.place(start - 0.001)
        leaving = self._graph.piece_at(track, offset, up), up
        return plan(self._graph, leaving, next_run(self.calls), self._refuges, tolls)
