import pytest

from twin.core import Twin
from twin.simulator.world.networks import generate
from twin.track.graph import Graph
from twin.track.paths import paths_to


def every_way(graph, start, goal):
    """The block sequences of all ways to the goal, by plain recursion."""
    found = set()

    def go(piece, up, offset, used, blocks):
        blocks = blocks if blocks and blocks[-1] == piece.block else (*blocks, piece.block)
        if up == goal[2] and graph.piece_at(*goal) is piece and (goal[1] >= offset if up else goal[1] <= offset):
            found.add(blocks)
            return
        for following, onward, _ in graph.beyond(piece, up):
            if following not in used:
                go(following, onward, following.edge(not onward), used | {following}, blocks)

    piece = graph.piece_at(*start)
    go(piece, start[2], start[1], {piece}, ())
    return found


@pytest.mark.parametrize("seed", range(25))
def test_paths_agree_with_exhaustive_search(seed):
    graph = Graph(generate(seed))
    places = [(s.track, s.offset, s.direction == "up") for s in graph.signals.values()]
    for start in places[:6]:
        for goal in places:
            ways = every_way(graph, start, goal)
            found = {tuple(path.blocks()) for path in paths_to(graph, [start], goal, ())}
            assert found <= ways
            assert len(found) == min(len(ways), 2)


@pytest.mark.parametrize("seed", range(25))
def test_every_option_offered_can_be_proposed_as_it_is(seed):
    twin = Twin(generate(seed))
    track, train = twin.network.tracks[0], twin.network.vehicles[0].id
    twin.apply({"type": "mode", "at": 0, "mode": "emergency"})
    front = {"track": track.id, "offset": track.length / 2}
    assert twin.apply({"type": "place", "at": 0, "train": train, "front": front, "direction": "up"}).ok
    before = twin.snapshot()
    options = twin.ask({"type": "warrant.options", "train": train})["options"]
    assert options
    for option in options:
        answer = twin.ask({"type": "warrant.check", "train": train, **option})
        assert answer["ok"], (option, answer)
        assert answer["warrant"]["blocks"] == option["blocks"]
    assert twin.snapshot() == before
