"""Where a message goes, and whether it is still true after waiting. One that is not is dropped, never sent late."""

from collections.abc import Mapping
from typing import Any

from twin.outcome import Json
from twin.railway import Railway
from twin.trains.envelope import is_fresh
from twin.yard import sensors


def addressee(message: Mapping[str, Any]) -> str:
    """The kind of thing that `to` names. A train, a switch, a sensor and a gateway may all have one id."""
    if message["type"] == "report_all":
        return "gateway"
    prefix: str = message["type"].partition("_")[0]
    return prefix if prefix in ("switch", "sensor") else "train"


def gateway_for(railway: Railway, message: Json) -> str | None:
    """The gateway that last spoke for the addressee, or else one of the same name."""
    memory, to, found = railway.memory, message["to"], None
    match addressee(message):
        case "train":
            found = memory.listeners.get(to) or memory.routes.get(to)
        case "switch" if to in railway.switches:
            found = railway.switches[to].gateway
        case "sensor":
            found = memory.sensor_routes.get(to)
    return found or (to if to in railway.gateways else None)


def deliverable(railway: Railway, message: Json) -> bool:
    memory, to = railway.memory, message["to"]
    train, warrant = railway.trains.get(to), memory.warrants.get(message.get("warrant", ""))
    match message["type"]:
        case "discriminated":
            return train is not None and train.discriminated
        case "discrimination_lost":
            return train is None or not train.discriminated
        case "report_position":
            return train is None or bool(train.position_at < message["asked_at"])
        case "section_entered":
            latest = memory.odometry.get(to)
            return latest is not None and latest.entry is not None and latest.entry.at == message["entered_at"]
        case "warrant":
            return warrant is not None and warrant.state in ("sent", "received", "read", "in_force")
        case "warrant_in_force":
            return warrant is not None and warrant.state == "in_force"
        case "notice" if message["template"] == "resume":
            return to not in memory.stopped
        case "restore_position":
            return train is not None and train.report.source == "stabled" and not (train.watch or train.stale)
        case "relocalise":
            return train is None or (not train.watch and (train.moved or not is_fresh(train)))
        case "sensor_on" | "sensor_query":
            asleep = railway.trains.get(message["train"])
            return asleep is not None and asleep.watch is not None and asleep.watch.id == message["watch"]
        case "sensor_off":
            return not sensors.watched_by(railway, to)
        case "sensor_mode":
            return to in railway.graph.sensors and sensors.mode_of(railway, to) == message["mode"]
        case "table":
            return bool(0 <= railway.now - message["as_of"] <= railway.rules.report_timeout)
        case "relay":
            return bool(0 <= railway.now - message["sent_at"] <= railway.rules.report_timeout)
        case "mode":
            return bool(memory.mode == message["mode"])
        case "switch_move":
            return _switch_order_stands(railway, message)
    return True


def _switch_order_stands(railway: Railway, message: Json) -> bool:
    """The block was vacant when the order was given, and that is only known to hold for a moment."""
    switch = railway.switches.get(message["to"])
    if switch is None or switch.commanded != message["position"]:
        return False
    vacant = all(railway.blocks[name].state == "vacant" for name in railway.graph.switch_blocks[message["to"]])
    return vacant and railway.now - switch.commanded_at <= railway.rules.detection_delay
