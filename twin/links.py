"""The links to the gateways: signs of life, and what is no longer known without them."""

from typing import Any

from twin import alarms, events, numbering
from twin.alarms import causes
from twin.detection import blocks, switches
from twin.memory import Blindness, GatewayState
from twin.positioning import clocks
from twin.railway import Railway


def hear(railway: Railway, raw: dict[str, Any], at: float | None) -> numbering.Verdict:
    """Take note of an event from the gateway in hand."""
    name = railway.gateway
    gateway = railway.gateways.get(name)
    if gateway is None:
        gateway = railway.gateways[name] = GatewayState(railway.received)
    verdict = numbering.judge(gateway, raw, at)
    if verdict == "repeat":
        return verdict  # a sender stuck in a loop is not alive
    if verdict == "restarted" or verdict == "skipped" or verdict == "reused":
        distrust(railway, name, verdict)
        ask_for_everything(railway, name)
    elif gateway.lost:
        ask_for_everything(railway, name)
    causes.heard(railway, name)
    if gateway.lost:
        gateway.lost = False
        alarms.clear_alarm(railway, "link_lost", name)
    if railway.received > gateway.heard:
        gateway.heard = railway.received
    if at is not None:
        if clocks.observe(railway, name, gateway, at):
            ask_for_everything(railway, name)
        was_silent, silent_from = railway.silence(name), gateway.heard_to
        if (up_to := at if at < railway.received else railway.received) > silent_from:
            gateway.heard_to = up_to
        if was_silent and not railway.silence(name):
            railway.stirred_blocks |= railway.watched_by[name]  # trains may have been waiting for it
            railway.changes.blocks |= railway.blocks_behind(name)  # margins shrink back
            if gateway.backdated_at is not None and gateway.backdated_at >= silent_from:
                # Its clock was behind and is right again. What it saw meanwhile was refused, and will not come again.
                gateway.backdated_at = None
                distrust(railway, name, "set_back")
                ask_for_everything(railway, name)
    railway.changes.gateways.add(name)
    railway.timers.wake_by("link", name, gateway.heard + railway.rules.link_timeout)
    return verdict


def check(railway: Railway, name: str) -> None:
    gateway = railway.gateways[name]
    deadline = gateway.heard + railway.rules.link_timeout
    if railway.now <= deadline:
        railway.timers.wake_by("link", name, deadline)
        return
    gateway.lost = True
    railway.changes.gateways.add(name)
    distrust(railway, name, "lost")
    count = len(railway.watched_by[name])
    trains = {train for train, route in railway.memory.routes.items() if route == name}
    has_equipment = count or railway.switches_of[name] or name in railway.memory.sensor_routes.values()
    if trains and trains <= railway.asleep and not has_equipment:
        return  # a stabled train switches its radio off
    effect = f" Its {count} blocks are unknown." if count > 1 else " Its block is unknown." if count else ""
    silence = f"Gateway {name} has been silent for more than {railway.rules.link_timeout:g} s."
    alarms.raise_alarm(railway, "link_lost", name, silence + effect)


def note_backdated(railway: Railway, event: events.Event) -> None:
    """A report that is next by its number was refused as old, as happens once a gateway's clock is set back."""
    gateway = railway.gateways.get(railway.gateway)
    if gateway and event.seq is not None and isinstance(event, events.Axles | events.Occupancy | events.SwitchReport):
        gateway.backdated_at = railway.now


def distrust(railway: Railway, name: str, why: Blindness) -> None:
    blocks.lose(railway, sorted(railway.watched_by[name]), why)
    for switch in sorted(railway.switches_of[name]):
        switches.lose(railway, switch)


def ask_for_everything(railway: Railway, name: str) -> None:
    if railway.watched_by[name] or railway.switches_of[name]:
        railway.send("report_all", name)
