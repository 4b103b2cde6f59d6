"""Run simulated trains against the twin and check its promises. Needs no server or database."""

import argparse
import json
import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from deploy.commands import simulate_controllers
from deploy.commands.files import read_network
from deploy.errors import Refused
from twin.simulator.checkers.run import Findings, Simulation, Truth, registrations
from twin.simulator.equipment.equipment import FITMENTS, Equipment
from twin.simulator.equipment.faults import Faults
from twin.track.interval import to_json

MOST_TRAINS = 1000
BREACHES_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", type=Path, metavar="NETWORK", help="a network file, or any file that convert reads")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="the same seed gives the same run (default 1)")
    parser.add_argument("--minutes", type=float, default=10.0, metavar="M", help="simulated time (default 10)")
    parser.add_argument("--trains", type=int, metavar="K", help="default: the file's, or as many as suit the network")
    parser.add_argument("--faults", action="store_true", help="with failing equipment, a silent trolley and partings")
    parser.add_argument(
        "--controllers", action="store_true", help="no interlocking: trains reserve their own track, to a journey's end"
    )
    parser.add_argument(
        "--fit",
        default="unit",
        metavar="KIND,…",
        help=f"dealt to the trains in turn: {', '.join(FITMENTS)} (default unit)",
    )
    parser.add_argument("--ctc", action="store_true", help="with a CTC that names the trains on occupancies")
    parser.add_argument("--no-beacons", action="store_true", help="trains read no beacons, not even the file's")
    parser.add_argument("--no-section-fixes", action="store_true", help="trains make no use of section_entered")
    parser.add_argument("--late", type=float, metavar="S", help="messages take up to S seconds to reach a train")
    parser.add_argument("--faulty-odometer", metavar="TRAIN", help="this train's odometer reads twice the distance")
    parser.add_argument("--events", type=Path, metavar="OUT", help="write the events here, for replay")
    parser.add_argument("--truth", type=Path, metavar="OUT", help="write here where every vehicle was at each tick")


def run(options: argparse.Namespace) -> int:
    _check(options)
    if options.controllers:
        return _run_controllers(options)
    simulation = _simulation(options)
    on_line = simulation.journal.world.bodies
    if left_off := [train.id for train in simulation.trains if train.id not in on_line]:
        if not on_line:
            raise Refused(f"{options.network}: no track is long enough for a train to stand on.")
        print(f"{options.network}: no room for {', '.join(left_off)}; left off the line.", file=sys.stderr)
    with _outputs(options) as (events, write_truth):
        findings = simulation.run(options.minutes, on_tick=write_truth)
        for event in simulation.events:
            _write(events, event)
    print(*_summary(simulation, findings), sep="\n")
    return 1 if findings.breaches or findings.divergence else 0


def _run_controllers(options: argparse.Namespace) -> int:
    network = read_network(options.network)
    trial = simulate_controllers.prepare(network, options)
    with _outputs(options) as (events, write_truth):
        while trial.under_way and trial.world.elapsed < options.minutes * 60 + simulate_controllers.TIME_TO_END:
            if trial.world.elapsed >= options.minutes * 60 and options.faults:
                trial.journal.stop_faults()
            trial.step()
            write_truth(trial.world.elapsed, trial.world.truth())
        for event in (*registrations(network, trial.world.graph.network), *trial.events):
            _write(events, event)
    divergence = trial.divergence()
    print(*simulate_controllers.summary(trial, options.seed, divergence), sep="\n")
    return 1 if trial.violations or trial.under_way or divergence else 0


@contextmanager
def _outputs(options: argparse.Namespace) -> Iterator[tuple[TextIO | None, Callable[[float, Truth], None]]]:
    try:
        with ExitStack() as stack:
            events, truth = (
                stack.enter_context(path.open("w", encoding="utf-8")) if path else None
                for path in (options.events, options.truth)
            )

            def write_truth(now: float, vehicles: Truth) -> None:
                _write(truth, {"at": now, "vehicles": {name: to_json(spans) for name, spans in vehicles.items()}})

            yield events, write_truth
    except OSError as error:
        raise Refused(f"Cannot write {error.filename or 'the output'}: {error.strerror}.") from None


