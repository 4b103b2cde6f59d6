import copy
from pathlib import Path

import pytest

from twin.track.doubts import doubts
from twin.track.file import NetworkError, load_network
from twin.track.findings import in_brief


def block(name, *spans):
    spans = [{"track": track, "from": start, "to": end} for track, start, end in spans]
    return {"id": name, "detection": "axle_counter", "spans": spans}


def track(name, length, **more):
    return {"id": name, "length": length, **more}


def turnout(name, toe, normal, reverse, **more):
    return {"id": name, "positions": {"normal": [[toe, normal]], "reverse": [[toe, reverse]]}, **more}


def signal(name, offset):
    return {"id": name, "track": "w", "offset": offset, "direction": "up"}


W, P, E, S = (
    block("W", ("w", 0, 950)),
    block("P", ("w", 950, 1000), ("e", 0, 50), ("s", 0, 50)),
    block("E", ("e", 50, 1000)),
    block("S", ("s", 50, 200)),
)
TRACKS = [track("w", 1000), track("e", 1000), track("s", 200)]
P1 = turnout("P1", "w:end", "e:start", "s:start")
SOUND = {"format": 1, "id": "halt", "tracks": TRACKS, "switches": [P1], "buffer_stops": ["s:end"]}
SOUND |= {"blocks": [W, P, E, S], "signals": [signal("E1", 940)]}
CROSSING = {
    "format": 1,
    "id": "x",
    "tracks": [
        track("a", 1112, geometry=[[0, 0], [0.01, 0]]),
        track("b", 1112, geometry=[[0.004, -0.005], [0.004, 0.005]]),
    ],
}


def found(network):
    return list(in_brief(doubts(load_network(copy.deepcopy(network)))))


def test_sound_track_gets_no_warning():
    assert found(SOUND) == []
    assert doubts(load_network((Path(__file__).parents[3] / "deploy" / "demo_line.json").read_bytes())) == []


@pytest.mark.parametrize(
    ("changes", "fault", "mend"),
    [
        ({"blocks": [block("W", ("w", 0, 945)), P, E, S]}, "w is in no block from 945 to 950", "Extend block W"),
        ({"blocks": [block("W", ("w", 0, 947)), block("X", ("w", 947, 950)), P, E, S]}, "X is only 3 m", "Merge"),
        (
            {"blocks": [W, block("P", ("w", 950, 1000), ("e", 0, 50), ("s", 0, 8)), E, block("S", ("s", 8, 200))]},
            "Block S begins 8 m from switch P1",
            "clearance point",
        ),
        ({"blocks": [block("W", ("w", 0, 950), ("s", 50, 200)), P, E]}, "W is in parts", "its own block"),
        ({"buffer_stops": []}, "s:end is a border", "Add a buffer stop"),
        ({"signals": [signal("E1", 952)]}, "E1 is 2 m into block P", "back into W"),
        ({"signals": [signal("E1", 940), signal("E2", 940)]}, "E1 and E2", "Remove"),
        ({"switches": [P1 | {"flank": {"normal": {"P1": "reverse"}}}]}, "needs P1 in reverse", "remove the rule"),
        ({"tracks": [track("w", 1000, speed_limit=120), *TRACKS[1:]]}, "432 km/h", "give 33.3"),
        ({"tracks": [track("w", 1000, km=[0, 10]), *TRACKS[1:]]}, "kilometres cover 10000 m", "mileage break"),
        ({"tracks": [track("w", 1000, geometry=[[0, 0], [0, 1]]), *TRACKS[1:]]}, "coordinates run for", "longitude"),
        ({"stations": [{"id": "halt"}]}, "halt is nowhere", "platform"),
    ],
)
def test_a_doubt_names_the_element_and_the_mend(changes, fault, mend):
    [line] = found(SOUND | changes)
    assert fault in line
    assert mend in line


def test_a_flank_switch_on_the_route_itself():
    def warnings(required):
        switches = [P1 | {"flank": {"reverse": {"P2": required}}}, turnout("P2", "y:start", "trap:end", "s:end")]
        tracks = [*TRACKS, track("y", 500), track("trap", 500)]
        return " ".join(found(SOUND | {"tracks": tracks, "switches": switches, "buffer_stops": []}))

    assert "needs P2 in normal, but a train that passes that way needs P2 in reverse" in warnings("normal")
    assert "flank" not in warnings("reverse")


def test_a_crossing_needs_one_block():
    apart = found(CROSSING | {"blocks": [block("A", ("a", 0, 1112)), block("B", ("b", 0, 1112))]})
    assert "a (at 445 m) and b (at 556 m) cross in different blocks" in apart[0]
    [line] = found(CROSSING | {"blocks": [block("X", ("a", 0, 1112), ("b", 0, 1112))]})
    assert "cannot be reached" in line


@pytest.mark.parametrize(
    ("one", "other", "loose"),
    [
        ({"line": "L", "km": [0, 1]}, {"line": "L", "km": [1, 2]}, True),
        ({"line": "L", "km": [0, 1]}, {"line": "L", "km": [0, 1]}, False),
        ({"geometry": [[0, 0], [0.009, 0]]}, {"geometry": [[0.009005, 0], [0.018, 0]]}, True),
        ({"geometry": [[0, 0], [0.009, 0]]}, {"geometry": [[0, 0.00004], [0.009, 0.00004]]}, False),
    ],
)
def test_ends_that_meet_are_loose_but_those_of_a_double_track_are_not(one, other, loose):
    lines = found({"format": 1, "id": "x", "tracks": [track("a", 1000, **one), track("b", 1000, **other)]})
    assert any("a:end and b:start are at the same place" in line for line in lines) == loose
    assert any("same place" in line for line in lines) == loose


def test_many_of_a_kind_are_one_line():
    [line] = found(SOUND | {"stations": [{"id": f"s{n}"} for n in range(100)]})
    assert line.endswith("s7, s8 and 91 more.")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"blocks": [block("W", ("w", 0, 960)), P]}, "End W at 950 m, or start P at 960 m"),
        ({"buffer_stops": ["s:start"]}, "s:start is used more than once: by a buffer stop and by switch P1. Keep one"),
        ({"signals": [signal("E1", 1200)]}, "Signal E1 is at 1200 m on track w, which is 1000 m long. Correct"),
    ],
)
def test_an_error_names_the_mend(changes, words):
    with pytest.raises(NetworkError, match=words):
        load_network(SOUND | changes)
