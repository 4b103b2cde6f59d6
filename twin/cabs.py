"""Who drives each train from the cab page, and whether that page is connected.

A cab is no gateway. It reads the state instead of taking the train's messages, and its silence raises no alarm.
"""

from twin import events
from twin.memory import Cab
from twin.outcome import Json, Refusal
from twin.railway import Railway

SILENT_AFTER = 25.0  # seconds without a `cab.link`; a server that is killed cannot say that its sockets closed


def need_signed_on(railway: Railway, event: events.Event) -> None:
    """A cab that has been relieved may not know it yet, and must not acknowledge for the new driver."""
    train = getattr(event, "train", "")
    if not isinstance(event, events.SignOn) and not _is_sender(railway, train):
        raise Refusal("forbidden", f"This cab is not signed on to train {train}.")


def sign_on(railway: Railway, train: str) -> None:
    if railway.cab is None or _is_sender(railway, train):
        return
    before = railway.memory.cabs.get(train)
    cab = railway.memory.cabs[train] = Cab(railway.sender, railway.cab, railway.now)
    if before:
        cab.relieved, cab.asked_at = before.driver, before.asked_at
    _note(railway, train, "signed on", f"Takes over from {before.driver}." if before else "")


def sign_off(railway: Railway, event: events.SignOff) -> None:
    need_signed_on(railway, event)
    del railway.memory.cabs[event.train]
    _note(railway, event.train, "signed off", "")


def link(railway: Railway, event: events.CabLink) -> None:
    need_signed_on(railway, event)
    cab = railway.memory.cabs[event.train]
    if event.connected:
        cab.link, cab.heard = event.link, railway.now
        railway.timers.wake_by("cab", event.train, cab.heard + SILENT_AFTER)
    elif cab.link == event.link:  # a dead socket may be noticed only after its successor has opened
        cab.link = None
    railway.changed("cabs", event.train)


def check(railway: Railway, train: str) -> None:
    if (cab := railway.memory.cabs.get(train)) is None or cab.heard is None:
        return
    if railway.now < cab.heard + SILENT_AFTER:
        railway.timers.wake_by("cab", train, cab.heard + SILENT_AFTER)
    else:
        cab.link = None
        railway.changed("cabs", train)


def ask_for_position(railway: Railway, train: str) -> None:
    if cab := railway.memory.cabs.get(train):
        cab.asked_at = railway.now
        railway.changed("cabs", train)


def follow_offer(railway: Railway, train: str, accepted: bool | None) -> None:
    """None is a new offer, which also answers a request for the position."""
    if cab := railway.memory.cabs.get(train):
        cab.offer_accepted, cab.offer_at = accepted, railway.now
        if accepted is None:
            cab.asked_at = None
        railway.changed("cabs", train)


def attended(railway: Railway, train: str) -> Json:
    """For a message that a connected cab page shows too, so that the train's own device can leave the answer to it."""
    cab = railway.memory.cabs.get(train)
    return {"cab": True} if cab and cab.link is not None else {}


def view(railway: Railway, train: str) -> Json | None:
    cab = railway.memory.cabs.get(train)
    if cab is None:
        return None
    return {
        "driver": cab.driver,
        "device": cab.device,
        "since": cab.since,
        "relieved": cab.relieved,
        "connected": cab.link is not None,
        "last_heard": cab.heard,
        "asked_at": cab.asked_at,
        "answer": None if cab.offer_accepted is None else {"accepted": cab.offer_accepted, "at": cab.offer_at},
    }


def _is_sender(railway: Railway, train: str) -> bool:
    cab = railway.memory.cabs.get(train)
    return cab is not None and (cab.driver, cab.device) == (railway.by, railway.cab)


def _note(railway: Railway, train: str, step: str, text: str) -> None:
    railway.changed("cabs", train)
    railway.decide("cabs", train)
    railway.record("register", train, step=step, by=railway.sender, text=text, train=train)
