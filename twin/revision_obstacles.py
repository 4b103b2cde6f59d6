"""What a new revision of the track would change, and what is in the way of that."""

from collections.abc import Iterator
from dataclasses import dataclass

from twin import view
from twin.discrimination.protection import protect
from twin.outcome import Refusal
from twin.radio_block.sequence import OPEN
from twin.railway import Railway
from twin.track.graph import Graph, end_name
from twin.track.interval import EPSILON
from twin.track.network import Signal, Vehicle
from twin.trains.consist import members


@dataclass(frozen=True)
class Alteration:
    """In terms of the old track. Names, coordinates and lineside equipment are no part of it."""

    recut: list[str]  # blocks with other limits or detection: what was reported of them no longer holds
    blocks: list[str]  # those, and blocks with other joints, kilometres or speed limits
    switches: list[str]
    ends: list[tuple[str, bool]]  # track ends that lead somewhere else

    @classmethod
    def between(cls, old: Graph, new: Graph) -> "Alteration":
        recut = [name for name in old.blocks if _shape(old, name) != _shape(new, name)]
        switches = [name for name, switch in old.switches.items() if new.switches.get(name) != switch]
        ends = [end for end in old.ways if _onward(old, end) != _onward(new, end)]
        blocks = [*recut, *(block for name in switches for block in old.switch_blocks[name])]
        blocks += [old.pieces[track][-1 if up else 0].block for track, up in ends]
        blocks += [p.block for t, pieces in old.pieces.items() if _figures(old, t) != _figures(new, t) for p in pieces]
        return cls(recut, list(dict.fromkeys(blocks)), switches, ends)


