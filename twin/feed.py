"""The state as a stream of deltas, at a cost that follows what changed."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial

from twin import alarms, view
from twin.core import Twin
from twin.detection import doubt
from twin.discrimination.protection import Protection, protect
from twin.outcome import Json
from twin.railway import Changes

# What time alone changes is worked out for every delta in a small area, and this often in a large one.
_SWEEP = 0.5
_SMALL = 64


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
    """Follows one twin. `state` is what its deltas add up to so far."""

    def __init__(self, twin: Twin) -> None:
        self._twin = twin
        self.state: Json = {}
        self._start()

    def delta(self) -> Json:
        if self._twin.railway is not self._railway:  # the track was revised, or the clock set back
            before = self.state
            self._start()
            return _replacing(before, self.state)
        railway = self._railway
        changes, railway.changes = railway.changes, Changes()
        if len(railway.trains) + len(railway.gateways) <= _SMALL or railway.now - self._swept >= _SWEEP:
            self._sweep(changes)
        for name in changes.blocks:
            changes.trains |= self._watchers[name]
            (self._unsure.add if doubt.may_hold_a_stranger(railway, name) else self._unsure.discard)(name)
        delta: Json = {"at": railway.now}
        runs_changed = self._protect(changes.trains)
        self._entries(delta, "blocks", changes.blocks, lambda name: view.block(railway, name))
        self._entries(delta, "switches", changes.switches, lambda name: view.switch(railway, name))
        self._entries(delta, "trains", changes.trains, self._train)
        self._entries(delta, "gateways", changes.gateways, lambda name: view.gateway(railway, name, self._spoken_for))
        for key, names in sorted(changes.entries.items()):
            self._entries(delta, key, names, partial(view.TABLES[key][1], railway))
        if changes.blocks or runs_changed:
            self._whole(delta, "unidentified", view.unidentified(railway, self._protections.values(), self._unsure))
        if changes.alarms:
            self._whole(delta, "alarms", alarms.view(railway))
        for key, value in view.headlines(railway).items():
            self._whole(delta, key, value)
        merge(self.state, delta)
        return delta

    def _start(self) -> None:
        self._railway = railway = self._twin.railway
        railway.changes = Changes()
        self.state = self._twin.state()
        self._swept = railway.now
        self._spoken_for = view.trains_by_gateway(railway)
        self._protections: dict[str, Protection] = {}
        self._watchers: dict[str, set[str]] = defaultdict(set)  # block: the trains whose view depends on it
        self._watched: dict[str, set[str]] = {}
        self._unsure = {name for name in railway.held if doubt.may_hold_a_stranger(railway, name)}
        self._protect(railway.trains)

    def _sweep(self, changes: Changes) -> None:
        railway = self._railway
        self._swept = railway.now
        self._spoken_for = view.trains_by_gateway(railway)
        changes.trains.update(
            name
            for name, train in railway.trains.items()
            if not train.discriminated or railway.now - train.report.since > railway.rules.cycle or train.watch
        )
        for name in railway.gateways:
            changes.gateways.add(name)
            if view.link_state(railway, name) == "silent":  # margins into its blocks are growing
                changes.blocks |= railway.blocks_behind(name)

    def _protect(self, trains: Iterable[str]) -> bool:
        """Work out these trains' S2 again, and say whether that changes which occupancies they identify."""
        railway, changed = self._railway, False
        for name in trains:
            before = self._protections.pop(name, Protection([]))
            for block in self._watched.pop(name, ()):
                self._watchers[block].discard(name)
            after = Protection([])
            if train := railway.trains.get(name):
                after = self._protections[name] = protect(railway, train)
                under = railway.graph.blocks_under(after.s2)
                self._watched[name] = {*under, *(other for b in under for other in railway.graph.neighbours[b])}
                for block in self._watched[name]:
                    self._watchers[block].add(name)
            changed = changed or (before.run, before.vouches_for) != (after.run, after.vouches_for)
        return changed

    def _train(self, name: str) -> Json | None:
        train = self._railway.trains.get(name)
        return view.train(self._railway, train, self._protections[name]) if train else None

    def _entries(self, delta: Json, key: str, names: Iterable[str], look: Callable[[str], Json | None]) -> None:
        shown = self.state[key]
        if entries := {name: entry for name in sorted(names) if (entry := look(name)) != shown.get(name)}:
            delta[key] = entries

    def _whole(self, delta: Json, key: str, value: object) -> None:
        if value != self.state[key]:
            delta[key] = value


def _replacing(before: Json, after: Json) -> Json:
    return {
        key: dict.fromkeys(before.get(key, ())) | value if isinstance(value, dict) else value
        for key, value in after.items()
    }
