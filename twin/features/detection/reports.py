"""Reports about blocks, from the field and from the dispatcher."""

from collections.abc import Callable

from twin.features.detection import blocks, doubt, events, sweep, switches, vacating
from twin.features.trains import envelope
from twin.kernel.hook import Hook
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.events import Event
from twin.railway.state import Blindness

ENTERED = Hook[Callable[[Railway, str, float], None]]()  # a block that was vacant has turned occupied


def axles(railway: Railway, event: events.Axles) -> None:
    _take_report(railway, event.block, event.at)
    if event.disturbed or event.count is None:
        blocks.disturb(railway, event.block, say("The axle counter of block {block} is disturbed.", block=event.block))
    elif event.count < 0:
        blocks.disturb(railway, event.block, say("Block {block} counts {n} axles.", block=event.block, n=event.count))
    elif railway.blocks[event.block].disturbed:
        sweep.counted(railway, event.block, event.count, event.at)
    else:
        before = railway.blocks[event.block].count
        _show(railway, event.block, event.count > 0, event.count, event.at)
        sweep.seen_next_door(railway, event.block, event.at, 0 if before is None else event.count - before)


def occupancy(railway: Railway, event: events.Occupancy) -> None:
    _take_report(railway, event.block, event.at)
    if not railway.blocks[event.block].disturbed:
        _show(railway, event.block, event.occupied, None, event.at, event)
        sweep.seen_next_door(railway, event.block, event.at)
    elif event.occupied:
        blocks.glimpse(railway, event.block, None)


def axles_passed(railway: Railway, event: events.AxlesPassed) -> None:
    for name, other, step in ((event.to, event.origin, event.count), (event.origin, event.to, -event.count)):
        if name is None or railway.graph.blocks[name].detection != "axle_counter":
            continue
        block = railway.blocks[name]
        blocks.watch(railway, name, alone=False)
        block.at = max(block.at, event.at)
        if block.disturbed:
            sweep.passed(railway, name, other, step, event.at)
        elif block.state == "unknown":
            if step > 0:
                blocks.glimpse(railway, name, step)
        elif block.count is None and (block.state == "occupied" or step >= 0):
            _show(railway, name, block.state == "occupied" or step > 0, None, event.at)
        elif (count := (block.count or 0) + step) < 0:
            blocks.disturb(
                railway, name, say("Block {block} counted out {n} more axles than it counted in.", block=name, n=-count)
            )
            block.residue = 0
        else:
            earlier = block.vacating
            _show(railway, name, count > 0, count, event.at)
            if block.vacating and block.vacating is not earlier and (earlier is None or earlier.traced):
                beside = railway.graph.neighbours[name]
                block.vacating.traced = all(railway.graph.blocks[b].detection == "axle_counter" for b in beside)


def clear(railway: Railway, event: events.ClearBlock) -> None:
    name, block = event.block, railway.blocks[event.block]
    for train in railway.trains.values():
        if name in envelope.s1(railway, train).blocks:
            raise Refusal(
                "occupied",
                say("Train {train} is on block {block}.", train=train.id, block=name),
                trains=[train.id],
                blocks=[name],
            )
    if block.state == "occupied":
        raise Refusal("occupied", say("Working detection shows block {block} occupied.", block=name), blocks=[name])
    # The word is about this block. What was in it may have gone next door, where a silent gateway cannot say so.
    around = [other for other in railway.graph.neighbours[name] if railway.blocks[other].state != "unknown"]
    unheard = any(railway.blind_for(other) and railway.blocks[other].gateways != block.gateways for other in around)
    slipped_away = unheard and (block.doubt or railway.loose(name))
    block.stranger, block.doubt = False, False
    if block.state != "vacant" or (block.vacating and railway.blind_for(name)):
        block.vacating = None
    blocks.restore(railway, name)
    # With nobody watching the block, the word holds for this moment only.
    if block.state == "unknown" and block.gateways and not any(railway.gateways[g].lost for g in block.gateways):
        counts = railway.graph.blocks[name].detection == "axle_counter"
        blocks.set_known(railway, name, False, 0 if counts else None, event.at)
    elif block.why == "disturbed":
        block.why = "lost"
    if slipped_away:
        vacating.begin(railway, name, event.at, protected=True, stranger=True)
    doubt.reconsider(railway, name)
    railway.block_changed(name)
    railway.decide("blocks", name)
    railway.record("register", name, step="block declared clear", by=railway.by, text=event.note, blocks=[name])


def disbelieve(railway: Railway, event: Event, why: Blindness) -> None:
    """The event cannot be put in order with the others, so what it is about is no longer known."""
    match event:
        case events.Axles():
            blocks.lose(railway, [event.block], why)
            if event.count:
                blocks.glimpse(railway, event.block, event.count)
        case events.Occupancy():
            blocks.lose(railway, [event.block], why)
            if event.occupied:
                blocks.glimpse(railway, event.block, None)
        case events.AxlesPassed():
            named = [name for name in (event.origin, event.to) if name]
            counters = [name for name in named if railway.graph.blocks[name].detection == "axle_counter"]
            blocks.lose(railway, counters, why)
            if event.to in counters and event.count:
                blocks.glimpse(railway, event.to, event.count)
        case events.SwitchReport():
            switches.lose(railway, event.switch)


def _show(
    railway: Railway, name: str, occupied: bool, count: int | None, at: float, ctc: events.Occupancy | None = None
) -> None:
    entered = occupied and railway.blocks[name].state == "vacant"
    blocks.set_known(railway, name, occupied, count, at)
    if ctc and occupied:
        railway.label(name, ctc.train and railway.coupled_to.get(ctc.train, ctc.train))
    if entered:
        for listener in railway.hooks[ENTERED]:
            listener(railway, name, at)


def _take_report(railway: Railway, name: str, at: float) -> None:
    block = railway.blocks[name]
    if at < block.at:
        raise Refusal(
            "stale", say("Block {block} has a report that is {seconds:.3g} s newer.", block=name, seconds=block.at - at)
        )
    block.at = at
    blocks.watch(railway, name, alone=True)
