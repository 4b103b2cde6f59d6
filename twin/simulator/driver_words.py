"""What a simulated driver says on the radio."""

from typing import Literal, NamedTuple

from twin.track.graph import Graph
from twin.track.kilometres import format_km, km_at
from twin.track.walk import Cursor

Language = Literal["en", "es"]
Slip = Literal["train", "limit"]

_WORDS = {
    "read_back": (
        "Warrant {warrant}. Train {train} may proceed to {to}, and no further.",
        "Bloqueo {warrant}. El tren {train} puede circular hasta {to}, sin rebasar.",
    ),
    "standing": (
        "Train {train} is standing with its front at {place} on track {track}, facing {direction}.",
        "El tren {train} está detenido con la cabeza en {place} de la vía {track}, en sentido {direction}.",
    ),
    "stopped": ("Train {train} has stopped as ordered.", "El tren {train} se ha detenido según lo ordenado."),
    "arrived": ("Train {train} has arrived complete at {to}.", "El tren {train} ha llegado completo a {to}."),
    "up": ("up", "ascendente"),
    "down": ("down", "descendente"),
}


class ReadBack(NamedTuple):
    """`train` and `to` are what a dispatcher who listens well would enter."""

    text: str
    train: str
    to: str


def read_back(
    graph: Graph, warrant: str, train: str, to: str, slip: Slip | None = None, language: Language = "en"
) -> ReadBack:
    """With a slip, the driver names the train or the limit that is most easily taken for the right one."""
    if slip == "train":
        train = _mistaken_for(train, list(graph.vehicles))
    elif slip == "limit":
        to = _mistaken_for(to, [*graph.signals, *graph.network.buffer_stops, *sorted(graph.borders)])
    return ReadBack(_say("read_back", language, warrant=warrant, train=train, to=to), train, to)


def standing(graph: Graph, train: str, front: Cursor, language: Language = "en") -> str:
    track, offset, up = front
    km = km_at(graph.tracks[track], offset)
    place = f"{offset:.0f} m" if km is None else f"km {format_km(km)}"
    direction = _say("up" if up else "down", language)
    return _say("standing", language, train=train, place=place, track=track, direction=direction)


def stopped(graph: Graph, train: str, front: Cursor, language: Language = "en") -> str:
    return f"{_say('stopped', language, train=train)} {standing(graph, train, front, language)}"


def arrived(graph: Graph, train: str, to: str, front: Cursor, language: Language = "en") -> str:
    return f"{_say('arrived', language, train=train, to=to)} {standing(graph, train, front, language)}"


def _say(what: str, language: Language, **blanks: str) -> str:
    return _WORDS[what][language == "es"].format(**blanks)


def _mistaken_for(name: str, names: list[str]) -> str:
    others = [other for other in names if other.casefold() != name.casefold()]
    return max(others, key=lambda other: sum(a == b for a, b in zip(name, other, strict=False)), default=f"{name}1")
