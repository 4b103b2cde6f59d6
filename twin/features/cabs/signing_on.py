"""Who drives each train from the cab page, and whether that page is connected.

A cab is no gateway. It reads the state instead of taking the train's messages, and its silence raises no alarm.
"""

from collections.abc import Callable

from twin.features.cabs import events
from twin.features.cabs.state import Cab, Cabs
from twin.features.trains.consist import need_train
from twin.kernel.hook import Hook
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.events import Event

AWAITED = Hook[Callable[[Railway, str], None]]()  # somebody has signed on to a train that is not on the line yet
SILENT_AFTER = 25.0  # seconds without a `cab.link`; a server that is killed cannot say that its sockets closed


def check_sender(railway: Railway, event: Event) -> None:
    if railway.cab is not None:
        need_signed_on(railway, event)


def need_signed_on(railway: Railway, event: Event) -> None:
    """A cab that has been relieved may not know it yet, and must not acknowledge for the new driver."""
    train = getattr(event, "train", "")
    if not isinstance(event, events.SignOn) and not _is_sender(railway, train):
        raise Refusal("forbidden", say("This cab is not signed on to train {train}.", train=train))


def sign_on(railway: Railway, event: events.SignOn) -> None:
    need_train(railway, event.train)
    _take_over(railway, event.train)
    if event.train not in railway.trains:
        for listener in railway.hooks[AWAITED]:
            listener(railway, event.train)


def _take_over(railway: Railway, train: str) -> None:
    if railway.cab is None:
        railway.speaks_for(train)
        railway.record("register", train, step="signed on", by=railway.sender, text="", train=train)
        return
    if _is_sender(railway, train):
        return
    before = railway.parts[Cabs].cabs.get(train)
    cab = railway.parts[Cabs].cabs[train] = Cab(railway.sender, railway.cab, railway.now)
    if before:
        cab.relieved, cab.asked_at = before.driver, before.asked_at
    _note(railway, train, "signed on", say("Takes over from {driver}.", driver=before.driver) if before else "")


def sign_off(railway: Railway, event: events.SignOff) -> None:
    need_signed_on(railway, event)
    del railway.parts[Cabs].cabs[event.train]
    _note(railway, event.train, "signed off", "")


def link(railway: Railway, event: events.CabLink) -> None:
    need_signed_on(railway, event)
    cab = railway.parts[Cabs].cabs[event.train]
    if event.connected:
        cab.link, cab.heard = event.link, railway.now
        railway.timers.wake_by("cab", event.train, cab.heard + SILENT_AFTER)
    elif cab.link == event.link:  # a dead socket may be noticed only after its successor has opened
        cab.link = None
    railway.changed("cabs", event.train)


def check(railway: Railway, train: str) -> None:
    if (cab := railway.parts[Cabs].cabs.get(train)) is None or cab.heard is None:
        return
    if railway.now < cab.heard + SILENT_AFTER:
        railway.timers.wake_by("cab", train, cab.heard + SILENT_AFTER)
    else:
        cab.link = None
        railway.changed("cabs", train)


def ask_for_position(railway: Railway, train: str) -> None:
    if cab := railway.parts[Cabs].cabs.get(train):
        cab.asked_at = railway.now
        railway.changed("cabs", train)


def follow_offer(railway: Railway, train: str, accepted: bool | None) -> None:
    """None is a new offer, which also answers a request for the position."""
    if cab := railway.parts[Cabs].cabs.get(train):
        cab.offer_accepted, cab.offer_at = accepted, railway.now
        if accepted is None:
            cab.asked_at = None
        railway.changed("cabs", train)


def is_attended(railway: Railway, train: str) -> bool:
    """Whether a connected cab page shows its papers too, so that the train's own device can leave the answer to it."""
    cab = railway.parts[Cabs].cabs.get(train)
    return cab is not None and cab.link is not None


def _is_sender(railway: Railway, train: str) -> bool:
    cab = railway.parts[Cabs].cabs.get(train)
    return cab is not None and (cab.driver, cab.device) == (railway.by, railway.cab)


def _note(railway: Railway, train: str, step: str, text: str) -> None:
    railway.changed("cabs", train)
    railway.decide("cabs", train)
    railway.record("register", train, step=step, by=railway.sender, text=text, train=train)
