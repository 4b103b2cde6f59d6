"""Carrying the live state over to a new revision of the track."""

from twin import alarms, links
from twin.outcome import Refusal
from twin.railway import Railway
from twin.revision_obstacles import Alteration, obstacles
from twin.track.graph import Graph
from twin.track.walk import Cursor

_TOLD = 5


def carry_over(old: Railway, graph: Graph, accepted: bool) -> Railway:
    """The same railway on new track. Blocks and switches that have changed must be reported again."""
    alteration = Alteration.between(old.graph, graph)
    if not accepted and (found := list(obstacles(old, graph, alteration))):
        raise _together(found)
    _forget_track(old, graph, alteration)
    _forget_places(old, graph, alteration)
    _forget_vehicles(old, graph)
    new = Railway(graph, old.memory)
    new.outcome = old.outcome
    new.stirred_blocks.update(new.held)  # doubt may have new ways to spread
    for name in new.trains:
        new.train_changed(name)
    for name in sorted(new.gateways):
        if not new.gateways[name].lost:
            new.timers.wake_by("link", name, new.now)  # the time-out may be shorter now
        links.ask_for_everything(new, name)
    return new


def _together(found: list[Refusal]) -> Refusal:
    """All that is in the way, so that it need not be found out one attempt at a time."""
    details = list(dict.fromkeys(refusal.detail for refusal in found))
    more = f" And {len(details) - _TOLD} more." if len(details) > _TOLD else ""
    about: dict[str, dict[str, None]] = {}
    for refusal in found:
        for key, names in refusal.about.items():
            about.setdefault(key, {}).update(dict.fromkeys(names))
    named = {key: list(names) for key, names in about.items() if names}
    return Refusal(found[0].reason, " ".join(details[:_TOLD]) + more, **named)


def _forget_track(old: Railway, graph: Graph, alteration: Alteration) -> None:
    memory, recut = old.memory, set(alteration.recut)
    for name in alteration.recut:
        alarms.clear_all_about(old, "block", name)
        memory.timers.get("vacating", {}).pop(name, None)
        del old.blocks[name]
        if name not in graph.blocks:
            memory.tables.pop(name, None)
    for subject in sorted({old.stray_in[name] for name in recut if name in old.stray_in}):
        alarms.clear_alarm(old, "unidentified_occupancy", subject)
        del memory.strays[subject]
    for block in old.blocks.values():
        if block.sweep and not recut.isdisjoint([*block.sweep.came_from, *block.sweep.went_to]):
            block.residue, block.sweep = max(0, block.residue + block.sweep.inside), None
    for name in alteration.switches:
        if name not in graph.switches or graph.switches[name].positions != old.graph.switches[name].positions:
            alarms.clear_all_about(old, "switch", name)
            del old.switches[name]
    for name in [name for name in memory.sensor_modes if name not in graph.sensors]:
        del memory.sensor_modes[name]


def _forget_places(old: Railway, graph: Graph, alteration: Alteration) -> None:
    """Whatever only helps to find a train, and was measured on track that has changed."""
    memory, altered = old.memory, set(alteration.blocks)

    def gone(cursor: Cursor | None) -> bool:
        return cursor is not None and old.graph.piece_at(*cursor).block in altered

    if altered or old.graph.tracks != graph.tracks:
        for train in old.trains.values():
            train.matching = None  # it starts again from the train's last report
    for name in [name for name, offer in memory.offers.items() if gone(offer.front)]:
        del memory.offers[name]
    for odometry in memory.odometry.values():
        if gone(odometry.fix) or (odometry.entry and gone(odometry.entry.way_in)):
            odometry.entry = odometry.fix = None
    for authority in memory.authorities.values():
        authority.spans = [span for span in authority.spans if span[0] in graph.tracks]
    for name, passing in list(memory.beacons.items()):
        if graph.beacons.get(passing.beacon) != old.graph.beacons[passing.beacon]:
            del memory.beacons[name]


def _forget_vehicles(old: Railway, graph: Graph) -> None:
    memory = old.memory
    for name in old.vehicles:
        if name not in graph.vehicles and name not in memory.registered:
            alarms.clear_all_about(old, "train", name)
            for table in (memory.offers, memory.odometry, memory.beacons, memory.authorities, memory.reporting):
                table.pop(name, None)
