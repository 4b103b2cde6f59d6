"""Signals, balises and train detection."""

from ops.importers.blocks import Limit
from ops.importers.findings import Notes, signals_of
from ops.importers.names import Names
from ops.importers.railml2.tracks import SourceTrack, choose_ids, in_use, label
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.network import Beacon, Direction, Signal

_DIRECTIONS: dict[str, tuple[Direction, ...]] = {"up": ("up",), "down": ("down",), "both": ("up", "down")}
_MAIN_FUNCTIONS = ("home", "exit", "blocking", "intermediate")


def read_signals(tracks: list[SourceTrack], notes: Notes) -> tuple[Signal, ...]:
    found = []
    for track, element, offset in _find(tracks, notes, "signals/signal", "stopPosts/stopPost"):
        if not _is_place_to_stop(element, notes):
            continue
        if element.get("dir") in _DIRECTIONS:
            found.append((track, element, offset))
        else:
            notes.add(say("Signals left out, because `dir` does not say which way they face"), str(element))
    names = Names()
    signals = []
    for (track, element, offset), name in zip(found, choose_ids([e for _, e, _ in found], names), strict=True):
        if element.flag("virtual"):
            notes.add(say("Virtual signals are kept, though a driver may see nothing there"), name)
        for number, direction in enumerate(_DIRECTIONS[element.get("dir")]):
            place = track.locate(offset, direction == "up")
            signals.append(Signal(names.claim(f"{name}-down") if number else name, *place, direction, label(element)))
    return tuple(signals)


def read_beacons(tracks: list[SourceTrack], notes: Notes) -> tuple[Beacon, ...]:
    found = _find(tracks, notes, "balises/balise")
    names = choose_ids([element for _, element, _ in found])
    return tuple(Beacon(name, *track.locate(offset)) for (track, _, offset), name in zip(found, names, strict=True))


def read_limits(tracks: list[SourceTrack], notes: Notes) -> list[Limit]:
    limits = []
    paths = ("trainDetectionElements/trainDetector", "trainDetectionElements/trackCircuitBorder")
    for track, element, offset in _find(tracks, notes, *paths):
        if element.get("detectionObject") in ("obstacle", "endOfTrain"):
            notes.add(say("Detectors of obstacles or of a train's end limit no block, and are left out"), str(element))
            continue
        counts = element.tag == "trainDetector" and element.flag("axleCounting") is not False
        if counts and element.flag("axleCounting") is None:
            notes.add(say("Detectors without `axleCounting` are taken to count axles"), str(element))
        elif element.tag == "trainDetector" and not counts:
            notes.add(say("Detectors that do not count axles are taken as track circuit borders"), str(element))
        limits.append(Limit(*track.locate(offset), "axle_counter" if counts else "track_circuit"))
    return limits


def _find(tracks: list[SourceTrack], notes: Notes, *paths: str) -> list[tuple[SourceTrack, Element, float]]:
    return [
        (track, element, offset)
        for track in tracks
        for path in paths
        for element, offset in track.placed(f"ocsElements/{path}", notes)
        if in_use(element, notes)
    ]


def _is_place_to_stop(element: Element, notes: Notes) -> bool:
    kind = element.get("type")
    if element.tag == "stopPost" or kind in ("main", "combined"):
        return True
    if not kind:
        # Since 2.2 a speed board or a milepost is a signal too, told by a child element or by being fixed.
        boards = {"speed", "milepost", "levelCrossing", "catenary", "trainRadio", "braking", "line"}
        is_board = element.flag("switchable") is False or any(child.tag in boards for child in element.children)
        if element.get("function") in _MAIN_FUNCTIONS or not is_board:
            notes.add(say("Signals with no `type` are taken as main signals"), str(element))
            return True
    what = signals_of(kind) if kind else say("lineside boards")
    notes.add(say("Left out, because no warrant ends at {what}", what=what), str(element))
    return False
