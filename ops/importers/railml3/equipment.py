"""Buffer stops, train detection, signals, balises and speed limits."""

from ops.importers.blocks import Limit
from ops.importers.draft import Draft
from ops.importers.findings import signals_of
from ops.importers.names import Names
from ops.importers.railml3.document import Document, choose_ids, label, refs
from ops.importers.railml3.tracks import Tracks
from ops.importers.speeds import Zone
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.network import Beacon, Direction, Signal

_DIRECTIONS: dict[str, tuple[Direction, ...]] = {"normal": ("up",), "reverse": ("down",), "both": ("up", "down")}
_NO_STOP = {"distant", "repeater", "shunting"}


def read_equipment(document: Document, tracks: Tracks, draft: Draft) -> None:
    draft.stops += [spot[:2] for stop in document.in_use("bufferStop") if (spot := tracks.spot(stop))]
    _detection(document, tracks, draft)
    _signals(document, tracks, draft)
    _beacons(document, tracks, draft)
    for section in document.in_use("speedSection"):
        if section.flag("isTemporary"):
            draft.notes.add(say("Temporary speed limits are left out"), str(section))
        elif (speed := section.number("maxSpeed", 0)) >= 1:
            draft.notes.add(say("Of the speed limits for each direction and kind of train, the lowest was taken"))
            for track, start, end in tracks.stretches(section):
                draft.zones[track].append(Zone(start, end, round(speed / 3.6, 2)))


def _detection(document: Document, tracks: Tracks, draft: Draft) -> None:
    for detector in document.in_use("trainDetectionElement"):
        kind = detector.get("type")
        if kind not in ("", "axleCounter", "insulatedRailJoint", "trackCircuit"):
            draft.notes.add(say("Left out, because a {kind} limits no block", kind=kind[:40]), str(detector))
        elif spot := tracks.spot(detector):
            if not kind:
                draft.notes.add(say("Detectors with no `type` are taken to count axles"), str(detector))
            draft.limits.append(Limit(*spot[:2], "axle_counter" if kind in ("", "axleCounter") else "track_circuit"))


def _signals(document: Document, tracks: Tracks, draft: Draft) -> None:
    functions = {
        name: logic.get("function")
        for logic in document.root.all("interlocking/*/signalsIL/signalIL")
        + document.root.all("interlocking/*/*/signalsIL/signalIL")
        for name in refs(logic, "refersTo")
    }
    every = list(document.in_use("signalIS"))
    says_which = any(functions.values()) or any(signal.first("isTrainMovementSignal") for signal in every)
    found = []
    for signal in every:
        if reason := _no_place_to_stop(signal, functions.get(signal.get("id"), ""), says_which):
            draft.notes.add(say("Left out, because no warrant ends at {what}", what=reason), str(signal))
        elif (spot := tracks.spot(signal)) and spot[2] in _DIRECTIONS:
            found.append((signal, spot))
        elif spot:
            draft.notes.add(
                say("Signals left out, because no applicationDirection says which way they face"), str(signal)
            )
    if found and not says_which:
        draft.notes.add(say("The file does not say which signals are main signals, so all are taken as such"))
    names = Names()
    ids = choose_ids([signal for signal, _ in found], "S", names)
    for (signal, (track, offset, facing)), name in zip(found, ids, strict=True):
        for number, direction in enumerate(_DIRECTIONS[facing]):
            own = names.claim(f"{name}-down") if number else name
            draft.signals.append(Signal(own, track, offset, direction, label(signal)))


def _no_place_to_stop(signal: Element, function: str, says_which: bool) -> str:
    kinds = {child.tag for child in signal.children if child.tag.startswith("is")} - {"isValid"}
    roles = {function, *(child.get("type") for child in signal.all("isTrainMovementSignal"))} - {""}
    if roles and roles <= _NO_STOP:
        return signals_of(min(roles))
    if roles or kinds & {"isTrainMovementSignal", "isStopPost", "isEtcsSignal"}:
        return ""
    if kinds or signal.flag("isSwitchable") is False:
        return say("lineside boards")
    return say("signals that are not marked as governing train movements") if says_which else ""


def _beacons(document: Document, tracks: Tracks, draft: Draft) -> None:
    """Each balise that has a place of its own; else its group."""
    every = list(document.in_use("balise", "baliseGroup"))
    spots = {element: spot for element in every if (spot := next(tracks.spots(element), None))}

    def group(balise: Element) -> str:
        return balise.get("belongsToBaliseGroup") or balise.get("belongsToParent")

    placed, split = {element.get("id") for element in spots}, {group(element) for element in spots} - {""}
    for element in every:
        if element not in spots and group(element) not in placed and element.get("id") not in split:
            tracks.spot(element)  # for its warning
    found = [element for element in spots if element.get("id") not in split]
    draft.beacons += [Beacon(name, *spots[e][:2]) for e, name in zip(found, choose_ids(found, "B"), strict=True)]
