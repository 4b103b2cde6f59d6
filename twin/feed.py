"""The state as a stream of deltas, at a cost that follows what changed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import partial

import msgspec
from msgspec import Raw

from twin import view
from twin.core import Twin
from twin.features.alarms.view import alarms
from twin.features.detection import doubt
from twin.features.discrimination.protection import Protection, around_a_stranger, protect, unidentified
from twin.features.discrimination.view import occupancies
from twin.features.gateways import view as gateways
from twin.features.gateways.view import GatewayView
from twin.kernel.outcome import Json
from twin.railway import Railway
from twin.railway.railway import Changes
from twin.track.interval import Interval

# What time alone changes is worked out for every delta in a small area, and this often in a large one.
_SWEEP = 0.5
_SMALL = 64

_NONE = Protection([])
_encode = msgspec.json.Encoder().encode


def merge(state: Json, delta: Json) -> None:
    """Apply a delta. An object lists the entries that changed, null for one removed; anything else is replaced."""
    for key, value in delta.items():
        if not isinstance(value, dict):
            state[key] = value
            continue
        entries = state.setdefault(key, {})
        for name, entry in value.items():
            if entry is None:
                entries.pop(name, None)
            else:
                entries[name] = entry


class Feed:
    """Follows one twin. `shown` is what its deltas add up to so far.

    In both, each entry of a table and each other value is JSON already: one object to keep and compare, not dozens.
    """

    def __init__(self, twin: Twin) -> None:
        self._twin = twin
        self.shown: Json = {}
        self._start()

    @property
    def state(self) -> Json:
        """`shown`, decoded."""
        return plain(self.shown)

    def delta(self) -> Json:
        if self._twin.railway is not self._railway:  # the track was revised, or the clock set back
            before = self.shown
            self._start()
            return _replacing(before, self.shown)
        railway = self._railway
        changes, railway.changes = railway.changes, Changes()
        if swept := len(railway.trains) + len(railway.gateways) <= _SMALL or railway.now - self._swept >= _SWEEP:
            self._sweep(changes)
        strangers = swept or not self._unsure.isdisjoint(changes.blocks)  # whether they may have changed
        for name in changes.blocks:
            changes.trains |= self._watchers[name]
            (self._unsure.add if doubt.may_hold_a_stranger(railway, name) else self._unsure.discard)(name)
        strangers |= self._forget_margins(changes) or not self._unsure.isdisjoint(changes.blocks)
        delta: Json = {"at": Raw(_encode(railway.now))}
        strangers |= self._protect(changes.trains)
        self._entries(delta, "blocks", changes.blocks, partial(view.LOOKS["blocks"], railway))
        self._entries(delta, "switches", changes.switches, partial(view.LOOKS["switches"], railway))
        self._entries(delta, "trains", changes.trains, self._train)
        self._entries(delta, "gateways", changes.gateways, self._gateway)
        for key, names in sorted(changes.entries.items()):
            self._entries(delta, key, names, partial(view.LOOKS[key], railway))
        if strangers:
            found = unidentified(railway, self._with_runs.values(), self._unsure, self._around_a_stranger)
            self._whole(delta, "unidentified", occupancies(railway, found))
        if changes.alarms:
            self._whole(delta, "alarms", alarms(railway))
        for key, value in view.headlines(railway).items():
            self._whole(delta, key, value)
        merge(self.shown, delta)
        return delta

    def _start(self) -> None:
        self._railway = railway = self._twin.railway
        railway.changes = Changes()
        self.shown = _encoded(self._twin.state())
        self._swept = railway.now
        self._spoken_for = gateways.trains_by_gateway(railway)
        self._links: dict[str, tuple[str, int, list[str] | None]] = {}
        self._protections: dict[str, Protection] = {}
        self._with_runs: dict[str, Protection] = {}  # those of them that bear on the unidentified occupancies
        self._margins: dict[frozenset[str], tuple[Interval, set[str]]] = {}  # by run: S2, and the blocks it depends on
        self._watchers: dict[str, set[str]] = defaultdict(set)  # block: the trains whose view depends on it
        self._under: dict[str, list[str]] = {}  # train: the blocks under its S2
        self._unsure = {name for name in railway.maybe_occupied if doubt.may_hold_a_stranger(railway, name)}
        self._protect(railway.trains)
        unidentified(railway, self._with_runs.values(), self._unsure, self._around_a_stranger)  # notes their margins

    def _sweep(self, changes: Changes) -> None:
        railway = self._railway
        self._swept = railway.now
        self._spoken_for = gateways.trains_by_gateway(railway)
        self._margins = {}
        changes.trains.update(
            name
            for name, train in railway.trains.items()
            if not train.discriminated or railway.now - train.report.since > railway.rules.cycle or train.watch
        )
        for name in railway.gateways:
            state = gateways.link_state(railway, name)
            # All that can change in a gateway's entry without a word from it.
            unheard = state, len(railway.watched_by[name]), self._spoken_for.get(name)
            if unheard != self._links.get(name):
                changes.gateways.add(name)
            if state == "silent":  # margins into its blocks are growing
                changes.blocks |= railway.blocks_behind(name)

    def _protect(self, trains: Iterable[str]) -> bool:
        """Work out these trains' S2 again, and say whether that changes which occupancies they identify."""
        railway, changed = self._railway, False
        for name in trains:
            before = self._with_runs.pop(name, _NONE)
            after = _NONE
            if train := railway.trains.get(name):
                after = self._protections[name] = protect(railway, train)
            else:
                self._protections.pop(name, None)
            self._watch(name, railway.graph.blocks_under(after.s2))
            if after.run or after.vouches_for:
                self._with_runs[name] = after
                changed = changed or (before.run, before.vouches_for) != (after.run, after.vouches_for)
            elif before is not _NONE:
                changed = True
        return changed

    def _watch(self, train: str, under: list[str]) -> None:
        if under == (before := self._under.get(train, [])):
            return
        for block in self._near(before):
            self._watchers[block].discard(train)
        for block in self._near(under):
            self._watchers[block].add(train)
        self._under[train] = under
        if not under:
            del self._under[train]

    def _near(self, blocks: list[str]) -> set[str]:
        return set(blocks).union(*(self._railway.graph.neighbours[block] for block in blocks))

    def _around_a_stranger(self, railway: Railway, run: Collection[str]) -> Interval:
        """Remembered, or any block's change would cost a walk around every unidentified occupancy in the area."""
        if (key := frozenset(run)) not in self._margins:
            s2 = around_a_stranger(railway, run)
            self._margins[key] = s2, self._near(railway.graph.blocks_under(s2))
        return self._margins[key][0]

    def _forget_margins(self, changes: Changes) -> bool:
        """Those that these changes touch. True if there were any."""
        if before := len(self._margins):
            changed = changes.blocks.union(*(self._railway.graph.switch_blocks[name] for name in changes.switches))
            self._margins = {run: known for run, known in self._margins.items() if changed.isdisjoint(known[1])}
        return len(self._margins) < before

    def _train(self, name: str) -> Json | None:
        train = self._railway.trains.get(name)
        return view.train(self._railway, train, self._protections[name]) if train else None

    def _gateway(self, name: str) -> GatewayView:
        entry = gateways.gateway(self._railway, name, self._spoken_for)
        self._links[name] = entry["state"], entry["blocks"], self._spoken_for.get(name)
        return entry

    def _entries(self, delta: Json, key: str, names: Iterable[str], look: Callable[[str], object]) -> None:
        shown, entries = self.shown[key], {}
        for name in sorted(names):
            entry = look(name)
            if (text := None if entry is None else Raw(_encode(entry))) != shown.get(name):
                entries[name] = text
        if entries:
            delta[key] = entries

    def _whole(self, delta: Json, key: str, value: object) -> None:
        if (text := Raw(_encode(value))) != self.shown[key]:
            delta[key] = text


def plain(encoded: Json) -> Json:
    """A delta, or `shown`, as a screen reads it."""
    decoded: Json = msgspec.json.decode(_encode(encoded))
    return decoded


def _encoded(state: Json) -> Json:
    return {
        key: {name: Raw(_encode(entry)) for name, entry in value.items()}
        if isinstance(value, dict)
        else Raw(_encode(value))
        for key, value in state.items()
    }


def _replacing(before: Json, after: Json) -> Json:
    return {
        key: dict.fromkeys(before.get(key, ())) | value if isinstance(value, dict) else value
        for key, value in after.items()
    }
