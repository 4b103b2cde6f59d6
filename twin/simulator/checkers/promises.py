"""Checks of the twin's promises. They see the ground truth and what the twin publishes, and share none of its rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from twin.core import Twin
from twin.simulator.equipment.fitment import Event
from twin.track.graph import Graph
from twin.track.interval import Interval, Stretch
from twin.track.network import Network

State = Mapping[str, Any]
SLACK = 0.01  # metres: published intervals are rounded


@dataclass(frozen=True, slots=True)
class Breach:
    seed: int
    at: float
    vehicle: str
    uncovered: Stretch

    def __str__(self) -> str:
        track, start, end = self.uncovered
        return (
            f"Seed {self.seed}, at {self.at:g} s: vehicle {self.vehicle} is outside protection "
            f"on track {track} from {start:.2f} to {end:.2f} m."
        )


def unprotected(graph: Graph, state: State, truth: Mapping[str, Interval]) -> Iterator[tuple[str, Stretch]]:
    """Containment: the parts of real vehicles that lie in no S2 and in no unknown or undetected block."""
    protected: dict[str, list[tuple[float, float]]] = {}
    for holder in (*state["trains"].values(), *state["unidentified"]):
        for span in holder["s2"]:
            protected.setdefault(span["track"], []).append((span["from"], span["to"]))
    for vehicle, spans in truth.items():
        for track, reached, end in spans:
            blind = [
                (piece.start, piece.end)
                for piece in graph.pieces[track]
                if state["blocks"][piece.block]["state"] in ("unknown", "undetected")
            ]
            for low, high in [*sorted(protected.get(track, []) + blind), (end, end)]:
                if min(low, end) - reached > SLACK:
                    yield vehicle, (track, reached, min(low, end))
                reached = max(reached, high)


class Discrimination:
    """For how much of the time trains stay discriminated, counted from when each first is."""

    def __init__(self) -> None:
        self.trains: dict[str, None] = {}  # those that have been discriminated
        self.ticks = 0
        self.kept = 0

    def observe(self, state: State) -> None:
        now = [name for name, train in state["trains"].items() if train["discriminated"]]
        self.trains.update(dict.fromkeys(now))
        self.ticks += len(self.trains)
        self.kept += len(now)

    @property
    def share(self) -> float | None:
        return self.kept / self.ticks if self.ticks else None


def divergence(
    network: Network, events: Sequence[Event], messages: Sequence[list[dict[str, Any]]], final: State
) -> str | None:
    """Determinism: how a replay differs from the run, if it does. `messages` are those of each event.

    The replay never asks for the state on the way, and half-way it carries on from a snapshot.
    """
    twin = Twin(network)
    for index, (event, expected) in enumerate(zip(events, messages, strict=True)):
        if index == len(events) // 2:
            twin = Twin.restore(network, twin.snapshot())
        if (sent := twin.apply(event).messages) != expected:
            return f"On replay, event {index + 1} (at {event['received']:g} s) sent {sent} instead of {expected}."
    state = twin.state()
    if different := [key for key in {**final, **state} if state.get(key) != final.get(key)]:
        return f"On replay, the final state differs in {', '.join(different)}."
    return None
