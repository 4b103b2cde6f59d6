"""The links to the gateways: signs of life, and what is no longer known without them."""

from collections.abc import Callable
from typing import Any

from twin.features import alarms
from twin.features.alarms import causes
from twin.features.detection import blocks, switches
from twin.features.detection.events import Axles, Occupancy, SwitchReport
from twin.features.gateways import clocks, messages, numbering
from twin.kernel.hook import Hook
from twin.kernel.outcome import Json, Refusal
from twin.kernel.texts import in_a_row, say, say_n
from twin.railway import Railway
from twin.railway.events import Event
from twin.railway.state import Blindness, GatewayState

HAS_EQUIPMENT = Hook[Callable[[Railway, str], bool]]()  # whether a gateway speaks for more than trains and detection
_FROM_THE_TRACK = ("axles", "axles_passed", "occupancy", "switch")


def hear(railway: Railway, raw: dict[str, Any], at: float | None) -> None:
    """Take note of an event from the gateway in hand."""
    if not _from_a_gateway(railway, raw):
        railway.turn = "next"
        return
    name = railway.gateway
    gateway = railway.gateways.get(name)
    if gateway is None:
        gateway = railway.gateways[name] = GatewayState(railway.received)
    turn = railway.turn = numbering.judge(gateway, raw, at)
    if turn == "repeat":
        railway.outcome.repeat = True
        return  # a sender stuck in a loop is not alive
    if turn == "restarted" or turn == "skipped" or turn == "reused":
        distrust(railway, name, turn)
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
        if railway.silence(name) < was_silent:
            railway.changes.blocks |= railway.blocks_behind(name)  # margins shrink back, wholly or in part
        if was_silent and not railway.silence(name):
            railway.stirred_blocks |= railway.watched_by[name]  # trains may have been waiting for it
            if gateway.backdated_at is not None and gateway.backdated_at >= silent_from:
                # Its clock was behind and is right again. What it saw meanwhile was refused, and will not come again.
                gateway.backdated_at = None
                distrust(railway, name, "set_back")
                ask_for_everything(railway, name)
    railway.changes.gateways.add(name)
    railway.timers.wake_by("link", name, gateway.heard + railway.rules.link_timeout)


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
    has_equipment = (
        count or railway.switches_of[name] or any(has(railway, name) for has in railway.hooks[HAS_EQUIPMENT])
    )
    if trains and trains <= railway.asleep and not has_equipment:
        return  # a stabled train switches its radio off
    effect = say_n("Its block is unknown.", "Its {n} blocks are unknown.", count) if count else ""
    silence = say(
        "Gateway {gateway} has been silent for more than {seconds:g} s.",
        gateway=name,
        seconds=railway.rules.link_timeout,
    )
    alarms.raise_alarm(railway, "link_lost", name, in_a_row(silence, effect))


def note_backdated(railway: Railway, event: Event, refusal: Refusal) -> None:
    """A report that is next by its number was refused as old, as happens once a gateway's clock is set back."""
    if refusal.reason != "stale" or railway.turn != "next":
        return
    gateway = railway.gateways.get(railway.gateway)
    if gateway and event.seq is not None and isinstance(event, Axles | Occupancy | SwitchReport):
        gateway.backdated_at = railway.now


def distrust(railway: Railway, name: str, why: Blindness) -> None:
    blocks.lose(railway, sorted(railway.watched_by[name]), why)
    for switch in sorted(railway.switches_of[name]):
        switches.lose(railway, switch)


def ask_for_everything(railway: Railway, name: str) -> None:
    if railway.watched_by[name] or railway.switches_of[name]:
        railway.send(messages.ReportAll(type="report_all", to=name))


def start_afresh(railway: Railway, why: Blindness) -> None:
    """Nothing that detection has said is believed until it has said it again."""
    for name, gateway in sorted(railway.gateways.items()):
        if not gateway.lost:
            distrust(railway, name, why)
            ask_for_everything(railway, name)


def follow_set_back(railway: Railway, was: float) -> None:
    """Reports made around the step cannot be put in order."""
    for gateway in railway.gateways.values():
        gateway.clock_offset, gateway.samples, gateway.leads = None, 0, []  # measured against the old clock
    start_afresh(railway, "set_back")
    detail = say(
        "The server's clock was set back by {seconds:.0f} s. Detection must report afresh.", seconds=was - railway.now
    )
    railway.record("register", "clock", step="clock set back", text=detail, was=was)
    alarms.raise_alarm(railway, "clock_set_back", "clock", detail)


def follow_revision(railway: Railway) -> None:
    for name in sorted(railway.gateways):
        if not railway.gateways[name].lost:
            railway.timers.wake_by("link", name, railway.now)  # the time-out may be shorter now
        ask_for_everything(railway, name)


def _from_a_gateway(railway: Railway, raw: Json) -> bool:
    """Ticks and people's events are no sign of a gateway's life."""
    kind = raw.get("type")
    if not isinstance(kind, str):
        return "seq" in raw  # it has used up a number all the same
    if (event := railway.features.events.get(kind)) and event.sender in ("server", "dispatcher"):
        return False
    if kind == "switch.command" and "gateway" not in raw and raw.get("train") is None:
        return False
    return "by" not in raw or "gateway" in raw or kind in _FROM_THE_TRACK
