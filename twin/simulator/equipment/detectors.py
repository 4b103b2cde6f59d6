"""Axle counters, track circuits and switch detection, and the gateways that they report through."""

from dataclasses import dataclass

from twin.simulator.equipment.describer import Describer
from twin.simulator.equipment.fitment import Event
from twin.simulator.world.body import Body
from twin.simulator.world.world import STEP, Movement, World
from twin.track.graph import Graph

MOST_GATEWAYS = 4
BLOCKS_PER_GATEWAY = 3  # at least

Report = tuple[str, Event]  # a gateway's name, and what it sends


@dataclass(slots=True)
class District:
    """What one detection gateway speaks for."""

    blocks: list[str]
    switches: list[str]
    raw: bool  # whether it passes on its wheel sensors instead of counts


def districts(graph: Graph) -> dict[str, District]:
    """Share the detected blocks out among gateways, keeping neighbours together."""
    walked: dict[str, None] = {}
    stack = list(reversed(graph.blocks))
    while stack:
        if (block := stack.pop()) not in walked:
            walked[block] = None
            # Dead ends and loop tracks first, so that the walk does not leave them for the far end of the line.
            stack += sorted(graph.neighbours[block], key=lambda other: -len(graph.neighbours[other]))
    blocks = [block for block in walked if graph.blocks[block].detection != "none"]
    if not blocks and not graph.switches:
        return {}
    count = min(max(len(blocks) // BLOCKS_PER_GATEWAY, 1), MOST_GATEWAYS)
    shares = [blocks[len(blocks) * n // count : len(blocks) * (n + 1) // count] for n in range(count)]
    found = [District(share, [], raw=n % 2 == 1) for n, share in enumerate(shares)]
    owner = {block: district for district in found for block in district.blocks}
    for switch, around in graph.switch_blocks.items():
        next((owner[block] for block in around if block in owner), found[0]).switches.append(switch)
    return {f"detection-{n}": district for n, district in enumerate(found, 1)}


class Detectors:
    def __init__(self, world: World, describer: Describer | None = None) -> None:
        self._describer = describer
        self._world = world
        self.districts = districts(world.graph)
        self._block_gateway = {block: name for name, d in self.districts.items() for block in d.blocks}
        self.switch_gateway = {switch: name for name, d in self.districts.items() for switch in d.switches}
        self.counters = [b for b in self._block_gateway if world.graph.blocks[b].detection == "axle_counter"]
        self._axles = world.axle_counts()
        self._readings = {block: self._axles[block] for block in self.counters}  # wrong after a reset under a train
        self._disturbed: set[str] = set()
        self._undetected: set[str] = set()

    def admit(self, body: Body) -> None:
        """Count a vehicle that has been put on the track before anything was reported."""
        for block in body.axle_blocks():
            self.add_axles(block, 1)

    def observe(self, movement: Movement, now: float) -> list[Report]:
        reports: list[Report] = []
        for share, left, entered, vehicle in movement.crossings:
            at = round(now - STEP * (1 - share), 4)
            moves = ((left, -1), (entered, 1))
            renamed = [
                block for block, axles in moves if self._describer and self._describer.move(vehicle, block, axles)
            ]
            reports += self._cross(at, left, entered)
            reports += [report for block in renamed for report in self._describe(block, at)]
        reports += [self._switch(switch, now) for switch in movement.switches]
        busy = {gateway for gateway, event in reports if event["at"] == now}
        return reports + [(name, {"type": "heartbeat", "at": now}) for name in self.districts if name not in busy]

    def report_all(self, gateway: str, now: float) -> list[Report]:
        district = self.districts[gateway]
        reports = [self._switch(s, now) for s in district.switches] + [self._block(b, now) for b in district.blocks]
        named = [block for block in district.blocks if self._describer and self._describer.train_in(block)]
        return reports + [report for block in named for report in self._describe(block, now)]

    def disturb(self, block: str, now: float) -> Report:
        self._disturbed.add(block)
        return self._block(block, now)

    def reset(self, block: str, now: float) -> Report:
        """The counter reads zero from now, whatever stands in the block."""
        self._disturbed.discard(block)
        self._readings[block] = 0
        return self._block(block, now)

    def add_axles(self, block: str, axles: int) -> None:
        """Axles that came in by no boundary, or with a negative number go: real ones, or what a fault makes up."""
        self._axles[block] += axles
        if block in self._readings:
            self._readings[block] += axles

    def report(self, block: str, now: float) -> Report:
        return self._block(block, now)

    def set_detected(self, switch: str, detected: bool, now: float) -> Report:
        (self._undetected.discard if detected else self._undetected.add)(switch)
        return self._switch(switch, now)

    def _cross(self, at: float, left: str, entered: str) -> list[Report]:
        reports = []
        for block, change in ((left, -1), (entered, 1)):
            self._axles[block] += change
            if block in self._readings:
                self._readings[block] += change
                if block not in self._disturbed:
                    reports.append(self._block(block, at))
            elif block in self._block_gateway and self._axles[block] == max(change, 0):
                reports.append(self._block(block, at))
        # A wheel sensor speaks for both sides, so at the edge of its district a gateway must send counts instead.
        if len(reports) == 2 and all("count" in event for _, event in reports):
            gateway = reports[0][0]
            if gateway == reports[1][0] and self.districts[gateway].raw:
                return [(gateway, {"type": "axles_passed", "at": at, "from": left, "to": entered, "count": 1})]
        return reports

    def _describe(self, block: str, at: float) -> list[Report]:
        """The CTC's view of an occupied block. It drops a counter's count, so that is sent again after it."""
        if block not in self._block_gateway or block in self._disturbed or not self._axles[block]:
            return []
        view = self._block_gateway[block], self._occupancy(block, at)
        return [view, self._block(block, at)] if block in self._readings else [view]

    def _occupancy(self, block: str, at: float) -> Event:
        event: Event = {"type": "occupancy", "at": at, "block": block, "occupied": self._axles[block] > 0}
        train = self._describer and self._describer.train_in(block)
        return {**event, "train": train} if train else event

    def _block(self, block: str, at: float) -> Report:
        event: Event = {"type": "axles", "at": at, "block": block}
        if block in self._disturbed:
            event["disturbed"] = True
        elif block in self._readings:
            event["count"] = self._readings[block]
        else:
            event = self._occupancy(block, at)
        return self._block_gateway[block], event

    def _switch(self, switch: str, at: float) -> Report:
        position = None if switch in self._undetected else self._world.switches.lie[switch]
        event: Event = {"type": "switch", "at": at, "switch": switch, "position": position}
        if switch in self._world.switches.failed:
            event["failed"] = True
        return self.switch_gateway[switch], event
