"""Asking trains for their positions, and the positions that drivers offer."""

from twin import cabs, events
from twin.memory import Offer, Reporting
from twin.outcome import Refusal
from twin.positioning import places
from twin.railway import Railway
from twin.trains.consist import need_train


def offer(railway: Railway, event: events.OfferPosition) -> None:
    """It moves nothing until the dispatcher accepts it, by placing the train there."""
    need_train(railway, event.train)
    if (earlier := railway.memory.offers.get(event.train)) and event.at < earlier.at:
        raise Refusal("stale", f"The driver of train {event.train} has offered a newer position.")
    track, offset = places.resolve(railway, event.train, event.front, event.at)
    railway.memory.offers[event.train] = Offer((track, offset, event.direction == "up"), event.at, railway.by)
    railway.speaks_for(event.train)
    railway.changed("offers", event.train)
    cabs.follow_offer(railway, event.train, None)


def decline(railway: Railway, event: events.DeclineOffer) -> None:
    if event.train not in railway.memory.offers:
        raise Refusal("not_found", f"The driver of train {event.train} has offered no position.")
    close_offer(railway, event.train, accepted=False)


def close_offer(railway: Railway, train: str, accepted: bool) -> None:
    del railway.memory.offers[train]
    railway.changed("offers", train)
    cabs.follow_offer(railway, train, accepted)
    railway.send("offer_answered", train, accepted=accepted)


def sign_on(railway: Railway, event: events.SignOn) -> None:
    need_train(railway, event.train)
    if railway.cab is not None:
        cabs.sign_on(railway, event.train)
        return
    railway.speaks_for(event.train)
    railway.record("register", event.train, step="signed on", by=railway.sender, text="", train=event.train)


def request(railway: Railway, event: events.RequestPosition) -> None:
    need_train(railway, event.train)
    cabs.ask_for_position(railway, event.train)
    railway.send("report_position", event.train, asked_at=event.at)


def set_reporting(railway: Railway, event: events.SetReporting) -> None:
    need_train(railway, event.train)
    railway.memory.reporting[event.train] = Reporting(event.period, event.at_points)
    railway.decide("reporting", event.train)
    railway.changes.trains.add(event.train)
    railway.send("reporting", event.train, period=event.period, at_points=event.at_points)
