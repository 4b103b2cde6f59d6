"""The movement authorities that trains work out for themselves, and the messages between their controllers."""

from twin.features import alarms
from twin.features.discrimination.protection import of_everything_else
from twin.features.reservations import events, messages
from twin.features.reservations.state import Authority, Reservations
from twin.features.trains import envelope
from twin.features.trains.consist import need_train
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.checks import SLACK
from twin.track.interval import Interval, difference, intersection, merge
from twin.track.walk import walk


def report(railway: Railway, event: events.ReportAuthority) -> None:
    need_train(railway, event.train)
    before = railway.parts[Reservations].authorities.get(event.train)
    if before and event.at < before.at:
        raise Refusal("stale", say("Train {train} has reported a newer authority.", train=event.train))
    railway.speaks_for(event.train)
    spans = merge((span.track, span.start, span.end) for span in event.spans if span.end > span.start)
    # Others' protection may grow into an authority that was sound when it was taken, so only the new part is judged.
    judged = before and not alarms.is_active(railway, "authority_overlap", event.train)
    new = difference(spans, before.spans) if before and judged else spans
    railway.parts[Reservations].authorities[event.train] = Authority(spans, event.at, event.waiting)
    railway.changes.trains.add(event.train)
    if fault := _fault(railway, event.train, spans, new):
        alarms.raise_alarm(railway, "authority_overlap", event.train, fault)
    else:
        alarms.clear_alarm(railway, "authority_overlap", event.train)


def relay(railway: Railway, event: events.Relay) -> None:
    need_train(railway, event.train)
    railway.speaks_for(event.train)
    message: messages.Relay = {
        "type": "relay",
        "to": event.to,
        "from": event.train,
        "body": event.body,
        "sent_at": event.at,
    }
    railway.send(message)


def withdraw_from(railway: Railway, train: str, block: str) -> None:
    if authority := railway.parts[Reservations].authorities.get(train):
        authority.spans = difference(authority.spans, railway.graph.track_of([block]))
        railway.changes.trains.add(train)


def drop(railway: Railway, train: str) -> None:
    railway.parts[Reservations].authorities.pop(train, None)


def forget(railway: Railway, train: str) -> None:
    drop(railway, train)
    railway.changes.trains.add(train)
    alarms.clear_alarm(railway, "authority_overlap", train)


def _fault(railway: Railway, train: str, spans: Interval, new: Interval) -> str | None:
    tracks = {track for track, _, _ in spans}
    for other, authority in railway.parts[Reservations].authorities.items():
        near = other != train and any(track in tracks for track, _, _ in authority.spans)
        if near and _overlap(spans, _still_to_run(railway, other, authority)):
            return say("The authority of train {train} overlaps that of train {other}.", train=train, other=other)
    for block in railway.graph.blocks_under(spans):
        holders = railway.holds.of_block(block)
        if holders and all(holder.train != train for holder in holders):
            return say(
                "The authority of train {train} enters block {block}, which is held by {holder}.",
                train=train,
                block=block,
                holder=holders[0],
            )
    if new:
        body = railway.trains[train].report.body if train in railway.trains else []
        for name, s2 in of_everything_else(railway, train, railway.graph.blocks_under(new)):
            # The controller is not at fault if that S2 has only just spread, or has spread over its own train.
            if name and (_lately_discriminated(railway, name) or _overlap(body, s2)):
                s2 = merge(envelope.s1(railway, railway.trains[name]).stretches)
            if _overlap(new, s2):
                if name:
                    return say(
                        "The authority of train {train} enters the safety interval of train {other}.",
                        train=train,
                        other=name,
                    )
                return say(
                    "The authority of train {train} enters the safety interval of an unidentified occupancy.",
                    train=train,
                )
    return None


def _lately_discriminated(railway: Railway, name: str) -> bool:
    train = railway.trains[name]
    return train.discriminated or railway.now < train.lost_at + railway.rules.report_timeout


def _still_to_run(railway: Railway, name: str, authority: Authority) -> Interval:
    """An authority less the track that its train has since reported leaving behind."""
    train = railway.trains.get(name)
    if train is None or not train.report.ages or train.report.at <= authority.at:
        return authority.spans
    ahead = walk(railway.graph, [train.report.front], sum(end - start for _, start, end in authority.spans))
    return intersection(authority.spans, [*train.report.body, *ahead.stretches])


def _overlap(one: Interval, other: Interval) -> bool:
    return any(end - start > SLACK for _, start, end in intersection(one, other))
