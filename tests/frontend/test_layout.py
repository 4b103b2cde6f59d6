"""The layout's promises, on generated railways and on graphs that no sane engineer would build."""

import math
import random
from itertools import combinations, pairwise
from pathlib import Path

import pytest

from frontend.layout import automatic, lay_out
from ops.importers import read_track_file
from twin.simulator.world.networks import generate
from twin.track.file import load_network
from twin.track.graph import Graph

ROOT = Path(__file__).parents[2]
DEMO = load_network((ROOT / "deploy/demo_line.json").read_bytes())


def railway(links=(), switches=(), lengths=None):
    """A switch is (toe, leg, leg, …), or its positions as in the file. Tracks come into being by being named."""
    positions = [
        s if isinstance(s, dict) else {f"p{i}": [[s[0], leg]] for i, leg in enumerate(s[1:])} for s in switches
    ]
    joints = [*links, *(joint for each in positions for pairs in each.values() for joint in pairs)]
    lengths = {end.split(":")[0]: 300 for joint in joints for end in joint} | (lengths or {})
    return load_network(
        {
            "format": 1,
            "id": "test",
            "tracks": [{"id": track, "length": length} for track, length in lengths.items()],
            "links": [list(link) for link in links],
            "switches": [{"id": f"w{i}", "positions": each} for i, each in enumerate(positions)],
        }
    )


def loops(count):
    ways = [((f"o{i}:end", f"a{i}:start", f"b{i}:start"), (f"o{i + 1}:start", f"a{i}:end", f"b{i}:end")) for i in count]
    return [switch for pair in ways for switch in pair]


def tangle(seed):
    """Track ends joined at random."""
    chance = random.Random(seed)
    lengths = {f"t{i}": chance.choice([0.5, 30, 400, 9000]) for i in range(chance.randint(1, 30))}
    ends = [f"{track}:{end}" for track in lengths for end in ("start", "end")]
    chance.shuffle(ends)
    joined = []
    while len(ends) >= 4:
        joined.append([ends.pop() for _ in range(chance.choice([1, 2, 2, 3, 3, 3, 4]))])
    return railway([j for j in joined if len(j) == 2], [j for j in joined if len(j) > 2], lengths)


SLIP = {f"{a}{b}": [[f"{a}:end", f"{b}:start"]] for a in "ab" for b in "cd"}
FLAT = {
    "one track": railway(lengths={"a": 10}),
    "end to end and start to start": railway([("a:end", "b:end"), ("b:start", "c:start")]),
    "ring of one track": railway([("a:end", "a:start")]),
    "ring with stations": railway([("o3:end", "o0:start")], loops(range(3))),
    "balloon loop": railway(switches=[("a:end", "b:start", "b:end")]),
    "wye": railway(
        switches=[("a:end", "x:start", "z:end"), ("b:end", "y:start", "x:end"), ("c:end", "z:start", "y:end")]
    ),
    "double slip": railway(switches=[SLIP]),
    "three-way": railway(switches=[("a:end", "b:start", "c:start", "d:start")]),
    "ladder": railway(switches=[(f"l{i}:end", f"l{i + 1}:start", f"s{i}:start") for i in range(25)]),
    "separate pieces": railway(switches=loops([0, 5]), lengths={"alone": 50}),
    "demo line": DEMO,
}


def segments(layout):
    return [(a[1:], b[1:]) for track in layout["tracks"] for line in track["lines"] for a, b in pairwise(line)]


def beside(segment, point):
    """How far a point is along a segment's line, and how far to one side of it."""
    (x0, y0), (x1, y1) = segment
    dx, dy, px, py = x1 - x0, y1 - y0, point[0] - x0, point[1] - y0
    return (px * dx + py * dy) / math.hypot(dx, dy), (px * dy - py * dx) / math.hypot(dx, dy)


