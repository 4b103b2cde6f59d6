"""Small straight lines, and a plain search of every order of moves on them. It shares nothing with twin.planning."""

from itertools import accumulate, pairwise, product
from typing import NamedTuple

from twin.track.network import Block, Network, Platform, Signal, Span, Station, Switch, Track, Vehicle

SETBACK, HALF_PLATFORM = 10, 40


class Cell(NamedTuple):
    """One block, or two side by side."""

    length: int
    roads: int = 1
    signals: bool = True  # one near each end, facing that end
    station: bool = False


class Train(NamedTuple):
    front: int  # metres along the line
    sense: int  # +1 or -1
    length: int
    blocks: frozenset  # (cell, road)
    calls: tuple  # cells. It turns back at each but the last, which may be the border beyond the last cell
    may_turn: bool = True


def name(block):
    return f"c{block[0]}r{block[1]}"


class Line:
    def __init__(self, cells, border):
        self.cells, self.border = cells, border
        self.edges = [0, *accumulate(cell.length for cell in cells)]
        self.closed = frozenset()
        self._known = {}

    @classmethod
    def generate(cls, rng):
        def section():
            return [Cell(rng.choice((400, 600)), 1, rng.random() < 0.6, rng.random() < 0.35)]

        cells = [Cell(600, station=True)]
        for _ in range(rng.randint(1, 3)):
            throat = Cell(50, signals=False)
            cells += [throat, Cell(rng.choice((200, 400, 600)), 2, station=True), throat]
            cells += section() + (section() if rng.random() < 0.4 else [])
        return cls([*cells, Cell(600, station=True)], border=rng.random() < 0.5)

    def network(self, lengths):
        tracks, signals, stations, links, switches = [], [], [], [], []
        for index, cell in enumerate(self.cells):
            roads = [name((index, road)) for road in range(cell.roads)]
            tracks += [Track(road, cell.length) for road in roads]
            for road in roads if cell.signals else ():
                signals += [
                    Signal(f"{road}+", road, cell.length - SETBACK, "up"),
                    Signal(f"{road}-", road, SETBACK, "down"),
                ]
            if cell.station:
                low, high = cell.length / 2 - HALF_PLATFORM, cell.length / 2 + HALF_PLATFORM
                stations.append(Station(f"S{index}", platforms=tuple(Platform(r, r, low, high) for r in roads)))
            if index:
                pairs = product(range(self.cells[index - 1].roads), range(cell.roads))
                joints = [(f"{name((index - 1, a))}:end", f"{name((index, b))}:start") for a, b in pairs]
                if len(joints) == 1:
                    links += joints
                else:
                    switches.append(Switch(f"P{index}", {"normal": (joints[0],), "reverse": (joints[1],)}))
        return Network(
            1,
            "toy",
            tuple(tracks),
            links=tuple(links),
            switches=tuple(switches),
            buffer_stops=("c0r0:start", *(() if self.border else (f"{tracks[-1].id}:end",))),
            blocks=tuple(Block(track.id, "axle_counter", (Span(track.id, 0, track.length),)) for track in tracks),
            signals=tuple(signals),
            stations=tuple(stations),
            vehicles=tuple(Vehicle(f"T{n}", length, 4, 1, 1, 20, 5, 1, 1) for n, length in enumerate(lengths)),
        )

    def cell_at(self, front, sense):
        return next(index for index in range(len(self.cells)) if front - sense / 2 < self.edges[index + 1])

    def signal(self, cell, sense):
        return self.edges[cell + 1] - SETBACK if sense > 0 else self.edges[cell] + SETBACK

    def under(self, front, sense, length, blocks):
        low, high = sorted((front, front - sense * length))
        return frozenset(b for b in blocks if self.edges[b[0]] < high and self.edges[b[0] + 1] > low)

    def settled(self, train):
        """A train with either end at its next call has made it."""
        ends = min(train.blocks, default=(None,))[0], max(train.blocks, default=(None,))[0]
        while train.calls and train.calls[0] in ends:
            train = train._replace(calls=train.calls[1:])
        return train._replace(may_turn=True)

    def moves(self, train):
        """Each warrant, of any length, that the train could use: its limit, its blocks, and the train afterwards."""
        for sense in (train.sense, -train.sense)[: bool(train.calls) * (1 + train.may_turn)]:
            front = train.front if sense == train.sense else train.front + sense * train.length
            first, call = self.cell_at(front, sense), train.calls[0]
            own = next(block for block in train.blocks if block[0] == first)
            last = len(self.cells) if sense > 0 else -1
            for cell in range(first, last, sense):
                span = range(first + sense, cell + sense, sense)
                paths = [
                    (own, *zip(span, roads, strict=True))
                    for roads in product(*(range(self.cells[c].roads) for c in span))
                ]
                if cell == call - 1 == len(self.cells) - 1:
                    for path in paths:
                        yield f"{name(path[-1])}:end", path, Train(0, 1, 0, frozenset(), ())
                limit = self.signal(cell, sense)
                if not self.cells[cell].signals or (limit - front) * sense <= 0:
                    continue
                middle = self.edges[call] + self.cells[call].length // 2 if call < len(self.cells) else None
                calls = middle is not None and (middle - front) * sense >= 0 and (limit - middle) * sense >= 0
                stop = middle + sense * HALF_PLATFORM if calls and call != cell else limit
                for path in paths:
                    blocks = self.under(stop, sense, train.length, {*path, *train.blocks})
                    after = Train(stop, sense, train.length, blocks, train.calls[calls:], calls)
                    yield name(path[-1]) + "+-"[sense < 0], path, after
                if calls:
                    break

    def free(self, path, trains, mover):
        """A possession also holds the switches beside it, which lie for road 0."""
        if any(block in other.blocks for n, other in enumerate(trains) if n != mover for block in path):
            return False
        closed_cells = {cell for cell, _ in self.closed}
        diverges = [{a[0], b[0]} for a, b in pairwise(path) if a[1] or b[1]]
        return self.closed.isdisjoint(path) and all(closed_cells.isdisjoint(cells) for cells in diverges)

    def solvable(self, trains):
        seen, stack = {tuple(trains)}, [tuple(trains)]
        while stack:
            state = stack.pop()
            if not any(train.calls for train in state):
                return True
            taken = frozenset().union(*(train.blocks for train in state))
            for n, train in enumerate(state):
                if (train, self.closed) not in self._known:
                    moves = [(path, after) for _, path, after in self.moves(train) if self.free(path, [], n)]
                    self._known[train, self.closed] = [(set(path) - train.blocks, after) for path, after in moves]
                for need, after in self._known[train, self.closed]:
                    if taken.isdisjoint(need) and (following := (*state[:n], after, *state[n + 1 :])) not in seen:
                        seen.add(following)
                        stack.append(following)
        return False
