"""Emergency working with a careless dispatcher, obedient drivers and a faulty radio.

The dispatcher tries any command at any time. What they pass on as a driver's words (a read-back, a place, having
stopped) the driver did say: no software can guard against an invented one. A driver moves only under a warrant that
they have read back and been told is in force, until they hear otherwise. There is no detection at all.
"""

import random
from collections import Counter
from itertools import combinations

from twin.core import Twin
from twin.features.radio_block.sequence import OPEN
from twin.onboard.route import Leg, Route

STEP = 2.0  # seconds


class Driver:
    def __init__(self, graph, vehicle, piece, reports):
        self.graph, self.vehicle, self.reports = graph, vehicle, reports
        self.route = Route.along(graph, piece.track, True)
        self.front = (piece.start + piece.end + vehicle.length) / 2
        self.speed = 0.0
        self.papers = {}  # the warrants that they have read
        self.void = set()  # those that they know to be cancelled
        self.obeying = None

    def blocks(self):
        return set(self.graph.blocks_under(self.route.spans(self.front - self.vehicle.length, self.front)))

    def whereabouts(self):
        track, offset, up = self.route.place(self.front)
        return {
            "train": self.vehicle.id,
            "front": {"track": track, "offset": offset},
            "direction": "up" if up else "down",
        }

    def position(self):
        track, offset, _ = self.route.place(self.front - self.vehicle.length)
        margins = {"speed": self.speed, "ahead": self.speed + self.vehicle.acceleration, "behind": 1}
        return {"type": "position", **self.whereabouts(), "rear": {"track": track, "offset": offset}, **margins}

    def drive(self, rng):
        room = self._room()
        brake, before = self.vehicle.braking, self.speed
        faster = min(before + self.vehicle.acceleration * STEP, self.vehicle.max_speed)
        fits = room is not None and (before + faster) / 2 * STEP + faster**2 / (2 * brake) < room
        self.speed = faster if fits and rng.random() < 0.9 else max(0.0, before - brake * STEP)
        self.front += (before + self.speed) / 2 * STEP if self.speed else before**2 / (2 * brake)

    def _room(self):
        """Set the route that the warrant names, and give the distance to its limit. None means stop."""
        if self.obeying is None or self.obeying in self.void:
            return None
        path = self.papers[self.obeying]["path"]
        wanted = [(leg["track"], leg["direction"] == "up") for leg in path]
        for turned in (False, True) if self.speed == 0 else (False,):
            route, front = (
                (self.route.turned(), self.vehicle.length - self.front) if turned else (self.route, self.front)
            )
            here = next(leg for leg in reversed(route.legs) if leg.start < front)
            if (here.track, here.up) not in wanted:
                continue
            legs = [leg for leg in route.legs if leg.start <= here.start]
            for track, up in wanted[wanted.index((here.track, here.up)) + 1 :]:
                legs.append(Leg(track, up, legs[-1].end, self.graph.tracks[track].length))
            self.route, self.front = Route(self.graph, legs), front
            return legs[-1].chainage(path[-1]["to" if legs[-1].up else "from"]) - front
        return None


