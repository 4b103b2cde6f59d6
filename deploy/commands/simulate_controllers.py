"""blockpost simulate --controllers"""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from deploy.errors import Refused
from twin.simulator.checkers.controlled import ControlledRun
from twin.simulator.equipment.equipment import Equipment
from twin.simulator.equipment.faults import Faults
from twin.simulator.people.demo_traffic import why_not_controlled
from twin.simulator.people.journeys import made_up_journeys
from twin.simulator.world.fleet import equip, trains_of
from twin.simulator.world.world import dice
from twin.track.graph import Graph
from twin.track.network import Network

REACH = 10_000.0  # metres
TIME_TO_END = 3600.0  # seconds more, once the faults have stopped
SHOWN = 10


def prepare(network: Network, options: argparse.Namespace) -> ControlledRun:
    if options.fit != "unit" or options.ctc:
        raise Refused("--controllers needs on-board units and axle counts, so it cannot go with --fit or --ctc.")
    graph = Graph(equip(network, options.trains, beacons=not (options.no_beacons or network.beacons)))
    trains = trains_of(graph.network)[: options.trains]
    journeys = made_up_journeys(graph, trains, dice(options.seed, "journeys"), REACH)
    if not journeys:
        reason = why_not_controlled(graph) or f"no two stopping places are within {REACH / 1000:g} km"
        raise Refused(f"{options.network}: controllers cannot run here, because {reason}.")
    if options.faulty_odometer not in (None, *journeys):
        raise Refused(f"--faulty-odometer must be one of {', '.join(journeys)}, not {options.faulty_odometer}.")
    faults = Faults.drawn_for_controllers(options.seed) if options.faults else Faults()
    if options.late is not None:
        faults = replace(faults, downlink=replace(faults.radio, delay=options.late))
    beacons, fixes = not options.no_beacons, not options.no_section_fixes
    equipment = Equipment(beacons=beacons, section_fixes=fixes, faulty_odometer=options.faulty_odometer)
    return ControlledRun(graph, journeys, options.seed, faults, equipment)


def summary(run: ControlledRun, seed: int, divergence: str | None) -> Iterator[str]:
    network = run.world.graph.network
    yield (
        f"Simulated {run.world.elapsed / 60:.1f} min on {network.name or network.id} with seed {seed}: "
        f"{len(run.events)} events from trains {', '.join(run.controllers)}, under their controllers."
    )
    if tally := run.journal.mishaps.tally:
        yield f"Mishaps: {', '.join(f'''{kind.replace('_', ' ')} {times}''' for kind, times in sorted(tally.items()))}."
    if run.violations:
        yield f"Safety: BROKEN at {len({violation.at for violation in run.violations})} ticks."
        yield from (f"  {violation}" for violation in run.violations[:SHOWN])
    else:
        yield "Safety: no collision, overlapping authority, overrun or switch moved under or before a train."
        yield "Containment: held at every tick."
    yield f"Determinism: BROKEN. {divergence}" if divergence else "Determinism: the replay agrees."
    shared = Counter(run.meetings.values())
    yield f"Pairs of trains in one block: following {shared['following']}, facing {shared['facing']}."
    for train in run.under_way:
        wait = " ".join(filter(None, run.controllers[train].waiting or ["still running"]))
        yield f"Journeys: train {train} DID NOT ARRIVE ({wait})."
    if not run.under_way:
        yield "Journeys: all ended."
