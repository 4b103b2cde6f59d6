"""How the switches lie."""

from twin.events import SwitchReport
from twin.memory import NEVER
from twin.outcome import Refusal
from twin.railway import Railway


def report(railway: Railway, event: SwitchReport) -> None:
    switch = railway.switches[event.switch]
    if event.at < switch.at:
        raise Refusal("stale", f"Switch {event.switch} has a newer report.")
    position = None if event.failed else event.position
    if position != switch.position and switch.at != NEVER:
        switch.changed_at = event.at
    switch.position, switch.locked, switch.failed = position, event.locked, event.failed
    switch.at, switch.gateway = event.at, railway.gateway
    railway.speaks_for(event.switch)
    changed(railway, event.switch)


def lose(railway: Railway, name: str) -> None:
    switch = railway.switches[name]
    switch.position, switch.locked = None, False
    changed(railway, name)


def changed(railway: Railway, name: str) -> None:
    railway.changes.switches.add(name)
    for block in railway.graph.switch_blocks[name]:
        railway.block_changed(block)  # the margins through it may now take other legs
