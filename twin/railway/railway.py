"""What every rule works on: the track, the memory, the indexes over it, and the event in hand."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypedDict, TypeVar, cast

from twin.kernel.holds import Holder, Holds
from twin.kernel.hook import Hook
from twin.kernel.outcome import Json, Outcome
from twin.kernel.timers import Timers
from twin.railway.state import BlockState, Shared, SwitchState, TrainState
from twin.track.graph import Graph
from twin.track.network import Vehicle
from twin.track.walk import Lie, Reach

if TYPE_CHECKING:
    from twin.railway.assembly import Assembly

# Where an event comes among its gateway's others. `late` was overtaken by its successors; `outdated` also has missing
# events after it, so it may be old news.
Turn = Literal["next", "repeat", "late", "outdated", "skipped", "reused", "restarted"]
_Found = TypeVar("_Found")

EVERYTHING = ("", "")  # in `Railway.decided`: any entry may have changed
OPENED = Hook[Callable[["Railway"], None]]()  # it has been made from a memory: enter what is held
_SPEED_WITH_NO_FLEET = 45.0  # about 160 km/h
_OVERHANG_WITH_NO_FLEET = 5.0


@dataclass(slots=True)
class Changes:
    """What has changed since the feed last looked."""

    blocks: set[str] = field(default_factory=set)
    switches: set[str] = field(default_factory=set)
    trains: set[str] = field(default_factory=set)
    gateways: set[str] = field(default_factory=set)
    entries: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # in the state's other tables
    alarms: bool = False


class Message(TypedDict):
    """Base of what the twin sends. Each adds its `type`, as a Literal."""

    to: str


class ByMaker(Protocol):
    """A dictionary whose keys are the classes or functions that make its values."""

    def __getitem__(self, maker: Callable[..., _Found], /) -> _Found: ...


class Railway:
    def __init__(self, graph: Graph, memory: Shared, features: "Assembly") -> None:
        self.features = features
        self.hooks = features.hooks
        self.graph = graph
        self.rules = graph.network.rules
        self.memory: Shared = memory
        self.parts = cast(ByMaker, dict.fromkeys(features.parts, memory))  # the memory, as each feature knows it
        self.now = memory.now
        self.blocks = memory.blocks
        self.switches = memory.switches
        self.trains = memory.trains
        self.gateways = memory.gateways
        for block in graph.blocks.values():
            if block.id not in self.blocks:
                blind = block.detection == "none"
                self.blocks[block.id] = BlockState("undetected") if blind else BlockState("unknown", "unreported")
        for switch in graph.switches:
            self.switches.setdefault(switch, SwitchState())
        self.timers = Timers(memory.timers, features.timeouts)
        self.changes = Changes()
        self.decided: set[tuple[str, str]] = set()  # entries of the memory that the ledger has yet to look at
        self._decided_fields = frozenset(memory.decided)
        self.consists: dict[str, Vehicle] = {}  # a cache; see trains.consist
        self.reaches: dict[str, tuple[object, Reach]] = {}  # another; see trains.envelope
        self.load_fleet()

        # Indexes. They are sets, so sort before letting one decide an order.
        self.touching: dict[str, set[str]] = defaultdict(set)  # block: trains that can be on it, or just were
        for train in self.trains.values():
            for name in (*train.on, *train.left):
                self.touching[name].add(train.id)
        self.watched_by: dict[str, set[str]] = defaultdict(set)  # gateway: blocks
        self.labelled: dict[str, set[str]] = defaultdict(set)  # train: the occupied blocks that the CTC gives for it
        for name, state in self.blocks.items():
            if state.state == "occupied" and state.train in self.vehicles:
                self.labelled[state.train].add(name)
            for gateway in state.gateways:
                self.watched_by[gateway].add(name)
        self.switches_of: dict[str, set[str]] = defaultdict(set)  # gateway: switches
        for name, lie in self.switches.items():
            if lie.gateway is not None:
                self.switches_of[lie.gateway].add(name)
        self.maybe_occupied = {name for name, state in self.blocks.items() if _may_hold_something(state)}
        self.asleep = {name for name, train in self.trains.items() if train.watch}
        self.holds = Holds()
        self.coupled_to = {vehicle: train for train, vehicles in memory.coupled.items() for vehicle in vehicles}

        # The event in hand.
        self.outcome = Outcome()
        self.received = self.now
        self.gateway = ""
        self.turn: Turn = "next"
        self.by: str | None = None
        self.cab: str | None = None  # the device, if it came from a cab page
        self.stirred_blocks: set[str] = set()
        self.stirred_trains: set[str] = set()

        self.indexes = cast(ByMaker, {index: index(self) for index in features.indexes})
        for listener in self.hooks[OPENED]:
            listener(self)

    def load_fleet(self) -> None:
        self.vehicles = self.memory.registered | self.graph.vehicles
        fleet, delay = self.vehicles.values(), self.rules.detection_delay
        fastest = max((max(v.max_speed, v.max_reverse_speed) for v in fleet), default=_SPEED_WITH_NO_FLEET)
        overhang = max((max(v.front_overhang, v.rear_overhang) for v in fleet), default=_OVERHANG_WITH_NO_FLEET)
        self.top_speed = max(self.rules.top_speed or 0.0, fastest) if fleet else self.rules.top_speed or fastest
        given = self.rules.unknown_margin
        self.unknown_margin = overhang + self.top_speed * delay if given is None else given

    def send(self, message: Message) -> None:
        self.outcome.messages.append(cast(Json, message))

    def record(self, kind: str, subject: str, **fields: Any) -> None:
        self.outcome.records.append({"kind": kind, "at": self.now, "subject": subject, **fields})

    @property
    def sender(self) -> str:
        """Who sent the event in hand, for the register."""
        return self.by or self.gateway

    def changed(self, table: str, name: str) -> None:
        self.changes.entries[table].add(name)
        if table in self._decided_fields:
            self.decide(table, name)

    def decide(self, table: str, name: str) -> None:
        """This entry of the memory must outlast a change of the rules, as the event in hand leaves it."""
        self.decided.add((table, name))

    def hold(self, holder: Holder, blocks: Iterable[str], switches: Mapping[str, str]) -> None:
        before = self.holds.held_by(holder)
        self.holds.set(holder, blocks, switches)
        for held_blocks, held_switches in (before, self.holds.held_by(holder)):
            self.changes.blocks.update(held_blocks)
            self.changes.switches.update(held_switches)

    def block_changed(self, name: str) -> None:
        self.changes.blocks.add(name)
        self.stirred_blocks.add(name)
        block = self.blocks[name]
        if block.train in self.vehicles and (block.state == "occupied") != (name in self.labelled[block.train]):
            self.labelled[block.train] ^= {name}
            self.train_changed(block.train)
        if _may_hold_something(block):
            self.maybe_occupied.add(name)
        else:
            self.maybe_occupied.discard(name)

    def speaks_for(self, train: str, listens: bool = True) -> None:
        """The gateway in hand is now this train's, and if it listens, gets its messages."""
        if self.cab is not None:
            return
        if listens:
            self.memory.listeners[train] = self.gateway
        if self.memory.routes.get(train) != self.gateway:
            self.memory.routes[train] = self.gateway
            if train in self.trains:
                self.changes.trains.add(train)

    def label(self, name: str, train: str | None) -> None:
        """Note which train the CTC says is in a block."""
        block = self.blocks[name]
        if block.train != train:
            if block.train in self.vehicles:
                self.labelled[block.train].discard(name)
                self.train_changed(block.train)
            block.train = train
            self.block_changed(name)

    def train_changed(self, name: str) -> None:
        self.changes.trains.add(name)
        self.stirred_trains.add(name)
        if train := self.trains.get(name):
            for block in train.on:
                if len(self.touching[block]) > 1:  # what holds for the others there may depend on this one
                    self.changes.trains |= self.touching[block]
                    self.stirred_trains |= self.touching[block]

    def set_footing(self, train: TrainState, on: list[str], left: dict[str, float]) -> None:
        before, after = {*train.on, *train.left}, {*on, *left}
        self.stirred_blocks.update(set(train.on).symmetric_difference(on))
        train.on, train.left = on, left
        for name in before - after:
            self.touching[name].discard(train.id)
        for name in after - before:
            self.touching[name].add(train.id)
        for name in before ^ after:
            self.block_changed(name)

    def trains_touching(self, blocks: Iterable[str]) -> list[TrainState]:
        return [self.trains[name] for name in sorted({name for block in blocks for name in self.touching[block]})]

    def explained(self, name: str) -> bool:
        """Whether discriminated trains account for whatever the block counts."""
        return self.blocks[name].count is not None and any(self.trains[t].discriminated for t in self.touching[name])

    def loose(self, name: str) -> bool:
        """Whether the block holds, or has just held, something that only detection can protect."""
        block = self.blocks[name]
        if block.vacating and block.vacating.protected:
            return True
        return not self.explained(name) if block.state == "occupied" else block.stranger

    def silence(self, gateway: str) -> float:
        """For how long, beyond the detection delay, things may have happened that the gateway has not told us."""
        overdue = self.now - self.gateways[gateway].heard_to - self.rules.detection_delay
        return overdue if overdue > 0 else 0.0

    def blocks_behind(self, gateway: str) -> set[str]:
        """Those in which a margin depends on this gateway's word."""
        return self.watched_by[gateway].union(*(self.graph.switch_blocks[name] for name in self.switches_of[gateway]))

    def blind_for(self, block: str) -> float:
        gateways = self.blocks[block].gateways
        return self.silence(gateways[0]) if len(gateways) == 1 else max(map(self.silence, gateways), default=0.0)

    def lie_since(self, since: float) -> Lie:
        """The switches that are known to have stayed in one position from then until now."""

        def lie(name: str) -> str | None:
            switch = self.switches[name]
            if switch.changed_at > since or (switch.gateway is not None and self.silence(switch.gateway)):
                return None
            return switch.position

        return lie


def _may_hold_something(block: BlockState) -> bool:
    return block.state == "occupied" or block.stranger or block.doubt or block.vacating is not None
