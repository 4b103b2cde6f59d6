import random
from collections import Counter

import pytest

from tests.support.toy_lines import Line, Train, name
from twin.core import Twin
from twin.planning.search import Budget, Stand, solve


def some_trains(rng, line):
    trains, stations = [], [index for index, cell in enumerate(line.cells) if cell.station]
    wanted = rng.choice((2, 3, 3, 4))
    for _ in range(30):
        cell, sense = rng.choice([i for i, c in enumerate(line.cells) if c.signals]), rng.choice((1, -1))
        length, front = rng.choice((61, 61, 61, 303, 507)), line.signal(cell, sense)
        road = {cell: rng.randrange(line.cells[cell].roads)}
        blocks = line.under(front, sense, length, [(c, road.get(c, 0)) for c in range(len(line.cells))])
        calls = (rng.choice(stations + [len(line.cells)] * 2 * line.border),)
        if rng.random() < 0.3 and (turns := [s for s in stations if (s - cell) * (s - calls[0]) > 0]):
            calls = (rng.choice(turns), *calls)
        train = line.settled(Train(front, sense, length, blocks, calls))
        fits = 0 < front - sense * length < line.edges[-1] and not any(blocks & other.blocks for other in trains)
        if fits and len(trains) < wanted and line.solvable([train]):
            trains.append(train)
    return trains


def set_up(line, trains):
    twin = Twin(line.network([train.length for train in trains]))
    commands = [{"type": "switch", "switch": switch, "position": "normal"} for switch in twin.graph.switches]
    commands.append({"type": "mode", "mode": "emergency"})
    for n, train in enumerate(trains):
        block = next(b for b in train.blocks if b[0] == line.cell_at(train.front, train.sense))
        front = {"track": name(block), "offset": train.front - line.edges[block[0]]}
        direction = "up" if train.sense > 0 else "down"
        commands.append({"type": "place", "train": f"T{n}", "front": front, "direction": direction})
    if line.closed:
        commands.append({"type": "possession.take", "possession": "P", "blocks": list(map(name, line.closed))})
    for command in commands:
        assert twin.apply({"at": 0, **command}).ok, command
    return twin


def compare(seed, tally):
    """Give warrants one after another, asking before each."""
    rng = random.Random(seed)
    line = Line.generate(rng)
    trains = some_trains(rng, line)
    while seed % 4 and not line.solvable(trains):  # or most would be stuck before any warrant is given
        trains.pop()
    blocks = [(c, road) for c, cell in enumerate(line.cells) for road in range(cell.roads) if cell.roads > 1 or c % 3]
    empty = [block for block in blocks if not any(block in train.blocks for train in trains)]
    empty_line = Line(line.cells, line.border)
    if empty and rng.random() < 0.25:
        line.closed = frozenset([rng.choice(empty)])
    twin, held = set_up(line, trains), list(trains)
    border = f"c{len(line.cells) - 1}r0:end"
    plans = {f"T{n}": [f"S{c}" if c < len(line.cells) else border for c in t.calls] for n, t in enumerate(trains)}
    before = line.solvable(trains)
    assert twin.ask({"type": "warrant.suggest", "destinations": plans})["verdict"] == (
        "clear" if before else "deadlock"
    )
    for n in rng.sample(range(len(trains)), len(trains)):
        moves = [move for move in line.moves(trains[n]) if line.free(move[1], held, n)]
        moves = [move for move in moves if empty_line.solvable([move[2]])]
        if not moves:
            continue
        rng.shuffle(moves)
        # Few warrants do any harm, so look for one that does.
        harmful = (m for m in moves[:4] if before and not line.solvable([*trains[:n], m[2], *trains[n + 1 :]]))
        to, path, after = next(harmful, moves[0])
        held[n] = trains[n]._replace(blocks=trains[n].blocks.union(path))
        trains[n] = line.settled(after)
        warrant = {"train": f"T{n}", "to": to, "via": list(map(name, path)), "accept_unknown": True}
        answer = twin.ask({"type": "warrant.check", "destinations": plans, **warrant})
        assert answer["ok"], (seed, answer)
        clear, found = line.solvable(trains), answer["deadlock"]
        assert found["verdict"] == ("clear" if clear else "deadlock"), (seed, found)
        if not clear:
            assert found["caused"] or not before, (seed, found)
            if before:
                assert not line.solvable([trains[int(train[1:])] for train in found["trains"]]), (seed, found)
        cases = {
            "any": True,
            "caused": before,
            "possession": line.closed,
            "promised": len(twin.railway.memory.warrants),
            "too long": any(len(t.blocks) > 1 and line.cells[line.cell_at(t.front, t.sense)].roads > 1 for t in trains),
            "turns in a section": any(len(t.calls) > 1 and line.cells[t.calls[0]].roads == 1 for t in trains),
            "ends in a section": any(t.calls and in_section(line, t.calls[-1]) for t in trains),
            "one loop": any(
                count > 1 and cell < len(line.cells) and line.cells[cell].roads > 1
                for cell, count in Counter(t.calls[-1] for t in trains if t.calls).items()
            ),
        }
        tally.update((case, clear) for case, present in cases.items() if present)
        assert twin.apply({"type": "warrant.propose", "at": 0, "warrant": f"W{n}", **warrant}).ok
        before = clear


def in_section(line, cell):
    return 0 < cell < len(line.cells) - 1 and line.cells[cell].roads == 1


@pytest.mark.parametrize("seeds", [range(200), pytest.param(range(200, 2200), marks=pytest.mark.long)])
def test_verdicts_agree_with_exhaustive_search(seeds):
    tally = Counter()
    for seed in seeds:
        compare(seed, tally)
    print(sorted(tally.items()))
    assert len(tally) == 16 and min(tally.values()) >= 3, tally
    assert 0.25 < tally["any", True] / (tally["any", True] + tally["any", False]) < 0.75


def test_the_search_is_exact_on_any_moves_and_its_order_works():
    verdicts = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        trains = []
        for first in rng.sample(range(12), 4):
            stands = [Stand(1 << first), *(Stand(1 << rng.randrange(12)) for _ in range(4))]
            stands[-1].finished = True
            for index, stand in enumerate(stands[:-1]):
                for after in rng.choices(stands[index + 1 : index + 3], k=rng.randint(1, 2)):
                    stand.moves.append((after.blocks | 1 << rng.randrange(12), after))
            trains.append(stands)

        def steps(state):
            for n in range(4):
                for need, after in state[n].moves:
                    if not any(need & stand.blocks for stand in state if stand is not state[n]):
                        yield (*state[:n], after, *state[n + 1 :])

        state = tuple(stands[0] for stands in trains)
        reached = [state]
        for known in reached:
            reached += set(steps(known)).difference(reached)
        result = solve(state, Budget(10_000))
        verdicts[result.verdict] += 1
        assert (result.verdict == "clear") == any(all(stand.finished for stand in known) for known in reached)
        for n, after in result.order:
            following = (*state[:n], after, *state[n + 1 :])
            assert following in steps(state)
            state = following
        assert all(stand.finished for stand in state) == (result.verdict == "clear")
    assert min(verdicts["clear"], verdicts["deadlock"]) > 40