class Shift:
    def __init__(self, network, seed):
        self.rng = rng = random.Random(seed)
        self.twin, self.now = Twin(network), 0.0
        self.graph = graph = self.twin.graph
        self.done = Counter()
        self.air = []  # (due, what to do then)
        self.on_sight = set()  # pairs of trains that a text has warned of each other
        fleet = [vehicle for vehicle in network.vehicles if vehicle.length > 10][:3]
        longest = {block: max(pieces, key=lambda p: p.end - p.start) for block, pieces in graph.block_pieces.items()}
        roomy = [p for p in longest.values() if p.end - p.start > max(v.length for v in fleet) + 20]
        spots = zip(fleet, rng.sample(roomy, min(len(roomy), len(fleet))), strict=False)
        self.drivers = {v.id: Driver(graph, v, piece, rng.random() < 0.5) for v, piece in spots}
        for driver in self.drivers.values():
            self.apply({"type": "place", **driver.whereabouts()})
        self.apply({"type": "mode", "mode": "emergency"})

    def run(self, steps):
        """Returns a sentence if two trains came to be in one block without being warned."""
        for _ in range(steps):
            self.now += STEP
            for driver in self.drivers.values():
                before = driver.front
                driver.drive(self.rng)
                self.done["metres"] += min(abs(driver.front - before), driver.speed * STEP)
                if driver.reports:
                    self.radio(lambda event={"at": self.now, **driver.position()}: self.apply(event))  # noqa: B008
            due, self.air = [job for job in self.air if job[0] <= self.now], [j for j in self.air if j[0] > self.now]
            for _, deliver in due:
                deliver()
            for _ in range(self.rng.choice([0, 0, 1, 2])):
                self.command()
            for (one, first), (other, second) in combinations(self.drivers.items(), 2):
                shared = first.blocks() & second.blocks()
                if shared and frozenset((one, other)) not in self.on_sight:
                    return f"At {self.now} s trains {one} and {other} are both in {shared}."
                if not shared and not self._open({one, other}):
                    self.on_sight.discard(frozenset((one, other)))
        return None

    def apply(self, event):
        outcome = self.twin.apply({"at": self.now, **event, "received": self.now})
        self.done[event["type"], outcome.reason] += 1
        for message in outcome.messages:
            if message["type"] in ("warrant", "warrant_cancel"):
                paper = self.twin.state()["warrants"][message["warrant"]]
                self.radio(lambda message=message, paper=paper: self.reaches_cab(message, paper))
        return outcome.ok

    def radio(self, deliver):
        for _ in range(self.rng.choice([0, 1, 1, 1, 2])):
            self.air.append((self.now + self.rng.choice([0, 0, 0, 0, 4, 60]), deliver))

    def reaches_cab(self, message, paper):
        driver, names = self.drivers[message["to"]], {"warrant": message["warrant"], "train": message["to"]}
        if message["type"] == "warrant_cancel":
            driver.void.add(message["warrant"])
            return
        driver.papers[message["warrant"]] = paper
        for kind in ("warrant.received", "warrant.read"):
            self.radio(lambda kind=kind: self.apply({"type": kind, **names}))

    def command(self):
        rng, warrants = self.rng, self.twin.railway.memory.warrants
        train = rng.choice(list(self.drivers))
        recent = self._open({train}) if rng.random() < 0.9 else list(warrants)
        if recent and rng.random() < 0.7:
            self.step(warrants[rng.choice(recent)])
        elif (roll := rng.random()) < 0.5:
            self.propose(train)
        elif roll < 0.9:
            self.ask_where(self.drivers[train])
        else:
            held = self.twin.railway.memory.possessions
            events = [
                {"type": "mode", "mode": rng.choice(["normal", "emergency", "emergency"])},
                {
                    "type": "possession.take",
                    "possession": f"p{self.now}",
                    "blocks": [rng.choice(list(self.graph.blocks))],
                },
                {"type": "possession.give_up", "possession": rng.choice([*held, "none"])},
                {"type": "block.clear", "block": rng.choice(list(self.graph.blocks))},
                {"type": "train.remove", "train": train if self._open({train}) else "none"},
            ]
            self.apply(rng.choice(events))

    def propose(self, train):
        rng = self.rng
        offered = self.twin.ask({"type": "warrant.options", "train": train}).get("options")
        limits = [*self.graph.signals, *sorted(self.graph.borders)]
        wild = {"to": rng.choice(limits), "via": rng.sample(list(self.graph.blocks), rng.choice([0, 1]))}
        choice = rng.choice(offered) if offered and rng.random() < 0.6 else wild
        flags = {"accept_unknown": rng.random() < 0.9, "on_sight": rng.random() < 0.1}
        name = self.twin.state()["next_warrant"]
        self.apply({"type": "warrant.propose", "warrant": name, "train": train, **choice, **flags})

    def ask_where(self, driver):
        if driver.speed == 0:
            self.apply({"type": "place", **driver.whereabouts()})

    def step(self, warrant):
        rng, driver, name = self.rng, self.drivers[warrant.train], {"warrant": warrant.id}
        action = rng.choices(["send", "voice", "read back", "complete", "cancel", "confirm"], [2, 3, 6, 4, 0.4, 4])[0]
        if action == "voice" and self.apply({"type": "warrant.send", **name, "voice": True}):
            driver.papers[warrant.id] = self.twin.state()["warrants"][warrant.id]
        elif action == "read back" and warrant.id in driver.papers:
            limit = warrant.to if rng.random() < 0.9 else "somewhere else"
            if self.apply({"type": "warrant.read_back", **name, "train": warrant.train, "to": limit}):
                driver.obeying = warrant.id
                told = [told.removeprefix("train ") for told in warrant.told_of]
                self.on_sight.update(frozenset((warrant.train, other)) for other in told)
        elif action == "confirm" and driver.speed == 0:
            if warrant.state == "cancelling":
                driver.void.add(warrant.id)
            self.apply({"type": "warrant.cancel_confirmed", **name})
        elif action in ("send", "complete", "cancel"):
            self.apply({"type": f"warrant.{action}", **name})

    def _open(self, trains):
        return [w.id for w in self.twin.railway.memory.warrants.values() if w.train in trains and w.state in OPEN]
