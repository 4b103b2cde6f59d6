"""Carrying the live state over to a new revision of the track."""

from twin.kernel.outcome import Refusal
from twin.kernel.texts import in_a_row, say
from twin.railway import hooks
from twin.railway.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph

_TOLD = 5


def carry_over(old: Railway, graph: Graph, accepted: bool) -> Railway:
    """The same railway on new track. Blocks and switches that have changed must be reported again."""
    alteration = Alteration.between(old.graph, graph)
    objections = () if accepted else (*old.hooks[hooks.IN_THE_WAY], *old.hooks[hooks.PROMISED])
    if found := [refusal for objection in objections for refusal in objection(old, graph, alteration)]:
        raise _together(found)
    for forget_track in old.hooks[hooks.FORGET_TRACK]:
        forget_track(old, graph, alteration)
    for name in old.vehicles:
        if name not in graph.vehicles and name not in old.memory.registered:
            for forget_vehicle in old.hooks[hooks.FORGET_VEHICLE]:
                forget_vehicle(old, name)
    new = Railway(graph, old.memory, old.features)
    new.outcome = old.outcome
    new.stirred_blocks.update(new.maybe_occupied)  # doubt may have new ways to spread
    for name in new.trains:
        new.train_changed(name)
    for listener in new.hooks[hooks.REVISED]:
        listener(new)
    return new


def _together(found: list[Refusal]) -> Refusal:
    """All that is in the way, so that it need not be found out one attempt at a time."""
    details = list(dict.fromkeys(refusal.detail for refusal in found))
    more = say("And {n} more.", n=len(details) - _TOLD) if len(details) > _TOLD else ""
    about: dict[str, dict[str, None]] = {}
    for refusal in found:
        for key, names in refusal.about.items():
            about.setdefault(key, {}).update(dict.fromkeys(names))
    named = {key: list(names) for key, names in about.items() if names}
    return Refusal(found[0].reason, in_a_row(*details[:_TOLD], more), **named)
