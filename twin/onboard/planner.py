"""The way to a train's next calls, and the next group of blocks on it."""

import math
from collections.abc import Collection, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from twin.onboard.journey import Call, Passage, passages
from twin.onboard.refuges import berths
from twin.onboard.route import Route
from twin.track.graph import Graph, Piece, Way
from twin.track.paths import Step

WRONG_ROAD = 5000.0  # metres of detour that are better than running through the other direction's refuge


class Move(NamedTuple):
    piece: Piece
    up: bool
    way: Way | None
    before: "Move | None"


class Plan(NamedTuple):
    cost: float
    moves: list[Move]  # to the end of the block of the next terminus


class Group(NamedTuple):
    route: Route
    passages: list[Passage]
    to_terminus: bool


def next_run(calls: Sequence[Call]) -> Sequence[Call]:
    """The calls as far as the next terminus."""
    return calls[: next((n for n, call in enumerate(calls, 1) if call.ends_run), len(calls))]


def plan(
    graph: Graph, start: Step, calls: Sequence[Call], refuges: Collection[Step], tolls: Mapping[str, float]
) -> Plan | None:
    """The best way on from a piece through all the calls, without reversing. An infinite toll bars a block."""
    goals = [call.pieces(graph) for call in calls]
    last = {piece.block for piece in goals[-1]}
    order = count(1)
    queue = [(0.0, 0, 0, Move(*start, None, None))]
    done: set[tuple[Piece, bool, int]] = set()
    while queue:
        cost, _, made, move = heappop(queue)
        if (move.piece, move.up, made) in done:
            continue
        done.add((move.piece, move.up, made))
        onward = list(graph.beyond(move.piece, move.up))
        if made == len(goals) and all(piece.block != move.piece.block for piece, _, _ in onward):
            moves = []
            while move.before:
                moves.append(move)
                move = move.before
            return Plan(cost, moves[::-1])
        for piece, up, way in onward:
            toll = piece.end - piece.start + (tolls.get(piece.block, 0.0) if piece.block != move.piece.block else 0.0)
            if (piece, not up) in refuges and piece.block not in last:
                toll += WRONG_ROAD
            reached = made
            while reached < len(goals) and piece in goals[reached]:
                reached += 1
            leaves_terminus = made == len(goals) and piece.block != move.piece.block
            if toll < math.inf and graph.blocks[piece.block].detection != "none" and not leaves_terminus:
                heappush(queue, (cost + toll, next(order), reached, Move(piece, up, way, move)))
    return None


def next_group(route: Route, start: float, found: Plan, refuges: Collection[Step], length: float) -> Group:
    """From a chainage to the first refuge after which the plan needs none of the other direction's; else to its end.

    A group is reserved whole or not at all, so a train never waits where it would shut an opposing one in.
    """
    moves, roomy = found.moves, berths(route.graph, length)
    terminus, cut = moves[-1].piece.block, len(moves)
    for index in reversed(range(len(moves) - 1)):
        piece, up, _, _ = moves[index]
        if (piece, not up) in refuges and piece.block != terminus:
            break
        if (piece, up) in refuges and piece.block in roomy and moves[index + 1].piece.block != piece.block:
            cut = index + 1
    route = route.onward(move.way for move in moves[:cut] if move.way)
    end = start + sum(move.piece.end - move.piece.start for move in moves[:cut])
    return Group(route, passages(route, start, end), cut == len(moves))
