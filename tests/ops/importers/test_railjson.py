import json

import pytest

from ops.importers import TrackFileError
from twin.track.graph import Graph


def railjson(tracks, **more):
    sections = [{"id": t, "length": 1000, "extensions": {"sncf": {"line_code": 42}}} for t in tracks]
    return json.dumps({"version": "3.4.12", "track_sections": sections, **more})


def junction(kind, ports, **more):
    ends = {port: {"track": port, "endpoint": "END" if port[0] == "A" else "BEGIN"} for port in ports}
    return railjson(ports, switches=[{"id": "P", "switch_type": kind, "ports": ends}], **more)


def at(position, **more):
    return {"id": f"x{position}", "track": "t", "position": position, **more}


@pytest.mark.parametrize(
    ("kind", "ways", "switches"),
    [
        ("link", "A-B", 0),
        ("point_switch", "A-B1 A-B2", 1),
        ("crossing", "A1-B1 A2-B2", 0),
        ("single_slip_switch", "A1-B1 A1-B2 A2-B2", 1),
        ("double_slip_switch", "A1-B1 A1-B2 A2-B1 A2-B2", 1),
        ("three_way", "A-L A-M A-R", 1),
    ],
)
def test_switch_types(read, kind, ways, switches):
    own = [{"id": "three_way", "groups": {leg: [{"src": "A", "dst": leg}] for leg in "LMR"}}]
    graph = Graph(read(junction(kind, sorted(set(ways.replace("-", " ").split())), extended_switch_types=own)))
    assert sorted(f"{t}-{way.track}" for (t, up), onward in graph.ways.items() for way in onward if up) == ways.split()
    assert len(graph.switches) == switches
    assert len({graph.block_at(t, 999 if t[0] == "A" else 1) for t in graph.tracks}) == 1


def test_equipment_follows_a_track_that_is_cut(read, warnings):
    network = read(
        railjson(
            "t",
            buffer_stops=[at(20)],
            detectors=[at(p, extensions={"sncf": {"kp": kp}}) for p, kp in ((300, "12+700"), (900, "12+100"))],
            signals=[at(880, direction="START_TO_STOP"), at(5000, direction="STOP_TO_START")],
            operational_points=[{"id": "op", "parts": [at(600)], "extensions": {"identifier": {"name": "Alda"}}}],
            speed_sections=[
                {"id": "v", "speed_limit": limit, "track_ranges": [{"track": "t", "begin": begin, "end": 1000}]}
                for limit, begin in ((30, 0), (10, 500))
            ],
        )
    )
    assert [(t.id, t.length, t.speed_limit, t.line, t.km) for t in network.tracks] == [
        ("t.1", 480, 30, "42", (12.98, 12.5)),
        ("t.2", 500, 10, "42", (12.5, 12.0)),
    ]
    assert network.buffer_stops == ("t.1:start",)
    assert [block.detection for block in network.blocks] == ["axle_counter", "axle_counter", "none"]
    assert [(s.track, s.offset, s.direction) for s in network.signals] == [("t.2", 380, "up")]
    assert (network.stations[0].name, network.stations[0].location.offset) == ("Alda", 100)
    assert any("x5000" in warning for warning in warnings)


def test_a_block_that_a_box_cuts_loses_its_detection(read):
    section = {"id": "t", "length": 1000, "geo": {"coordinates": [[0, 0], [0.009, 0]]}}
    file = json.dumps({"track_sections": [section], "buffer_stops": [at(0), at(1000)], "detectors": [at(300)]})
    assert [block.detection for block in read(file, bbox=(-1, -1, 0.0045, 1)).blocks] == ["axle_counter", "none"]
    with pytest.raises(TrackFileError, match="no coordinates"):
        read(railjson("t"), bbox=(-1, -1, 1, 1))


def test_refusals(read):
    with pytest.raises(TrackFileError, match="switch P is of type 'turntable'"):
        read(junction("turntable", "AB"))
    with pytest.raises(TrackFileError, match=r"track_sections\[0\].length"):
        read(railjson("t").replace("1000", "-1"))
