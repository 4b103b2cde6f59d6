"""What a train asks the others in its blocks, by relay: the rear of one ahead, and a point X from one facing."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

import msgspec

from twin.onboard.journey import Passage, Wait
from twin.onboard.point import Point
from twin.onboard.tables import RETRY, Json, Tables, stamp

SILENCE = 8.0  # seconds of asking in vain that count as no answer
Metres = Annotated[float, msgspec.Meta(ge=-1e8, le=1e8)]


class AskRear(msgspec.Struct, tag="rear?"):
    n: int
    blocks: list[str]


class Rear(msgspec.Struct, tag="rear"):
    n: int
    past: dict[str, Metres]  # by block: how far its rear is, at least, beyond the end that it enters by


class AskPoint(msgspec.Struct, tag="point?"):
    n: int
    block: str
    x: Metres
    version: int


class Grant(msgspec.Struct, tag="point", omit_defaults=True):
    n: int
    block: str
    x: Metres
    keeps: AskPoint | None = None  # from a train that is coming no further: it gives the rest up


Body = AskRear | Rear | AskPoint | Grant


class Extent(NamedTuple):
    """Chainages."""

    rear: float  # the furthest back that the train can be
    committed: float  # the nearest that its authority can be cut to
    authority: float
    horizon: float  # it wants authority as far as this, so as not to have to brake
    need: float  # for its next stop; -inf when it has none ahead


class Neighbours:
    def __init__(self, tables: Tables, separation: float) -> None:
        self._tables = tables
        self._separation = separation
        self._asked_at: dict[str, float] = {}
        self._unanswered_since: dict[str, float] = {}
        self._refused: dict[str, bool] = {}

    def hear(self, message: Json, passages: Sequence[Passage], extent: Extent, now: float) -> None:
        try:
            body: Body = msgspec.convert(message["body"], Body)
        except msgspec.ValidationError:
            return  # another make of controller; to this one, that is no answer
        other, held = message["from"], {p.block: p for p in passages if p.since < math.inf}
        if isinstance(body, AskRear):
            past = {b: math.floor(extent.rear - p.start) for b, p in held.items() if b in body.blocks and not p.turned}
            self._send(other, Rear(body.n, dict(past)), now)
        elif isinstance(body, Rear):
            for block, metres in body.past.items():
                if (passage := held.get(block)) and body.n >= stamp(passage.since):
                    passage.rears[other] = max(metres, passage.rears.get(other, -math.inf))
                    self._unanswered_since.pop(other, None)
        elif not (passage := held.get(body.block)):
            return
        elif isinstance(body, AskPoint):
            self._answer(other, passage, body, extent, now)
        elif point := passage.points.get(other):
            point.take_grant(body.n, body.x)
            self._unanswered_since.pop(other, None)
            self._refused[other] = body.x < point.wanted and body.n >= stamp(self._asked_at.get(other, now))
            if body.keeps:
                self._grant(other, passage, body.keeps, extent)

    def limits(self, passage: Passage, extent: Extent, now: float) -> Iterator[tuple[float, Wait]]:
        """How far each neighbour in a block lets the train go."""
        self._take_stock(passage, extent)
        if passage.turned:
            return  # those who came in before it, or from the other end, are behind it now
        if leader := self._leader(passage):
            limit = passage.start + passage.rears.get(leader, 0.0) - self._separation
            if limit < passage.end:
                yield max(limit, min(extent.authority, passage.start)), self._wait("following", leader, passage, now)
        for other, point in passage.points.items():
            why = "refused" if self._refused.get(other) else "facing"
            yield passage.start + max(point.limit, 0.0), self._wait(why, other, passage, now)

    def ask(self, passages: Sequence[Passage], extent: Extent, now: float) -> None:
        """Only when the answer will soon be needed."""
        behind: dict[str, list[str]] = {}
        for passage in passages:
            if passage.turned or passage.start > extent.horizon or passage.since == math.inf:
                continue
            if leader := self._leader(passage):
                limit = passage.start + passage.rears.get(leader, 0.0) - self._separation
                if limit < min(passage.end, extent.horizon):
                    behind.setdefault(leader, []).append(passage.block)
            want = (
                math.ceil(min(extent.need, extent.horizon, passage.end) - passage.start)
                if extent.need > -math.inf
                else 0
            )
            for other, point in passage.points.items():
                if point.limit < want and self._may_ask(other, now):
                    x = max(want, point.wanted if point.wanted < math.inf else _claim(passage, extent))
                    self._send(other, self._ask_point(passage, point, x, now), now)
        for leader, blocks in behind.items():
            if self._may_ask(leader, now):
                self._send(leader, AskRear(stamp(now), blocks), now)

    def _answer(self, other: str, passage: Passage, ask: AskPoint, extent: Extent, now: float) -> None:
        if (x := self._grant(other, passage, ask, extent)) is None:
            return
        keeps = None
        if (passage.turned or extent.need == -math.inf) and self._asked_at.get(other) != now:
            self._asked_at[other] = now
            keeps = self._ask_point(passage, passage.points[other], _claim(passage, extent), now)
        self._send(other, Grant(ask.n, passage.block, x, keeps), now)

    def _grant(self, other: str, passage: Passage, ask: AskPoint, extent: Extent) -> float | None:
        point = self._point(other, passage, extent)
        point.version = max(point.version, ask.version)
        keep = _claim(passage, extent)
        # The first to reserve keeps what it needs for its stop. If both did, neither might ever get there.
        if not passage.turned and all(r["train"] != other for r in self._tables.others(passage.block)[0]):
            keep = max(keep, extent.need - passage.start)
        return point.grant(ask.n, ask.x, math.ceil(keep))

    def _ask_point(self, passage: Passage, point: Point, x: float, now: float) -> AskPoint:
        point.ask(stamp(now), x)
        return AskPoint(stamp(now), passage.block, x, self._tables.known[passage.block].version)

    def _take_stock(self, passage: Passage, extent: Extent) -> None:
        """A grant binds until a table that is no older than the ask shows the other train gone."""
        table = self._tables.known[passage.block]
        facing = [r["train"] for r in table.reservations if r["entry"] != passage.entry]
        for other in facing:
            point = self._point(other, passage, extent)
            point.version = max(point.version, table.version)
        passage.points = {o: p for o, p in passage.points.items() if o in facing or table.version < p.version}

    def _point(self, other: str, passage: Passage, extent: Extent) -> Point:
        room = math.floor(passage.end - passage.start - self._separation)
        mine = _claim(passage, extent) if passage.turned else max(extent.authority - passage.start, 0.0)
        return passage.points.setdefault(other, Point(room, mine))

    def _leader(self, passage: Passage) -> str | None:
        earlier = self._tables.others(passage.block)[0]
        return next((r["train"] for r in reversed(earlier) if r["entry"] == passage.entry), None)

    def _wait(self, why: str, other: str, passage: Passage, now: float) -> Wait:
        silent = now - self._unanswered_since.get(other, now) > SILENCE
        return Wait("no_answer" if silent else why, other, passage.block)

    def _may_ask(self, other: str, now: float) -> bool:
        if 0 <= now - self._asked_at.get(other, -math.inf) < RETRY:
            return False
        self._asked_at[other] = now
        self._unanswered_since.setdefault(other, now)
        return True

    def _send(self, other: str, body: Body, now: float) -> None:
        self._tables.send("relay", now, to=other, body=msgspec.to_builtins(body))


def _claim(passage: Passage, extent: Extent) -> float:
    """How much of the block, from the end that it came in by, the train cannot give up."""
    return math.ceil(max(passage.end - extent.rear if passage.turned else extent.committed - passage.start, 0.0))
