"""Trains and a new revision of the track."""

from collections.abc import Iterator

from twin.features import alarms
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph


def in_the_way(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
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
                detail = say(
                    "The new track changes block {block}, where train {train} was last reported.",
                    block=name,
                    train=train.id,
                )
                yield Refusal("occupied", detail, blocks=[name], trains=[train.id])
        sensor = train.watch.sight.sensor if train.watch and train.watch.sight else None
        if sensor and new.sensors.get(sensor) != old.graph.sensors[sensor]:
            detail = say(
                "The new track changes sensor {sensor}, which is watching train {train}.", sensor=sensor, train=train.id
            )
            yield Refusal("conflict", detail, trains=[train.id])


def forget_vehicle(old: Railway, name: str) -> None:
    alarms.clear_all_about(old, "train", name)
