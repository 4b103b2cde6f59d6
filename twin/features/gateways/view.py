"""The gateways as the state shows them."""

from typing import Literal, TypedDict

from twin.railway import Railway

LinkState = Literal["live", "silent", "lost"]


class GatewayView(TypedDict):
    """`blocks` is how many it reports for, and `trains` those that it speaks for."""

    state: LinkState
    last_heard: float
    clock_offset: float | None
    blocks: int
    trains: list[str]


def trains_by_gateway(railway: Railway) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in sorted(railway.trains):
        if name in railway.memory.routes:
            found.setdefault(railway.memory.routes[name], []).append(name)
    return found


def link_state(railway: Railway, name: str) -> LinkState:
    link = railway.gateways[name]
    # Only detection must keep talking. Any other gateway is late once it is half way to being lost.
    detects = railway.watched_by[name] or railway.switches_of[name]
    late = detects or railway.now - link.heard > railway.rules.link_timeout / 2
    return "lost" if link.lost else "silent" if late and railway.silence(name) else "live"


def gateway(railway: Railway, name: str, spoken_for: dict[str, list[str]]) -> GatewayView:
    return {
        "state": link_state(railway, name),
        "last_heard": railway.gateways[name].heard,
        "clock_offset": railway.gateways[name].clock_offset,
        "blocks": len(railway.watched_by[name]),
        "trains": spoken_for.get(name, []),
    }
