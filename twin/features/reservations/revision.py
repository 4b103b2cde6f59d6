"""Authorities and tables, and a new revision of the track."""

from collections.abc import Iterator

from twin.features.reservations.state import Reservations
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph


def promised(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    altered = set(alteration.blocks)
    for train, authority in old.parts[Reservations].authorities.items():
        for name in old.graph.blocks_under(authority.spans):
            if name in altered:
                detail = say(
                    "The new track changes block {block}, in the movement authority of train {train}.",
                    block=name,
                    train=train,
                )
                yield Refusal("conflict", detail, blocks=[name], trains=[train])


def forget_track(old: Railway, new: Graph, alteration: Alteration) -> None:
    for name in alteration.recut:
        if name not in new.blocks:
            old.parts[Reservations].tables.pop(name, None)
    for authority in old.parts[Reservations].authorities.values():
        authority.spans = [span for span in authority.spans if span[0] in new.tracks]
