"""Who has been promised which blocks and switches. Warrants, possessions and reservations exclude each other here."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from twin.kernel.outcome import Refusal
from twin.kernel.texts import say, say_as

HoldKind = Literal["warrant", "possession", "reservation"]
AS_IT_LIES = ""  # a switch held in a position that nobody knows
_LYING = {AS_IT_LIES: say("as it lies"), "normal": say_as("part", "normal"), "reverse": say_as("part", "reverse")}


def lying(position: str | None) -> str:
    """A switch's position in a sentence. Any but the usual two is a name from the track data."""
    return _LYING.get(position or AS_IT_LIES) or str(position)


class Holder(NamedTuple):
    kind: HoldKind
    id: str  # of the warrant or possession; for a reservation, of the block
    train: str  # "" for a possession

    def __str__(self) -> str:
        if self.kind == "reservation":
            return say("train {train}'s reservation of {block}", train=self.train, block=self.id)
        if self.kind == "possession":
            return say("possession {possession}", possession=self.id)
        return say("warrant {warrant} of train {train}", warrant=self.id, train=self.train)

    def refusal(self, reason: str, detail: str, **about: list[str]) -> Refusal:
        named = {} if self.kind == "reservation" else {f"{self.kind}s": [self.id]}
        return Refusal(reason, detail, trains=[self.train] if self.train else [], **named, **about)


class Holds:
    """An index over what the memory holds; each method keeps its own entries up to date."""

    def __init__(self) -> None:
        self._held: dict[Holder, tuple[tuple[str, ...], dict[str, str]]] = {}
        self._blocks: dict[str, set[Holder]] = defaultdict(set)
        self._switches: dict[str, dict[Holder, str]] = defaultdict(dict)
        self._trains: dict[str, set[Holder]] = defaultdict(set)

    def set(self, holder: Holder, blocks: Iterable[str], switches: Mapping[str, str]) -> None:
        """With no blocks, the holder is gone."""
        old_blocks, old_switches = self._held.pop(holder, ((), {}))
        for block in old_blocks:
            self._blocks[block].discard(holder)
        for switch in old_switches:
            del self._switches[switch][holder]
        self._trains[holder.train].discard(holder)
        if blocks := tuple(blocks):
            self._held[holder] = (blocks, dict(switches))
            self._trains[holder.train].add(holder)
            for block in blocks:
                self._blocks[block].add(holder)
            for switch, position in switches.items():
                self._switches[switch][holder] = position

    def held_by(self, holder: Holder) -> tuple[tuple[str, ...], dict[str, str]]:
        return self._held.get(holder, ((), {}))

    def of_block(self, block: str) -> list[Holder]:
        return sorted(self._blocks[block])

    def of_switch(self, switch: str) -> list[tuple[Holder, str]]:
        return sorted(self._switches[switch].items())

    def of_train(self, train: str) -> list[Holder]:
        return sorted(self._trains[train])

    def need_blocks(self, blocks: Iterable[str], train: str | None, sharing: HoldKind | None = None) -> None:
        """Refuse if anyone but this train holds one of the blocks, except by a kind of hold that can be shared."""
        for block in blocks:
            for holder in self.of_block(block):
                if holder.train != train and holder.kind != sharing:
                    raise holder.refusal(
                        "conflict",
                        say("Block {block} is held by {holder}.", block=block, holder=holder),
                        blocks=[block],
                    )

    def need_switches(self, switches: Mapping[str, str], reason: str) -> None:
        """Refuse if anyone at all holds one of the switches in another position."""
        for switch, wanted in switches.items():
            for holder, position in self.of_switch(switch):
                if position != wanted:
                    detail = say(
                        "Switch {switch} is held {position} by {holder}.",
                        switch=switch,
                        position=lying(position),
                        holder=holder,
                    )
                    raise holder.refusal(reason, detail, switches=[switch])
