"""A block's table as the outside sees it."""

from typing import TypedDict

from twin.features.discrimination.protection import of_everything_else
from twin.features.radio_block.state import RadioBlock
from twin.features.reservations import ahead, messages
from twin.features.reservations.ahead import ToRun
from twin.features.reservations.state import Reservation, Reservations
from twin.railway import Railway
from twin.track.interval import SpanView, intersection, to_json

WaitingView = TypedDict("WaitingView", {"why": str, "for": str | None, "block": str | None})


class AuthorisedTrain(TypedDict):
    """`authority` is as the train worked it out, and `waiting` says why it ends where it does."""

    authority: list[SpanView]
    waiting: WaitingView | None
    to_run: ToRun | None


def table(railway: Railway, block: str) -> messages.TableView:
    found = railway.parts[Reservations].tables.get(block)
    if found is None:
        return {"version": 0, "reservations": []}
    return {"version": found.version, "reservations": [_reservation(one) for one in found.reservations]}


def answer(railway: Railway, block: str, train: str, result: messages.Result) -> messages.Table:
    """The table, with all else that a train needs to work out its authority in this block."""
    track = railway.graph.track_of([block])
    obstacles: list[messages.ObstacleView] = [
        {"train": name, "s2": to_json(inside)}
        for name, s2 in of_everything_else(railway, train, [block])
        if (inside := intersection(s2, track))
    ]
    closed = [str(holder) for holder in railway.holds.of_block(block) if holder.kind != "reservation"]
    state = railway.blocks[block].state
    return {
        "type": "table",
        "to": train,
        "block": block,
        **table(railway, block),
        "state": state,
        "obstacles": obstacles,
        "closed": closed,
        "as_of": railway.now,
        # The messages that announce these can be lost, and so can the answer to a request that succeeded.
        "holds": [holder.id for holder in railway.holds.of_train(train) if holder.kind == "reservation"],
        "discriminated": train in railway.trains and railway.trains[train].discriminated,
        "mode": railway.parts[RadioBlock].mode,
        **result,
    }


def train(railway: Railway, name: str) -> AuthorisedTrain:
    found = railway.parts[Reservations].authorities.get(name)
    if found is None:
        return {"authority": [], "waiting": None, "to_run": None}
    waiting = found.waiting
    return {
        "authority": to_json(found.spans),
        "waiting": {"why": waiting.why, "for": waiting.other, "block": waiting.block} if waiting else None,
        "to_run": ahead.to_run(railway, railway.trains[name], found),
    }


def _reservation(found: Reservation) -> messages.ReservationView:
    shown = messages.ReservationView(
        train=found.train, entry=found.entry, exit=found.exit, share=list(found.share), authorised=found.authorised
    )
    if found.slot:
        shown["slot"] = list(found.slot)
    return shown