def _simulation(options: argparse.Namespace) -> Simulation:
    network, kinds, faulty = read_network(options.network), tuple(options.fit.split(",")), options.faulty_odometer
    if wrong := [kind for kind in kinds if kind not in FITMENTS]:
        raise Refused(f"--fit takes {', '.join(FITMENTS)}, not {wrong[0]!r}.")
    if "gnss" in kinds and not any(track.geometry for track in network.tracks):
        raise Refused(f"--fit gnss needs tracks with geometry, and {options.network} has none.")
    faults = Faults.drawn(options.seed) if options.faults else Faults()
    if options.late is not None:
        faults = replace(faults, downlink=replace(faults.radio, delay=options.late))
    equipment = Equipment(kinds, options.ctc, not options.no_beacons, not options.no_section_fixes, faulty)
    simulation = Simulation(network, options.seed, faults, options.trains, equipment)
    able = [train for train, kind in simulation.journal.kinds.items() if kind in ("unit", "odometry")]
    if faulty is not None and faulty not in able:
        raise Refused(
            f"--faulty-odometer must be a train with an odometer ({', '.join(able) or 'none'}), not {faulty}."
        )
    return simulation


def _check(options: argparse.Namespace) -> None:
    if options.late is not None and not 0 <= options.late < math.inf:
        raise Refused(f"--late must be 0 or more, not {options.late:g}.")
    if not 0 < options.minutes < math.inf:
        raise Refused(f"--minutes must be more than 0, not {options.minutes:g}.")
    if options.trains is not None and not 1 <= options.trains <= MOST_TRAINS:
        raise Refused(f"--trains must be from 1 to {MOST_TRAINS}, not {options.trains}.")
    paths = [path.resolve() for path in (options.network, options.events, options.truth) if path]
    files = [path for path in paths if not path.is_char_device()]
    if len(set(files)) < len(files):
        raise Refused("NETWORK, --events and --truth must be different files, or one would overwrite another.")


def _write(file: TextIO | None, line: object) -> None:
    if file:
        file.write(json.dumps(line, separators=(",", ":")) + "\n")


def _summary(simulation: Simulation, findings: Findings) -> Iterator[str]:
    network, world = simulation.network, simulation.journal.world
    yield (
        f"Simulated {world.elapsed / 60:g} min on {network.name or network.id} with seed {simulation.seed}: "
        f"{len(simulation.events)} events from vehicles {', '.join(world.bodies)}."
    )
    if made_up := simulation.equipped.vehicles[len(network.vehicles) :]:
        yield f"Made-up vehicles: {', '.join(vehicle.id for vehicle in made_up)}."
    if simulation.equipped.beacons and not network.beacons:
        yield f"The file has no beacons, so the trains read {len(simulation.equipped.beacons)} made-up ones."
    if tally := simulation.journal.mishaps.tally:
        yield f"Mishaps: {', '.join(f'''{kind.replace('_', ' ')} {times}''' for kind, times in sorted(tally.items()))}."
    if findings.breaches:
        yield f"Containment: BROKEN at {len({breach.at for breach in findings.breaches})} ticks."
        yield from (f"  {breach}" for breach in findings.breaches[:BREACHES_SHOWN])
    else:
        yield "Containment: held at every tick."
    yield f"Determinism: BROKEN. {findings.divergence}" if findings.divergence else "Determinism: the replay agrees."
    if simulation.journal.accuracy.errors:
        yield f"On-board positions: {simulation.journal.accuracy}"
    kinds = Counter(kind for kind, _ in findings.alarms)
    yield f"Alarms, counted once for each subject: {', '.join(f'{k} {n}' for k, n in sorted(kinds.items())) or 'none'}."
    kept = findings.discrimination
    if kept.share is None:
        yield "Discrimination: no train was discriminated."
    else:
        yield f"Discrimination: gained by {', '.join(kept.trains)}, and kept for {kept.share:.1%} of the time after."
