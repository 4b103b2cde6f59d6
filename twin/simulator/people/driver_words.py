"""What simulated drivers and track staff say on the radio. Whoever shows it puts it in the area's language."""

from typing import Literal, NamedTuple

from twin.kernel.texts import by_english, in_a_row, say_as
from twin.track.graph import Graph
from twin.track.kilometres import format_km, km_at
from twin.track.towards import towards
from twin.track.walk import Cursor

Slip = Literal["train", "limit"]

_ENDS = by_english(say_as("radio", "the border"), say_as("radio", "the end of the line"))


class ReadBack(NamedTuple):
    """`train` and `to` are what a dispatcher who listens well would enter."""

    text: str
    train: str
    to: str


def read_back(graph: Graph, warrant: str, train: str, to: str, slip: Slip | None = None) -> ReadBack:
    """With a slip, the driver names the train or the limit that is most easily taken for the right one."""
    if slip == "train":
        train = _mistaken_for(train, list(graph.vehicles))
    elif slip == "limit":
        to = _mistaken_for(to, [*graph.signals, *graph.network.buffer_stops, *sorted(graph.borders)])
    return ReadBack(
        say_as(
            "radio",
            "Warrant {warrant}. Train {train} may proceed to {to}, and no further.",
            warrant=warrant,
            train=train,
            to=to,
        ),
        train,
        to,
    )


def standing(graph: Graph, train: str, front: Cursor) -> str:
    return say_as(
        "radio",
        "Train {train} is standing with its front at {place} on track {track}, facing {direction}, towards {towards}.",
        train=train,
        **_where(graph, front),
    )


def running(graph: Graph, train: str, front: Cursor, speed: float) -> str:
    return say_as(
        "radio",
        "Train {train} is running at {speed} km/h, passing {place} on track {track}, towards {towards}.",
        train=train,
        speed=f"{speed * 3.6:.0f}",
        **_where(graph, front),
    )


def _where(graph: Graph, front: Cursor) -> dict[str, str]:
    track, offset, up = front
    km, ahead = km_at(graph.tracks[track], offset), towards(graph, front)
    return {
        "place": f"{offset:.0f} m" if km is None else say_as("radio", "km {km}", km=format_km(km)),
        "track": graph.tracks[track].name or track,
        "direction": say_as("radio", "up") if up else say_as("radio", "down"),
        "towards": _ENDS.get(ahead, ahead),
    }


def stopped(graph: Graph, train: str, front: Cursor) -> str:
    return in_a_row(
        say_as("radio", "Train {train} has stopped as ordered.", train=train), standing(graph, train, front)
    )


def arrived(graph: Graph, train: str, to: str, front: Cursor) -> str:
    return in_a_row(
        say_as("radio", "Train {train} has arrived complete at {to}.", train=train, to=to),
        standing(graph, train, front),
    )


def mended(kind: str, subject: str) -> str:
    return {
        "ctc": say_as("radio", "The CTC is working again."),
        "circuit": say_as("radio", "The detection of block {subject} is mended.", subject=subject),
        "trolley": say_as("radio", "The trolley is off the line, and block {subject} is empty.", subject=subject),
        "radio": say_as("radio", "The data radio of train {subject} works again.", subject=subject),
        "runaway": say_as("radio", "{subject} is secured.", subject=subject),
    }[kind]


def _mistaken_for(name: str, names: list[str]) -> str:
    others = [other for other in names if other.casefold() != name.casefold()]
    return max(others, key=lambda other: sum(a == b for a, b in zip(name, other, strict=False)), default=f"{name}1")
