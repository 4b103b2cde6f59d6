"""Word of where a train is: its own report, or the dispatcher's."""

from twin.features import alarms
from twin.features.positioning import comparison, events, places, requests
from twin.features.positioning.state import Positioning
from twin.features.trains import body, envelope
from twin.features.trains.consist import consist
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say, say_as
from twin.railway import Railway
from twin.railway.state import Report, TrainState
from twin.track.interval import intersection
from twin.track.places import candidates
from twin.track.walk import Cursor
from twin.track.words import describe


def position(railway: Railway, event: events.Position) -> None:
    if (train := railway.trains.get(event.train)) and _overtaken_by_a_phone(railway, train, event.at):
        train.overtaken_at = event.at  # the phone now gives way, so a later report will be the newest
        _note_formation(railway, train, event)
        return
    comparison.need_newest(railway, event.train, event.at)
    graph, length, lie = railway.graph, consist(railway, event.train).length, railway.lie_since(event.at)
    front = (*places.resolve(railway, event.train, event.front, event.at), event.direction == "up")
    if event.rear is None:
        spans, rears = body.behind(graph, front, length, lie)
    else:
        spans, rears = body.between(graph, front, candidates(graph, event.rear), length, lie)
    report = Report("onboard", event.at, railway.received, front, rears, spans, event.speed, event.ahead, event.behind)
    report.doubtful = event.doubtful
    try:
        comparison.take(railway, event.train, report)
    finally:  # a train that has parted has parted, wherever it is
        _note_formation(railway, railway.trains[event.train], event)


def place(railway: Railway, event: events.PlaceTrain) -> None:
    comparison.need_newest(railway, event.train, event.at)
    front = (*places.resolve(railway, event.train, event.front, event.at), event.direction == "up")
    offer = railway.parts[Positioning].offers.get(event.train)
    offered_at = offer.at if offer and _is_at(railway, offer.front, front) else None
    observed = offered_at if event.observed_at is None else event.observed_at
    report = standing(railway, event.train, front, event.at if observed is None else min(event.at, observed))
    if observed is not None:  # to be accepted later makes it no younger
        report.received = min(report.received, observed)
        _need_not_overtaken(railway, event.train, report)
    comparison.take_placing(railway, event.train, report)
    railway.trains[event.train].position_at = event.at  # a report that was on its way does not undo the placing
    railway.decide("trains", event.train)
    where = say(
        "{place} on track {track}, facing {direction}",
        place=describe(railway.graph.tracks[front[0]], front[1]),
        track=front[0],
        direction=say_as("part", "up") if event.direction == "up" else say_as("part", "down"),
    )
    railway.record("register", event.train, step="train placed", by=railway.by, text=where, train=event.train)
    if offer:
        requests.close_offer(railway, event.train, accepted=offered_at is not None)


def _need_not_overtaken(railway: Railway, name: str, offered: Report) -> None:
    train = railway.trains.get(name)
    newer = train and train.report.exact and train.report.at > offered.at
    if train and newer and not intersection(envelope.s1(railway, train).stretches, offered.body):
        detail = say(
            "Train {train} has been reported elsewhere since its driver offered this position. Decline the offer, "
            "and ask again.",
            train=name,
        )
        raise Refusal("stale", detail, trains=[name])


def standing(railway: Railway, train: str, front: Cursor, at: float) -> Report:
    spans, rears = body.behind(railway.graph, front, consist(railway, train).length, railway.lie_since(at))
    return Report("manual", at, railway.received, front, rears, spans)


def _is_at(railway: Railway, one: Cursor, other: Cursor) -> bool:
    return one[::2] == other[::2] and abs(one[1] - other[1]) <= railway.rules.position_tolerance


def _overtaken_by_a_phone(railway: Railway, train: TrainState, at: float) -> bool:
    latest = (train.dispute and train.dispute.report) or train.report
    fresh = railway.now - at < railway.rules.report_timeout
    return latest.source == "gnss" and fresh and train.overtaken_at <= at < train.position_at


def _note_formation(railway: Railway, train: TrainState, event: events.Position) -> None:
    if event.axles is not None:
        train.claimed_axles, axles = event.axles, consist(railway, train.id).axles
        if event.axles == axles:
            alarms.clear_alarm(railway, "axle_mismatch", train.id)
        else:
            detail = say(
                "Train {train} reports {n} axles; the register has {registered}.",
                train=train.id,
                n=event.axles,
                registered=axles,
            )
            alarms.raise_alarm(railway, "axle_mismatch", train.id, detail)
    if event.intact is not None:
        was_intact, train.intact = train.intact, event.intact
        if event.intact:
            alarms.clear_alarm(railway, "train_parted", train.id)
        else:
            alarms.raise_alarm(
                railway, "train_parted", train.id, say("Train {train} reports that it is not complete.", train=train.id)
            )
            # Where no detection will show the lost vehicles, only the dispatcher's word can say that they are gone.
            for name in (*train.on, *train.left) if was_intact else ():
                if railway.blocks[name].state in ("unknown", "undetected"):
                    railway.blocks[name].stranger = True
                    railway.block_changed(name)
