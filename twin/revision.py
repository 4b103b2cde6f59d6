"""Carrying the live state over to a new revision of the track."""

from twin import alarms, links
from twin.outcome import Refusal
from twin.radio_block.sequence import OPEN
from twin.railway import Railway
from twin.track.graph import Graph
from twin.trains.consist import members


def carry_over(old: Railway, graph: Graph) -> Railway:
    """The same railway on new track. Blocks and switches that have changed must be reported again."""
    blocks = [name for name in old.graph.blocks if _shape(old.graph, name) != _shape(graph, name)]
    switches = [name for name, switch in old.graph.switches.items() if graph.switches.get(name) != switch]
    for name in dict.fromkeys([*blocks, *(block for switch in switches for block in old.graph.switch_blocks[switch])]):
        block = old.blocks[name]
        if block.state == "occupied" or block.stranger or block.vacating or old.touching[name]:
            raise Refusal("occupied", f"The new track changes block {name}, which is occupied.", blocks=[name])
        for holder in old.holds.of_block(name):
            raise holder.refusal("conflict", f"The new track changes block {name}, held by {holder}.", blocks=[name])
    for name in switches:
        for holder, _ in old.holds.of_switch(name):
            raise holder.refusal("conflict", f"The new track changes switch {name}, held by {holder}.")
    for warrant in old.memory.warrants.values():
        if warrant.state in OPEN and old.graph.signals.get(warrant.to) != graph.signals.get(warrant.to):
            raise Refusal("conflict", f"The new track changes {warrant.to}, the limit of warrant {warrant.id}.")
    for train in old.trains.values():
        claim = train.dispute.report if train.dispute else None
        reports = [one for report in (train.report, claim) if report for one in (report, *report.others)]
        tracks = {span[0] for one in reports for span in (*one.body, *one.rears, *([one.front] if one.exact else ()))}
        if any(track not in graph.tracks for track in tracks) or not set(blocks).isdisjoint(train.under):
            raise Refusal("occupied", f"The new track lacks where train {train.id} last reported.", trains=[train.id])
    for train_id in (*old.trains, *old.memory.coupled):
        for name in members(old, train_id):
            if name not in graph.vehicles and name not in old.memory.registered:
                raise Refusal("occupied", f"The new register lacks vehicle {name}, which is in use.", trains=[train_id])

    for name in blocks:
        alarms.clear_all_about(old, "block", name)
        old.memory.timers.get("vacating", {}).pop(name, None)
        del old.blocks[name]
        if name not in graph.blocks:
            old.memory.tables.pop(name, None)
    for name in switches:
        del old.switches[name]
    for train in old.trains.values():
        train.matching = None  # the geometry may have moved; it starts again from the train's last report
        if train.dispute:
            train.dispute.blocks = [name for name in train.dispute.blocks if name not in blocks]
    if blocks:
        old.memory.offers.clear()
        for odometry in old.memory.odometry.values():
            odometry.entry = odometry.fix = None
    for name, passing in list(old.memory.beacons.items()):
        if graph.beacons.get(passing.beacon) != old.graph.beacons[passing.beacon]:
            del old.memory.beacons[name]
    for train in old.trains.values():
        if (
            train.watch
            and (sight := train.watch.sight)
            and graph.sensors.get(sight.sensor) != old.graph.sensors[sight.sensor]
        ):
            train.watch.sight, train.watch.kept_quiet = None, False
    new = Railway(graph, old.memory)
    new.outcome = old.outcome
    for name in new.trains:
        new.train_changed(name)
    for name in sorted(new.gateways):
        if not new.gateways[name].lost:
            new.timers.wake_by("link", name, new.now)  # the time-out may be shorter now
        links.ask_for_everything(new, name)
    return new


def _shape(graph: Graph, name: str) -> object:
    if name not in graph.blocks:
        return None
    return graph.blocks[name].detection, graph.track_of([name])
