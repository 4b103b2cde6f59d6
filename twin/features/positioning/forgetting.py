"""Dropping what only helps to find a train, once the train or the track that it was measured on has gone."""

from twin.features.positioning.state import Positioning
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.alteration import Alteration
from twin.track.graph import Graph
from twin.track.walk import Cursor


def forget_train(railway: Railway, train: TrainState) -> None:
    railway.parts[Positioning].odometry.pop(train.id, None)
    railway.parts[Positioning].matching.pop(train.id, None)


def forget_vehicle(old: Railway, name: str) -> None:
    memory = old.parts[Positioning]
    for table in (memory.offers, memory.odometry, memory.reporting):
        table.pop(name, None)


def forget_track(old: Railway, new: Graph, alteration: Alteration) -> None:
    memory, altered = old.parts[Positioning], set(alteration.blocks)

    def gone(cursor: Cursor | None) -> bool:
        return cursor is not None and old.graph.piece_at(*cursor).block in altered

    if altered or old.graph.tracks != new.tracks:
        memory.matching.clear()  # it starts again from each train's last report
    for name in [name for name, offer in memory.offers.items() if gone(offer.front)]:
        del memory.offers[name]
    for odometry in memory.odometry.values():
        if gone(odometry.fix) or (odometry.entry and gone(odometry.entry.way_in)):
            odometry.entry = odometry.fix = None