def overlaps(layout):
    found = []
    for one, other in combinations([s for s in segments(layout) if math.dist(*s) > 2], 2):
        (start, off), (end, off_too) = sorted(beside(one, point) for point in other)
        if max(abs(off), abs(off_too)) < 0.1 and min(end, math.dist(*one)) - max(start, 0) > 2:
            found.append((one, other))
    return found


def crossings(layout):
    def straddles(one, other):
        low, high = sorted(beside(one, point)[1] for point in other)
        return low < -0.1 and high > 0.1

    long_enough = [s for s in segments(layout) if math.dist(*s) > 0.1]
    return sum(straddles(a, b) and straddles(b, a) for a, b in combinations(long_enough, 2))


def check_joined_up(network):
    layout = lay_out(Graph(network))
    lines = {track["id"]: track["lines"] for track in layout["tracks"]}
    marks = [{tuple(mark["leaves"]), tuple(mark["resumes"])} for mark in layout["continuations"]]
    for track in network.tracks:
        offsets = [knot[0] for line in lines[track.id] for knot in line]
        assert offsets == sorted(offsets)
        assert (offsets[0], offsets[-1]) == (0, track.length)
        assert sum(math.dist(a[1:], b[1:]) for line in lines[track.id] for a, b in pairwise(line)) > 10
        for before, after in pairwise(lines[track.id]):
            assert {before[-1][1:], after[0][1:]} in marks

    def point(end):
        track, which = end.rsplit(":", 1)
        return lines[track][0][0][1:] if which == "start" else lines[track][-1][-1][1:]

    joints = [joint for switch in network.switches for pairs in switch.positions.values() for joint in pairs]
    for one, other in [*network.links, *joints]:
        assert math.dist(point(one), point(other)) < 0.05
    return layout


@pytest.mark.parametrize("name", FLAT)
def test_a_railway_that_can_lie_flat_is_drawn_without_crossings(name):
    layout = check_joined_up(FLAT[name])
    assert overlaps(layout) == []
    assert crossings(layout) == 0


@pytest.mark.parametrize("make", [generate, tangle])
def test_every_track_is_drawn_joined_up_and_apart(make):
    for seed in range(25):
        assert overlaps(check_joined_up(make(seed))) == [], f"seed {seed}"


def test_the_checks_can_fail():
    def drawing(*lines):
        return {"tracks": [{"lines": [[(0, *start), (1, *end)]]} for start, end in lines]}

    assert overlaps(drawing([(0, 0), (50, 0)], [(90, 0), (40, 0)]))
    assert crossings(drawing([(0, 0), (50, 50)], [(0, 50), (50, 0)])) == 1


@pytest.mark.parametrize(("name", "most"), [("eidsvoll", 0), ("weert", 2)])
def test_real_stations(name, most):
    path = ROOT.parent / f"shared/data/railml/{name}.railml"
    if not path.exists():
        pytest.skip("the real railML files are not here")
    layout = check_joined_up(read_track_file(path, lambda warning: None))
    assert overlaps(layout) == []
    assert crossings(layout) <= most


def test_the_main_line_is_straight_and_runs_the_way_of_its_offsets():
    layout = lay_out(Graph(railway(switches=loops(range(3)))))
    main = [knot for track in layout["tracks"] if track["id"][0] != "b" for knot in track["lines"][0]]
    assert len({y for _, _, y in main}) == 1
    assert all(track["lines"][0][0][1] < track["lines"][0][-1][1] for track in layout["tracks"])


def test_the_demo_line_is_folded_to_fit_a_screen():
    layout = lay_out(Graph(DEMO))
    assert layout["continuations"]
    assert min(1440 / layout["width"], 820 / layout["height"]) > 0.75
    assert layout == lay_out(Graph(DEMO))


def test_a_large_network_is_laid_out_by_another_process(monkeypatch):
    network = railway(switches=loops(range(100)))
    monkeypatch.setattr(automatic, "lay_out", None)
    assert automatic.automatic(network) == lay_out(Graph(network))


def test_thousands_of_tracks():
    layout = check_joined_up(railway(switches=loops(range(700))))
    assert 1 < layout["width"] / layout["height"] < 3
