"""Blocks and switches as the state shows them."""

from typing import NotRequired, TypedDict

from twin.features.detection import switches
from twin.kernel.holds import Holder, HoldKind
from twin.kernel.texts import SentenceJson, english, say, shown
from twin.railway import Railway
from twin.railway.state import Occupation

_WHY_UNKNOWN = {
    "unreported": say("It has not been reported yet."),
    "lost": say("Its gateway was lost, and has not reported it since."),
    "restarted": say("Its gateway restarted, and has not reported it since."),
    "skipped": say("Some of its gateway's events are missing, and it has not been reported since."),
    "reused": say("Its gateway used one number for two events, and has not reported it since."),
    "clock": say("Its last report was dated in the future."),
    "set_back": say("A clock was set back, and it has not been reported since."),
    "disturbed": say("Its axle counter was disturbed. A train must sweep it, or the dispatcher declare it clear."),
}


class HolderView(TypedDict):
    """`id` is that of the warrant or possession, or the reserved block. A possession's `train` is empty."""

    kind: HoldKind
    id: str
    train: str


class BlockScreen(TypedDict):
    why: SentenceJson


class BlockView(TypedDict):
    """`train` is as the CTC describes it. `why` says why it is unknown."""

    state: Occupation
    axles: int | None
    train: str | None
    held_by: list[HolderView]
    why: str | None
    gateways: list[str]
    screen: NotRequired[BlockScreen]


class SwitchScreen(TypedDict):
    """`wired`: a gateway has reported it, so an order has somewhere to go."""

    overdue: bool
    wired: bool


class SwitchView(TypedDict):
    """`position` is null while it is not detected. `held` is the position that it is held in."""

    position: str | None
    locked: bool
    failed: bool
    commanded: str | None
    commanded_at: float | None
    held_by: list[HolderView]
    held: str | None
    screen: SwitchScreen


def block(railway: Railway, name: str) -> BlockView:
    found = railway.blocks[name]
    why = "disturbed" if found.disturbed else found.why
    entry: BlockView = {
        "state": found.state,
        "axles": found.count,
        "train": found.train if found.state == "occupied" else None,
        "held_by": [_holder(holder) for holder in railway.holds.of_block(name)],
        "why": why and english(_WHY_UNKNOWN[why]),
        "gateways": list(found.gateways),
    }
    if why:
        entry["screen"] = {"why": shown(_WHY_UNKNOWN[why])}
    return entry


def switch(railway: Railway, name: str) -> SwitchView:
    found = railway.switches[name]
    return {
        "position": found.position,
        "locked": found.locked,
        "failed": found.failed,
        "commanded": found.commanded,
        "commanded_at": found.commanded_at if found.commanded else None,
        "held_by": [_holder(holder) for holder, _ in railway.holds.of_switch(name)],
        "held": next((position for _, position in railway.holds.of_switch(name)), None),
        "screen": {"overdue": switches.is_overdue(railway, found), "wired": found.gateway is not None},
    }


def _holder(holder: Holder) -> HolderView:
    return {"kind": holder.kind, "id": holder.id, "train": holder.train}
