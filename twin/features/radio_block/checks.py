"""Whether a warrant may be given. The first reason that applies is the one given."""

from dataclasses import dataclass

from twin.features.radio_block.obstacles import Obstacles, OnSight
from twin.features.radio_block.state import RadioBlock, Route
from twin.kernel.holds import lying
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway


@dataclass(slots=True)
class Cautions:
    """What the driver must be told."""

    unknown: list[str]
    undetected: dict[str, str]  # switch: the position to check for
    on_sight: OnSight


def need_emergency(railway: Railway) -> None:
    if railway.parts[RadioBlock].mode != "emergency":
        raise Refusal("mode", say("Warrants are given only in emergency mode."))


def check_route(
    railway: Railway, train: str, route: Route, accept_unknown: bool, on_sight: bool, obstacles: Obstacles | None = None
) -> Cautions:
    obstacles = obstacles or Obstacles(railway, train)
    obstacles.need_confirmed(route.blocks)
    railway.holds.need_blocks(route.blocks, train)
    railway.holds.need_switches({name: need.position for name, need in route.switches.items()}, "conflict")
    in_the_way = obstacles.need_clear(route.blocks, on_sight)
    unknown = [name for name in dict.fromkeys(route.blocks) if railway.blocks[name].state == "unknown"]
    if unknown and not accept_unknown:
        raise Refusal("unknown_blocks", say("Detection is out in {blocks}.", blocks=", ".join(unknown)), blocks=unknown)
    lie = railway.lie_since(railway.now + railway.rules.clock_tolerance)
    return Cautions(unknown, {name: n.position for name, n in route.switches.items() if not lie(name)}, in_the_way)


def need_switches_right(railway: Railway, route: Route) -> None:
    for name, need in route.switches.items():
        switch = railway.switches[name]
        if (lies := switch.position or switch.commanded) not in (None, need.position):
            detail = say(
                "Switch {switch} lies {position}, and must be {needed}.",
                switch=name,
                position=lying(lies),
                needed=lying(need.position),
            )
            raise Refusal("switch_wrong", detail, switches=[name], position=need.position)
