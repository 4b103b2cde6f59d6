"""A train's controller: it reserves its own track, works out its authority, and says how fast to go.

It has no input, output or clock. Messages go in by `receive`; time and speed go in, and events come out, by `step`.
"""

import math
from collections.abc import Collection, Iterable
from typing import Any

from twin.onboard.authority import Authority
from twin.onboard.bid import Bid
from twin.onboard.braking import STAND_OFF, permitted_speed, stopping_distance
from twin.onboard.holding import Holding
from twin.onboard.itinerary import Itinerary
from twin.onboard.journey import Call, Wait, passages
from twin.onboard.locator import DRIFT, FIX_ERROR, Estimate
from twin.onboard.neighbours import Extent, Neighbours
from twin.onboard.profile import give_slots, line_speed
from twin.onboard.refuges import refuges as find_refuges
from twin.onboard.route import Route
from twin.onboard.tables import Json, Tables
from twin.onboard.unit import OnboardUnit
from twin.track.network import Vehicle
from twin.track.paths import Step

LEAD = 20.0  # seconds before it would have to brake, or is due away, at which it asks for more track
LOOK_AHEAD = 300.0  # metres, on top of that
KEEP_IN_TOUCH = 5.0  # seconds between reads when it has nothing else to ask
REPLAN = 6.0
SIGHT_SPEED = 11.0
ARRIVED = 1.0  # metres
WORTH_STARTING = 5.0


