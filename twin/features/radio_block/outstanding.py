"""What is open, for those who must respect it: the index of holds, a new revision, and the next dispatcher."""

from collections.abc import Iterator

from twin.features.radio_block import holding, notices, possessions, view
from twin.features.radio_block.sequence import OPEN, in_words
from twin.features.radio_block.state import RadioBlock, Warrant
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import say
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
            detail = say(
                "The new track changes {limit}, the limit of warrant {warrant} of train {train}.",
                limit=warrant.to,
                warrant=warrant.id,
                train=warrant.train,
            )
            yield Refusal("conflict", detail, warrants=[warrant.id], trains=[warrant.train])


def handover(railway: Railway) -> Handover:
    memory, given = railway.parts[RadioBlock], warrants(railway).values()
    stopped, unread = sorted(memory.stopped.items()), notices.unread(railway)
    listed: Json = {
        "mode": memory.mode,
        "warrants": [{"id": w.id, "train": w.train, "to": w.to, "state": w.state} for w in given],
        "possessions": [{"id": name, **(view.possession(railway, name) or {})} for name in memory.possessions],
        "stopped": [{"train": train, "notice": notice} for train, notice in stopped],
        "unread": [{"notice": n, "title": memory.notices[n].title, "trains": to} for n, to in unread.items()],
    }
    items: list[str] = [
        *([say("emergency mode")] if memory.mode == "emergency" else []),
        *(
            say(
                "warrant {warrant} for {train} to {limit} ({state})",
                warrant=w.id,
                train=w.train,
                limit=w.to,
                state=in_words(w.state),
            )
            for w in given
        ),
        *(
            say("possession {possession} of {blocks}", possession=name, blocks=", ".join(it.blocks))
            for name, it in memory.possessions.items()
        ),
        *(say("stop order {notice} on {train}", notice=notice, train=train) for train, notice in stopped),
        *(say("notice {notice}, not read by {trains}", notice=n, trains=", ".join(to)) for n, to in unread.items()),
    ]
    return Handover(listed, items)


def _post(signal: Signal | None) -> object:
    return signal and (signal.track, signal.offset, signal.direction)
