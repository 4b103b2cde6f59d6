"""What simulated drivers and track staff say on the radio."""

from typing import Literal, NamedTuple

from twin.track.graph import Graph
from twin.track.kilometres import format_km, km_at
from twin.track.towards import towards
from twin.track.walk import Cursor

Language = Literal["en", "es"]
Slip = Literal["train", "limit"]

_WORDS = {
    "read_back": (
        "Warrant {warrant}. Train {train} may proceed to {to}, and no further.",
        "Bloqueo {warrant}. El tren {train} puede circular hasta {to}, sin rebasar.",
    ),
    "standing": (
        "Train {train} is standing with its front at {place} on track {track}, facing {direction}, towards {towards}.",
        "El tren {train} está detenido con la cabeza en {place} de la vía {track}, "
        "en sentido {direction}, hacia {towards}.",
    ),
    "stopped": ("Train {train} has stopped as ordered.", "El tren {train} se ha detenido según lo ordenado."),
    "arrived": ("Train {train} has arrived complete at {to}.", "El tren {train} ha llegado completo a {to}."),
    "running": (
        "Train {train} is running at {speed} km/h, passing {place} on track {track}, towards {towards}.",
        "El tren {train} circula a {speed} km/h por {place} de la vía {track}, hacia {towards}.",
    ),
    "no_warrant": ("Train {train} has no warrant to read back.", "El tren {train} no tiene bloqueo que colacionar."),
    "going": ("We are on our way to block {block}.", "Vamos hacia el cantón {block}."),
    "empty": ("We have walked block {block}. It is empty.", "Hemos recorrido el cantón {block}. Está libre."),
    "found": ("In block {block} we have found: {what}.", "En el cantón {block} hemos encontrado: {what}."),
    "train": ("train {train}", "el tren {train}"),
    "trolley": ("a trolley with no radio", "una vagoneta sin radio"),
    "rolled": ("{train}, which has rolled away", "{train}, que se ha escapado"),
    "mended ctc": ("The CTC is working again.", "El CTC vuelve a funcionar."),
    "mended circuit": (
        "The detection of block {subject} is mended.",
        "La detección del cantón {subject} está reparada.",
    ),
    "mended trolley": (
        "The trolley is off the line, and block {subject} is empty.",
        "La vagoneta está fuera de la vía, y el cantón {subject} está libre.",
    ),
    "mended radio": (
        "The data radio of train {subject} works again.",
        "La radio de datos del tren {subject} ya funciona.",
    ),
    "mended runaway": ("{subject} is secured.", "{subject} está inmovilizado."),
    "km": ("km {km}", "el PK {km}"),
    "the border": ("the border", "la frontera"),
    "the end of the line": ("the end of the line", "el final de la línea"),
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
    return ReadBack(say("read_back", language, warrant=warrant, train=train, to=to), train, to)


def standing(graph: Graph, train: str, front: Cursor, language: Language = "en") -> str:
    return say("standing", language, train=train, **_where(graph, front, language))


def running(graph: Graph, train: str, front: Cursor, speed: float, language: Language = "en") -> str:
    return say("running", language, train=train, speed=f"{speed * 3.6:.0f}", **_where(graph, front, language))


def _where(graph: Graph, front: Cursor, language: Language) -> dict[str, str]:
    track, offset, up = front
    km, ahead = km_at(graph.tracks[track], offset), towards(graph, front)
    return {
        "place": f"{offset:.0f} m" if km is None else say("km", language, km=format_km(km)),
        "track": graph.tracks[track].name or track,
        "direction": say("up" if up else "down", language),
        "towards": say(ahead, language) if ahead in ("the border", "the end of the line") else ahead,
    }


def stopped(graph: Graph, train: str, front: Cursor, language: Language = "en") -> str:
    return f"{say('stopped', language, train=train)} {standing(graph, train, front, language)}"


def arrived(graph: Graph, train: str, to: str, front: Cursor, language: Language = "en") -> str:
    return f"{say('arrived', language, train=train, to=to)} {standing(graph, train, front, language)}"


def say(what: str, language: Language, /, **blanks: str) -> str:
    return _WORDS[what][language == "es"].format(**blanks)


def _mistaken_for(name: str, names: list[str]) -> str:
    others = [other for other in names if other.casefold() != name.casefold()]
    return max(others, key=lambda other: sum(a == b for a, b in zip(name, other, strict=False)), default=f"{name}1")
