"""Asking trains for their positions, and the positions that drivers offer."""

from twin.features.cabs import signing_on as cabs
from twin.features.positioning import events, messages, places
from twin.features.positioning.state import Offer, Positioning, Reporting
from twin.features.trains.consist import need_train
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway


def offer(railway: Railway, event: events.OfferPosition) -> None:
    """It moves nothing until the dispatcher accepts it, by placing the train there."""
    need_train(railway, event.train)
    if (earlier := railway.parts[Positioning].offers.get(event.train)) and event.at < earlier.at:
        raise Refusal("stale", say("The driver of train {train} has offered a newer position.", train=event.train))
    track, offset = places.resolve(railway, event.train, event.front, event.at)
    railway.parts[Positioning].offers[event.train] = Offer(
        (track, offset, event.direction == "up"), event.at, railway.by
    )
    railway.speaks_for(event.train)
    railway.changed("offers", event.train)
    cabs.follow_offer(railway, event.train, None)


def decline(railway: Railway, event: events.DeclineOffer) -> None:
    if event.train not in railway.parts[Positioning].offers:
        raise Refusal("not_found", say("The driver of train {train} has offered no position.", train=event.train))
    close_offer(railway, event.train, accepted=False)


def close_offer(railway: Railway, train: str, accepted: bool) -> None:
    del railway.parts[Positioning].offers[train]
    railway.changed("offers", train)
    cabs.follow_offer(railway, train, accepted)
    railway.send(messages.OfferAnswered(type="offer_answered", to=train, accepted=accepted))


def request(railway: Railway, event: events.RequestPosition) -> None:
    need_train(railway, event.train)
    cabs.ask_for_position(railway, event.train)
    railway.send(messages.ReportPosition(type="report_position", to=event.train, asked_at=event.at))


def set_reporting(railway: Railway, event: events.SetReporting) -> None:
    need_train(railway, event.train)
    railway.parts[Positioning].reporting[event.train] = Reporting(event.period, event.at_points)
    railway.decide("reporting", event.train)
    railway.changes.trains.add(event.train)
    railway.send(messages.Reporting(type="reporting", to=event.train, period=event.period, at_points=event.at_points))
