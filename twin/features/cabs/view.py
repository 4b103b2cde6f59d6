"""The cabs as the state shows them."""

from typing import TypedDict

from twin.features.cabs.state import Cabs
from twin.railway import Railway


class AnswerView(TypedDict):
    accepted: bool
    at: float | None


class CabView(TypedDict):
    """Who drives a train from the cab page. `answer` is the dispatcher's to the last position offered."""

    driver: str
    device: str
    since: float
    relieved: str | None
    connected: bool
    last_heard: float | None
    asked_at: float | None
    answer: AnswerView | None


def cab(railway: Railway, train: str) -> CabView | None:
    cab = railway.parts[Cabs].cabs.get(train)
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
