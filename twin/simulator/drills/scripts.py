"""The bundled drills: what breaks, and what the dispatcher should then do. None names a place."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from twin.simulator.drills.faults import TROLLEY, Fault, why_never
from twin.track.graph import Graph

FREE = "free"  # faults by hand, with no steps


class Script(NamedTuple):
    """The last step but one has the faults mended, and the last ends the drill. The rest come in any order."""

    faults: tuple[str, ...]
    steps: tuple[str, ...]


DRILLS = {
    "ctc": Script(("ctc",), ("acknowledged", "emergency", "in_force", "completed", "normal")),
    "circuit": Script(("circuit",), ("checked", "emergency", "in_force", "completed", "normal")),
    "trolley": Script(("trolley",), ("protected", "checked", "reopened")),
    "voice": Script(
        ("radio", "read_back"),
        ("acknowledged", "emergency", "called", "placed", "dictated", "caught", "in_force", "completed", "normal"),
    ),
    "runaway": Script(("runaway",), ("acknowledged", "protected", "checked", "reopened")),
}
_ALARMS = {"ctc": ("link_lost",), "radio": ("position_stale", "link_lost"), "runaway": ("vehicle_moved",)}


def why_not_here(graph: Graph, drill: str) -> str | None:
    """What this track lacks for a drill, if anything."""
    script = DRILLS[drill]
    if "in_force" in script.steps and not (graph.signals or graph.borders or graph.network.buffer_stops):
        return "no_limit"
    return next(filter(None, (why_never(graph, kind) for kind in script.faults)), None)


def step_done_by(record: Mapping[str, Any], fault: Fault, stopped: Collection[str]) -> str | None:
    """`fault` is the drill's first. An order counts only if it is about the trains or the track in danger."""
    train, blocks = record.get("train"), record.get("blocks", ())
    its_train = fault.kind != "radio" or train == fault.subject
    its_warrant = its_train and (fault.kind != "circuit" or fault.subject in blocks)
    match record["step"]:
        case "acknowledged" if record["alarm"] in _ALARMS.get(fault.kind, ()):
            return "acknowledged" if fault.kind != "runaway" or record["subject"] == fault.subject else None
        case "emergency mode":
            return "emergency"
        case "normal mode":
            return "normal"
        case "called" if its_train:
            return "called"
        case "train placed" if its_train:
            return "placed"
        case "warrant read" if its_warrant and record.get("voice"):
            return "dictated"
        case "slip caught":
            return "caught"
        case "warrant in_force" if its_warrant:
            return "in_force"
        case "warrant completed" if its_train:
            return "completed"
        case "checked":
            sought = {"trolley": TROLLEY, "runaway": fault.subject}.get(fault.kind)
            return "checked" if (sought in record["found"] if sought else record["block"] == fault.subject) else None
        case "stop" if set(fault.endangered) <= set(stopped):
            return "protected"
        case "possession taken" if not set(blocks).isdisjoint(fault.blocks):
            return "protected"
        case "resume" if train in fault.endangered and set(fault.endangered).isdisjoint(stopped):
            return "reopened"
        case "possession given up" if not set(blocks).isdisjoint(fault.blocks):
            return "reopened"
    return None


def next_step(steps: Mapping[str, float | None], mode: str) -> str | None:
    """The one after the last that was done, unless the mode is not the one that it needs."""
    names = list(steps)
    left = names[max((number for number, name in enumerate(names, 1) if steps[name]), default=0) :]
    if mode == "emergency":
        return next((name for name in left if name != "emergency"), None)
    return "emergency" if "emergency" in names and "emergency" not in left and left[1:] else next(iter(left), None)