def obstacles(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    yield from _blocks(old, new, alteration)
    yield from _trains(old, new, alteration)
    yield from _margins(old, alteration)
    yield from _promises(old, new, alteration)
    yield from _vehicles(old, new)


def _blocks(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    recut = set(alteration.recut)
    for name in alteration.blocks:
        block, trains = old.blocks[name], sorted(old.touching[name])
        changes = f"The new track changes block {name}"
        if trains or block.state == "occupied" or block.stranger or block.vacating:
            by = f" by train {', '.join(trains)}" if trains else ""
            yield Refusal("occupied", f"{changes}, which is occupied{by}.", blocks=[name], trains=trains)
        elif block.doubt or block.residue or (block.disturbed and name in recut and _still_detected(old, new, name)):
            # A fresh block would believe the first count of zero, which a reset counter gives under a train.
            detail = f"{changes}, where a vehicle may be standing unseen. Have it checked and declared clear."
            yield Refusal("occupied", detail, blocks=[name])
        for holder in old.holds.of_block(name):
            yield holder.refusal("conflict", f"{changes}, held by {holder}.", blocks=[name])


def _still_detected(old: Railway, new: Graph, block: str) -> bool:
    return any(
        new.blocks[piece.block].detection != "none"
        for track, start, end in old.graph.track_of([block])
        for piece in new.pieces.get(track, ())
        if piece.start < end and start < piece.end
    )


def _trains(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    altered = set(alteration.blocks)
    for train in old.trains.values():
        claim = train.dispute.report if train.dispute else None
        reports = [one for report in (train.report, claim) if report for one in (report, *report.others)]
        blocks = [*train.under, *(train.dispute.blocks if train.dispute else ())]
        for one in reports:
            blocks += old.graph.blocks_under(one.body)
            blocks += [old.graph.piece_at(*end).block for end in (one.front, *one.rears) if one.exact]
        for name in dict.fromkeys(blocks):
            if name in altered and train.id not in old.touching[name]:
                detail = f"The new track changes block {name}, where train {train.id} was last reported."
                yield Refusal("occupied", detail, blocks=[name], trains=[train.id])
        sensor = train.watch.sight.sensor if train.watch and train.watch.sight else None
        if sensor and new.sensors.get(sensor) != old.graph.sensors[sensor]:
            detail = f"The new track changes sensor {sensor}, which is watching train {train.id}."
            yield Refusal("conflict", detail, trains=[train.id])


def _margins(old: Railway, alteration: Alteration) -> Iterator[Refusal]:
    """A vehicle may already be past a joint that its safety interval reaches, with its block still reported vacant."""
    if not alteration.ends:
        return
    protections = {name: protect(old, train) for name, train in old.trains.items()}
    reaches = [(f"train {name}", [name], span) for name, found in protections.items() for span in found.s2]
    for run in view.unidentified(old, protections.values()):
        reaches += [(f"what is in {run['blocks'][0]}", [], (s["track"], s["from"], s["to"])) for s in run["s2"]]
    ends = set(alteration.ends)
    for who, trains, (track, start, end) in reaches:
        for up, left in ((False, start), (True, old.graph.tracks[track].length - end)):
            block = old.graph.pieces[track][-1 if up else 0].block
            if left <= EPSILON and (track, up) in ends and old.blocks[block].state == "vacant":
                detail = f"The new track changes {end_name(track, up)}, in block {block}, which {who} may have reached."
                yield Refusal("occupied", detail, blocks=[block], trains=trains)


def _promises(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    for name in alteration.switches:
        for holder, _ in old.holds.of_switch(name):
            yield holder.refusal("conflict", f"The new track changes switch {name}, held by {holder}.", switches=[name])
    for warrant in old.memory.warrants.values():
        if warrant.state in OPEN and _post(old.graph.signals.get(warrant.to)) != _post(new.signals.get(warrant.to)):
            detail = f"The new track changes {warrant.to}, the limit of warrant {warrant.id} of train {warrant.train}."
            yield Refusal("conflict", detail, warrants=[warrant.id], trains=[warrant.train])
    altered = set(alteration.blocks)
    for train, authority in old.memory.authorities.items():
        for name in old.graph.blocks_under(authority.spans):
            if name in altered:
                detail = f"The new track changes block {name}, in the movement authority of train {train}."
                yield Refusal("conflict", detail, blocks=[name], trains=[train])
    gone = {station.id for station in old.graph.network.stations} - {station.id for station in new.network.stations}
    for train, run in old.memory.services.items():
        for call in () if run.finished else run.calls[run.next :]:
            if call.station in gone:
                detail = f"The new track lacks station {call.station}, where train {train} has still to call."
                yield Refusal("conflict", detail, trains=[train])


def _vehicles(old: Railway, new: Graph) -> Iterator[Refusal]:
    memory, fleet = old.memory, old.memory.registered | new.vehicles
    on_the_line = dict.fromkeys([*old.trains, *memory.coupled])
    for train in old.vehicles:
        expected = train in memory.services or train in memory.cabs or old.holds.of_train(train)
        for name in members(old, train) if expected or train in on_the_line else ():
            if name not in fleet:
                yield Refusal("occupied", f"The new register lacks vehicle {name}, which is in use.", trains=[train])
            elif train in on_the_line and _build(fleet[name]) != _build(old.vehicles[name]):
                detail = f"The new register changes the length, axles or overhangs of {name}, which is on the line."
                yield Refusal("occupied", detail, trains=[train])


def _shape(graph: Graph, name: str) -> object:
    return name in graph.blocks and (graph.blocks[name].detection, graph.track_of([name]))


def _onward(graph: Graph, end: tuple[str, bool]) -> object:
    """What lies beyond a track end, and where that is: a longer track has a new piece before its joint."""
    offset = end in graph.ways and end[1] and graph.tracks[end[0]].length
    return end in graph.ways and (frozenset(graph.ways[end]), end_name(*end) in graph.borders, offset)


def _figures(graph: Graph, name: str) -> object:
    track = graph.tracks.get(name)
    return track and (track.line, track.km and (track.km, track.length), sorted(track.km_breaks), track.speed_limit)


def _post(signal: Signal | None) -> object:
    return signal and (signal.track, signal.offset, signal.direction)


def _build(vehicle: Vehicle) -> object:
    return vehicle.length, vehicle.axles, vehicle.front_overhang, vehicle.rear_overhang