class Controller:
    def __init__(
        self, vehicle: Vehicle, unit: OnboardUnit, *, sharing: bool = True, refuges: Collection[Step] | None = None
    ) -> None:
        """The train stands, and its locator's route runs right through the blocks that it is in.

        `refuges` replaces those found from the route map. Every train on the line must be given the same.
        """
        self.unit = unit
        self.speed = 0.0  # the most that the train may do until the next step
        self.end = unit.locator.bounds.high  # of its authority, as a chainage
        self.waiting: Wait | None = None
        self.on_sight = False  # the driver drives, no further than `end`
        self.wants_other_cab = False
        self.halted: str | None = None  # why it has stopped working the train, until `resume`
        self._vehicle, self._sharing = vehicle, sharing
        graph = unit.locator.route.graph
        self._rules = graph.network.rules
        self.itinerary = Itinerary(graph, vehicle, find_refuges(graph) if refuges is None else refuges)
        self._tables = Tables(vehicle.id)
        self._holding = Holding(self._tables)
        self._neighbours = Neighbours(self._tables, self._rules.separation)
        self._authority = Authority(self._tables, self._holding, self._neighbours)
        self._inbox: list[Json] = []
        self._bid: Bid | None = None
        self._no_route_at = self._sight_until = -math.inf
        self.resume(unit.locator.route)

    @property
    def handed_over(self) -> bool:
        """It has halted and stopped. Until `resume` it only reports, and releases what the train has left."""
        return not self._holding.passages

    @property
    def emergency(self) -> bool:
        return self._tables.emergency

    def load(self, calls: Iterable[Call]) -> None:
        """Add calls to the journey. Raises ValueError for one that is not on the route map."""
        self.itinerary.add(calls)

    def receive(self, message: Json) -> None:
        """Take any message from the twin. It has its effect at the next `step`."""
        if message.get("to") == self._vehicle.id:
            self.unit.receive(message)
            self._inbox.append(message)

    def halt(self, why: str = "driver") -> None:
        self.halted = self.halted or why

    def resume(self, route: Route) -> None:
        """The train stands, on this route. The journey goes on from its next call."""
        self.unit.locator.follow(route)
        front = self.unit.locator.bounds
        best = min(max(front.best, route.start + self._vehicle.length), route.end)
        self._holding.passages = passages(route, best - self._vehicle.length, best)
        self.halted, self.end, self._bid = None, front.high, None
        self.itinerary.start_again()

    def proceed_on_sight(self) -> None:
        """The driver takes the train on: until it is discriminated again, and through a block where an S2 bars it."""
        barred = self.waiting.block if self.waiting and self.waiting.why == "occupied" else None
        self.on_sight = True
        self._sight_until = next((p.end for p in self._holding.passages if p.block == barred), -math.inf)

    def change_ends(self) -> None:
        """The other cab has taken over."""
        self.unit.locator.change_ends()
        self._sight_until = -math.inf
        self._holding.passages.reverse()
        for passage in self._holding.passages:
            passage.turn()
            passage.slot = None
        self.wants_other_cab, self.end = False, self.unit.locator.bounds.high

    def step(self, now: float, velocity: float, intact: bool = True) -> list[dict[str, Any]]:
        """Call at least once a second, after giving the locator the odometer's reading. Returns what to send."""
        tables, locator = self._tables, self.unit.locator
        tables.outbox = self.unit.step(now, velocity, intact)
        front, inbox, self._inbox = locator.bounds, self._inbox, []
        for message in inbox:
            tables.receive(message, now)
        if tables.emergency:
            self.halt("emergency")
        if self._holding.revoked or any(message.get("type") == "reservations_revoked" for message in inbox):
            self.halt("revoked")
        if tables.discriminated and not locator.doubted and front.best > self._sight_until:
            self.on_sight = False
        extent = self._extent(front, velocity)
        for message in inbox:
            if message.get("type") == "relay":
                self._neighbours.hear(message, self._holding.passages, extent, now)
        if self.halted:
            self._stand_down(extent, velocity)
        else:
            self._work(front, extent, now, velocity, intact)
        self._holding.release_all_but(self._bid.asked if self._bid else (), now)
        if now - tables.heard_at >= KEEP_IN_TOUCH or not (tables.discriminated or self.on_sight or self.halted):
            tables.refresh(locator.block, now, KEEP_IN_TOUCH / 2)
        end = None if self.on_sight or self.handed_over or self.end <= front.high else self.end
        self._authority.report(locator.route, front.best, end, self.waiting, now)
        return tables.outbox

    def _extent(self, front: Estimate, velocity: float) -> Extent:
        stopping = stopping_distance(abs(velocity), self._vehicle.braking) * (1 + 3 * DRIFT)
        committed = min(self.end, front.high + stopping + (STAND_OFF if velocity else 0.0))
        horizon = front.high + stopping + abs(velocity) * LEAD + LOOK_AHEAD
        need = -math.inf
        if stops := self.itinerary.stops:
            error = front.high - front.best + 2 * DRIFT * max(stops[0].front - front.best, 0.0)
            need = stops[0].front + error + STAND_OFF + WORTH_STARTING
        return Extent(front.low - self._vehicle.length, committed, self.end, horizon, need)

    def _stand_down(self, extent: Extent, velocity: float) -> None:
        self.speed, self.end, self.waiting = 0.0, extent.committed, Wait(self.halted or "driver")
        self._bid, self.on_sight, self.wants_other_cab = None, False, False
        if not velocity:
            self._holding.passages = []

    def _work(self, front: Estimate, extent: Extent, now: float, velocity: float, intact: bool) -> None:
        route, itinerary = self.unit.locator.route, self.itinerary
        itinerary.find_stops(self._holding.passages, route, extent.rear)
        if not velocity:
            self._at_a_stand(front, now)
        self._holding.keep(now, extent.rear if intact else -math.inf)
        unfit = self._unfit(now, intact)
        onward = self._reserve_onward(front, extent, now, velocity, unfit is None)
        route = self.unit.locator.route
        limit, wait = self._authority.limit(route, front.best, extent, now, self.on_sight)
        self._neighbours.ask(self._holding.passages, extent, now)
        if unfit:
            limit, wait = -math.inf, unfit
        # An authority is never cut to less than the train needs to stop in.
        self.end = max(limit, extent.committed)
        self.speed = 0.0 if limit < extent.committed - ARRIVED else self._permitted(front, now, velocity)
        held_back = limit < extent.horizon and not (itinerary.stops and extent.need <= limit)
        self.waiting = unfit or self._reason(now, (wait or onward) if held_back else None)

    def _unfit(self, now: float, intact: bool) -> Wait | None:
        if now - self._tables.heard_at > KEEP_IN_TOUCH + self._rules.report_timeout:
            return Wait("no_answer")
        if intact and self.on_sight:
            return None
        if self.unit.locator.doubted:
            return Wait("odometer")
        return None if intact and self._tables.discriminated else Wait("not_discriminated")

    def _at_a_stand(self, front: Estimate, now: float) -> None:
        itinerary, held = self.itinerary, self._holding.passages
        if itinerary.stops and now >= itinerary.leave_at:
            stop = itinerary.stops[0].front
            # With a large location error, the end of its last block may be as near as it can get.
            no_nearer = stop > held[-1].start and front.high >= held[-1].end - STAND_OFF - WORTH_STARTING
            no_nearer = no_nearer and not self.unit.locator.doubted
            if no_nearer or front.best >= stop - (2 * FIX_ERROR if self.on_sight else WORTH_STARTING):
                itinerary.arrive(now)
        elif itinerary.may_turn and itinerary.calls and not itinerary.stops and all(p.passed_at is None for p in held):
            itinerary.may_turn = False
            self.wants_other_cab = itinerary.should_turn(held, self.unit.locator.route)

    def _reserve_onward(self, front: Estimate, extent: Extent, now: float, velocity: float, fit: bool) -> Wait | None:
        itinerary, held = self.itinerary, self._holding.passages
        due = now >= itinerary.leave_at - LEAD and held[-1].end < extent.horizon
        ready = itinerary.calls and not (itinerary.stops or itinerary.may_turn or self.wants_other_cab)
        if not (fit and ready and (due or self._bid) and self._tables.reserved(held[-1])):
            self._bid = None
            return None
        bid = self._bid
        if bid is None or (not bid.asked and now - bid.made_at >= REPLAN):
            route = self.unit.locator.route.between(min(held[0].start, extent.rear) - LOOK_AHEAD, held[-1].end - 0.001)
            group = itinerary.next_group(route, held[-1].end, now) if now - self._no_route_at >= REPLAN else None
            if group is None:
                self._bid = None
                self._no_route_at = now if now - self._no_route_at >= REPLAN else self._no_route_at
                return Wait("no_route", itinerary.calls[0].name)
            self._bid = Bid(self._tables, held[-1], group, now)
            self._bid.wait = bid.wait if bid else self._bid.wait
            bid = self._bid
            stops = itinerary.stops_in(group.passages, group.route, extent.rear)
            start = max(now, itinerary.leave_at), front.best, velocity
            give_slots(group.passages, group.route, self._vehicle, stops, start)
        self._offer_to_share(bid)
        if not bid.step(now):
            itinerary.note(bid.wait, now)
            return bid.wait
        for passage in held:
            if self._shares and not passage.turned:
                passage.share = (passage.entry,)  # it is sure of getting out now, so another may come in behind
        for passage in bid.group.passages:
            passage.since = now
        held += bid.group.passages
        self.unit.locator.follow(bid.group.route)
        itinerary.moved_on()
        itinerary.find_stops(held, bid.group.route, extent.rear)
        self._bid = None
        return None

    @property
    def _shares(self) -> bool:
        return self._sharing and not self.unit.locator.doubted

    def _offer_to_share(self, bid: Bid) -> None:
        """A follower may not queue on the single line for a refuge that is full: it would shut opposing trains in."""
        *through, last = bid.group.passages
        for passage in through:
            passage.share = (passage.entry,) if self._shares else ()
        room = self.itinerary.has_room_behind(last.block, len(self._tables.others(last.block)[0]))
        queue = self._shares and room and not bid.group.to_terminus
        last.share = (last.far,) if last.meet else (last.entry,) if queue else ()

    def _permitted(self, front: Estimate, now: float, velocity: float) -> float:
        itinerary, vehicle = self.itinerary, self._vehicle
        if now < itinerary.leave_at or self.wants_other_cab or not (itinerary.calls or itinerary.stops):
            return 0.0
        # On sight it is the driver who knows where the train is.
        room = self.end - STAND_OFF - (front.best if self.on_sight else front.high)
        if not velocity and not itinerary.stops:
            last = self._holding.passages[-1]
            stays = itinerary.standing_at and last.start < front.best and last.end - front.best < LOOK_AHEAD
            if itinerary.may_turn or stays:
                return 0.0  # the platform is a better place to wait than just beyond it
        if room < (ARRIVED if velocity else WORTH_STARTING):
            return 0.0
        if itinerary.stops and (room := min(room, itinerary.stops[0].front - front.best)) < ARRIVED:
            return 0.0
        if velocity:
            itinerary.standing_at = None
        speed = line_speed(self.unit.locator.route, vehicle, front.low - vehicle.length, front.high)
        return min(speed, permitted_speed(room, vehicle.braking), SIGHT_SPEED if self.on_sight else math.inf)

    def _reason(self, now: float, hindrance: Wait | None) -> Wait | None:
        itinerary = self.itinerary
        station = itinerary.standing_at.name if itinerary.standing_at else None
        if not (itinerary.calls or itinerary.stops):
            return Wait("journey_ended", station)
        if self.wants_other_cab:
            return Wait("changing_ends", station)
        if now < itinerary.leave_at:
            return Wait("departure", station)
        if self.on_sight and not hindrance:
            return Wait("odometer" if self.unit.locator.doubted else "on_sight")
        return hindrance
