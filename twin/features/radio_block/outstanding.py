"""What is open, for those who must respect it: the index of holds, a new revision, and the next dispatcher."""

from collections.abc import Iterator

from twin.features.radio_block import holding, possessions, view
from twin.features.radio_block.sequence import OPEN
from twin.features.radio_block.state import RadioBlock, Warrant
from twin.kernel.outcome import Refusal
from twin.railway import Railway
from twin.railway.hooks import Handover
from twin.track.alteration import Alteration
from twin.track.graph import Graph
from twin.track.network import Signal


def warrants(railway: Railway) -> dict[str, Warrant]:
    return {name: warrant for name, warrant in railway.parts[RadioBlock].warrants.items() if warrant.state in OPEN}


def hold(railway: Railway) -> None:
    for warrant in railway.parts[RadioBlock].warrants.values():
        holding.hold(railway, warrant)
    for name in railway.parts[RadioBlock].possessions:
        possessions.hold(railway, name)


def promised(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    for warrant in warrants(old).values():
        if _post(old.graph.signals.get(warrant.to)) != _post(new.signals.get(warrant.to)):
            detail = f"The new track changes {warrant.to}, the limit of warrant {warrant.id} of train {warrant.train}."
            yield Refusal("conflict", detail, warrants=[warrant.id], trains=[warrant.train])


def handover(railway: Railway) -> Handover:
    memory, given = railway.parts[RadioBlock], warrants(railway).values()
    stopped = sorted(memory.stopped.items())
    listed = {
        "mode": memory.mode,
        "warrants": [{"id": w.id, "train": w.train, "to": w.to, "state": w.state} for w in given],
        "possessions": [{"id": name, **(view.possession(railway, name) or {})} for name in memory.possessions],
        "stopped": [{"train": train, "notice": notice} for train, notice in stopped],
    }
    in_words = [
        *(["emergency mode"] if memory.mode == "emergency" else []),
        *(f"warrant {w.id} for {w.train} to {w.to} ({w.state.replace('_', ' ')})" for w in given),
        *(f"possession {name} of {', '.join(it.blocks)}" for name, it in memory.possessions.items()),
        *(f"stop order {notice} on {train}" for train, notice in stopped),
    ]
    return Handover(listed, in_words)


def _post(signal: Signal | None) -> object:
    return signal and (signal.track, signal.offset, signal.direction)
