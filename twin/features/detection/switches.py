"""How the switches lie, and throwing them."""

from twin.features import alarms
from twin.features.detection import messages
from twin.features.detection.events import CommandSwitch, SwitchReport
from twin.kernel.holds import lying
from twin.kernel.outcome import Refusal
from twin.kernel.parts import NEVER
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import SwitchState

THROW_TIMEOUT = 20.0  # seconds: a slow machine, and the link there and back


def report(railway: Railway, event: SwitchReport) -> None:
    switch = railway.switches[event.switch]
    if event.at < switch.at:
        raise Refusal("stale", say("Switch {switch} has a newer report.", switch=event.switch))
    position = None if event.failed else event.position
    if switch.commanded:
        arrived = position == switch.commanded and event.at > switch.commanded_at
        position, switch.commanded = (position, None) if arrived else (None, switch.commanded)
    if position != switch.position and switch.at != NEVER:
        switch.changed_at = event.at
    switch.position, switch.locked, switch.failed = position, event.locked, event.failed
    if switch.gateway is not None:
        railway.switches_of[switch.gateway].discard(event.switch)
    railway.switches_of[railway.gateway].add(event.switch)
    switch.at, switch.gateway = event.at, railway.gateway
    changed(railway, event.switch)
    supervise(railway, event.switch)


def command(railway: Railway, event: CommandSwitch) -> None:
    name, switch = event.switch, railway.switches[event.switch]
    railway.holds.need_switches({name: event.position}, "reserved")
    if switch.locked and switch.position != event.position:
        raise Refusal(
            "locked",
            say("Switch {switch} is locked {position}.", switch=name, position=lying(switch.position)),
            switches=[name],
        )
    for block in railway.graph.switch_blocks[name]:
        standing = [
            train.id for train in railway.trains_touching([block]) if block in train.under and block in train.on
        ]
        if railway.blocks[block].state != "vacant" or standing:
            detail = say("Block {block}, over switch {switch}, is not known to be vacant.", block=block, switch=name)
            raise Refusal("occupied", detail, blocks=[block], trains=standing)
    if switch.position == event.position:
        return
    if switch.due_at is None:
        switch.due_at = railway.now + THROW_TIMEOUT + railway.rules.detection_delay
        railway.timers.wake_by("switch", name, switch.due_at)
    switch.position, switch.commanded = None, event.position
    switch.commanded_at = switch.changed_at = railway.now
    railway.decide("switches", name)
    railway.send(messages.SwitchMove(type="switch_move", to=name, position=event.position))
    changed(railway, name)


def supervise(railway: Railway, name: str) -> None:
    """The alarm for a switch that says it has failed, or does not follow its command."""
    switch = railway.switches.get(name)
    if switch is None:
        return  # a revision has taken it away
    if switch.commanded is None:
        switch.due_at = None
    if is_overdue(railway, switch):
        railway.changes.switches.add(name)
    if switch.failed:
        alarms.raise_alarm(
            railway, "switch_failed", name, say("Switch {switch} reports that it has failed.", switch=name)
        )
    elif is_overdue(railway, switch):
        detail = say(
            "Switch {switch} was ordered to {position}, and has not been detected there.",
            switch=name,
            position=lying(switch.commanded),
        )
        alarms.raise_alarm(railway, "switch_failed", name, detail)
    else:
        alarms.clear_alarm(railway, "switch_failed", name)
    if switch.due_at is not None and railway.now < switch.due_at:
        railway.timers.wake_by("switch", name, switch.due_at)


def is_overdue(railway: Railway, switch: SwitchState) -> bool:
    return switch.due_at is not None and railway.now >= switch.due_at


def waiting_on(railway: Railway, name: str) -> str | None:
    """The gateway that should have said that it has arrived, unless the switch has said that it has failed."""
    return None if railway.switches[name].failed else railway.switches[name].gateway


def lose(railway: Railway, name: str) -> None:
    switch = railway.switches[name]
    switch.position, switch.locked = None, False
    changed(railway, name)


def changed(railway: Railway, name: str) -> None:
    railway.changes.switches.add(name)
    for block in railway.graph.switch_blocks[name]:
        railway.block_changed(block)  # the margins through it may now take other legs
