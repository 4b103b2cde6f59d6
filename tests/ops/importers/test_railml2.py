import pytest

from ops.importers import TrackFileError
from twin.track.graph import Graph

OPEN, BUFFER = "<openEnd/>", "<bufferStop/>"


def railml(*tracks, rest=""):
    return (
        '<railml xmlns="https://www.railml.org/schemas/2021" xmlns:x="urn:extension" version="2.5">'
        f"<infrastructure><tracks>{''.join(tracks)}</tracks>{rest}</infrastructure></railml>"
    )


def track(name, length, begin=OPEN, end=OPEN, nodes="", *, topology="", body="", start='pos="0"', finish=""):
    return (
        f'\n<track id="{name}"><trackTopology><trackBegin {start}>{begin}</trackBegin>'
        f'<trackEnd pos="{length}" {finish}>{end}</trackEnd><connections>{nodes}</connections>{topology}'
        f"</trackTopology>{body}</track>"
    )


def to(name, orientation="", extra=""):
    """One half of a connection; `back` is the other."""
    return f'<connection id="{name}" ref="{name}-back" orientation="{orientation}" {extra}/>'


def back(name, orientation=""):
    return f'<connection id="{name}-back" ref="{name}" orientation="{orientation}"/>'


def switch(name, pos, *branches, extra=""):
    return f'<switch id="{name}" pos="{pos}" {extra}>{"".join(branches)}</switch>'


def ocs(group, *elements):
    return f"<ocsElements><{group}>{''.join(elements)}</{group}></ocsElements>"


def detection(counters=(), joints=()):
    return ocs(
        "trainDetectionElements",
        *(f'<trainDetector pos="{pos}" axleCounting="true"/>' for pos in counters),
        *(f'<trackCircuitBorder pos="{pos}"/>' for pos in joints),
    )


def ways(switch):
    return {name: " ".join(joint) for name, (joint,) in switch.positions.items()}


def blocks(network):
    return {tuple(sorted((s.track, s.start, s.end) for s in b.spans)): b.detection for b in network.blocks}


def said(warnings, words):
    return any(words in warning for warning in warnings)


def test_a_loop_on_a_track_that_does_not_begin_at_zero(read):
    nodes = switch("B", 1800, to("b", "incoming")) + switch("A", 1200, to("a", "outgoing"))
    network = read(
        railml(track("m", 2000, BUFFER, nodes=nodes, start='pos="1000"'), track("s", 610, back("b"), back("a")))
    )
    assert network.id == "rio-alto"
    assert {t.id: t.length for t in network.tracks} == {"m.1": 200, "m.2": 600, "m.3": 200, "s": 610}
    assert [ways(s) for s in network.switches] == [
        {"normal": "m.1:end m.2:start", "reverse": "m.1:end s:end"},
        {"normal": "m.3:start m.2:end", "reverse": "m.3:start s:start"},
    ]
    assert network.buffer_stops == ("m.1:start",)
    assert Graph(network).borders == {"m.3:end"}


def test_tracks_meet_in_any_sense(read):
    network = read(railml(track("a", 9, to("x"), to("y")), track("b", 9, back("x")), track("c", 9, end=back("y"))))
    assert set(network.links) == {("a:start", "b:start"), ("a:end", "c:end")}


@pytest.mark.parametrize(
    ("pos", "orientation", "expected"),
    [
        (0, "outgoing", {"normal": "n:end m:start", "reverse": "n:end s:start"}),
        (0, "incoming", {"normal": "m:start n:end", "reverse": "m:start s:start"}),
        (100, "outgoing", {"normal": "m:end n:end", "reverse": "m:end s:start"}),
        (100, "incoming", {"normal": "n:end m:end", "reverse": "n:end s:start"}),
    ],
)
def test_a_switch_at_the_end_of_its_track(read, pos, orientation, expected):
    ends = (OPEN, to("n")) if pos else (to("n"), OPEN)
    main = track("m", 100, *ends, switch("P", pos, to("s", orientation)))
    network = read(railml(main, track("n", 50, end=back("n")), track("s", 50, back("s"))))
    assert (ways(network.switches[0]), network.links, len(network.tracks)) == (expected, (), 3)


def test_a_switch_that_lists_both_legs(read):
    legs = to("l", "outgoing", 'course="left"'), to("s", "outgoing", 'course="straight"')
    main = track("m", 100, end="", nodes=switch("P", 100, *legs))
    network = read(railml(main, track("l", 50, back("l")), track("s", 50, back("s"))))
    assert ways(network.switches[0]) == {"normal": "m:end s:start", "reverse": "m:end l:start"}


def test_three_way_and_normal_position(read):
    legs = to("l", "outgoing", 'course="left"'), to("r", "outgoing", 'course="right"')
    main = track("m", 100, nodes=switch("P", 40, *legs, extra='normalPosition="left"'))
    network = read(railml(main, track("l", 50, back("l")), track("r", 50, back("r"))))
    assert ways(network.switches[0]) == {
        "normal": "m.1:end l:start",
        "straight": "m.1:end m.2:start",
        "right": "m.1:end r:start",
    }


def test_a_crossover_with_no_track_of_its_own(read, warnings):
    one, other = switch("A", 40, to("x", "outgoing")), switch("B", 60, back("x", "incoming"))
    network = read(railml(track("a", 100, nodes=one), track("b", 100, nodes=other)))
    assert [ways(s)["reverse"] for s in network.switches] == ["a.1:end A-leg:start", "b.2:start A-leg:end"]
    assert said(warnings, "Tracks of 1 m were added")


def test_two_switches_at_one_place_can_be_passed_in_turn(read):
    nodes = switch("OUT", 50, to("o", "outgoing")) + switch("IN", 50, to("i", "incoming"))
    graph = Graph(read(railml(track("m", 100, nodes=nodes), track("i", 9, end=back("i")), track("o", 9, back("o")))))
    (way,) = graph.ways["i", True]
    assert {onward.track for onward in graph.ways[way.track, way.up]} == {"m.2", "o"}


def test_a_branch_that_is_not_in_the_file_is_a_border(read, warnings):
    network = read(railml(track("m", 100, BUFFER, BUFFER, switch("P", 50, to("gone", "outgoing")))))
    assert Graph(network).borders == {"P-leg:end"}
    assert said(warnings, "connection gone (line 2)")


def crossing(kind, incoming="", outgoing=""):
    branches = to("o", "outgoing", outgoing) + to("i", "incoming", incoming)
    node = f'<crossing id="X" pos="50" type="{kind}">{branches}</crossing>'
    return railml(track("m", 100, nodes=node), track("i", 90, end=back("i")), track("o", 90, back("o")))


def test_a_plain_crossing_is_two_links_in_one_block(read):
    network = read(crossing("simpleCrossing"))
    assert (set(network.links), network.switches) == ({("m.1:end", "m.2:start"), ("i:end", "o:start")}, ())
    assert (("i", 50, 90), ("m.1", 10, 50), ("m.2", 0, 40), ("o", 0, 40)) in blocks(network)


def test_a_crossing_written_on_both_its_tracks(read):
    one = f'<crossing pos="50" type="simpleCrossing">{to("x", "rightAngled")}</crossing>'
    other = f'<crossing pos="50" type="simpleCrossing">{back("x", "rightAngled")}</crossing>'
    graph = Graph(read(railml(track("a", 100, nodes=one), track("b", 100, nodes=other))))
    assert [[way.track for way in graph.ways[name, True]] for name in ("a.1", "b.1")] == [["a.2"], ["b.2"]]
    assert graph.block_at("a.1", 49) == graph.block_at("b.2", 1)


@pytest.mark.parametrize(
    ("kind", "incoming", "outgoing", "curves"),
    [
        ("doubleSwitchCrossing", "", "", {"joining", "leaving"}),
        ("simpleSwitchCrossing", 'passable="true"', 'passable="false"', {"joining"}),
        ("simpleSwitchCrossing", 'passable="false"', "", {"leaving"}),
        ("simpleSwitchCrossing", "", "", {"joining", "leaving"}),
    ],
)
def test_slips(read, warnings, kind, incoming, outgoing, curves):
    every = {"joining": "m.2:start i:end", "leaving": "m.1:end o:start"}
    expected = {"normal": "m.1:end m.2:start", "across": "i:end o:start"} | {name: every[name] for name in curves}
    assert ways(read(crossing(kind, incoming, outgoing)).switches[0]) == expected
    assert said(warnings, "Single slips") == (kind.startswith("simple") and len(curves) == 2)


def test_blocks_and_their_kinds(read, warnings):
    main = track(
        "m", 1000, nodes=switch("P", 300, to("s", "outgoing")), body=detection((100, 400, 600), (600.2, 800, 1000))
    )
    network = read(railml(main, track("s", 200, back("s"), BUFFER, body=detection((), (50,)))))
    assert blocks(network) == {
        (("m.1", 0, 100),): "none",  # nothing counts axles in at the border
        (("m.1", 100, 300), ("m.2", 0, 100), ("s", 0, 50)): "track_circuit",
        (("m.2", 100, 300),): "axle_counter",
        (("m.2", 300, 500),): "track_circuit",
        (("m.2", 500, 700),): "track_circuit",
        (("s", 50, 200),): "track_circuit",
    }
    assert said(warnings, "do not close off") and said(warnings, "only some of their ends")


def test_a_detector_on_a_joint_closes_both_sides(read):
    network = read(railml(track("a", 100, BUFFER, to("x"), body=detection((100,))), track("b", 100, back("x"), BUFFER)))
    assert blocks(network) == {(("a", 0, 100),): "axle_counter", (("b", 0, 100),): "axle_counter"}


def test_a_detector_that_divides_nothing(read, warnings):
    read(railml(track("ring", 500, to("x"), back("x"), body=detection((100,)))))
    assert said(warnings, "same block on both sides, so another may be missing: ring@100")


def test_without_detectors_blocks_end_at_signals_and_clear_of_switches(read):
    signal = ocs("signals", '<signal id="S" pos="100" dir="up" type="main"/>')
    main = track("m", 600, nodes=switch("P", 300, to("s", "outgoing")), body=signal)
    found = blocks(read(railml(main, track("s", 45, back("s")))))
    assert set(found.values()) == {"none"}
    assert set(found) == {
        (("m.1", 0, 100),),
        (("m.1", 100, 260),),
        (("m.1", 260, 300), ("m.2", 0, 40), ("s", 0, 45)),
        (("m.2", 40, 300),),
    }


def test_signals_and_their_ids(read, warnings):
    body = ocs(
        "signals",
        '<signal id="s1" name="A 1" pos="50" dir="up" type="main"/>',
        '<signal id="s2" name="Hs" code="B2" pos="50" dir="down" type="combined"/>',
        '<signal id="s3" name="Hs" pos="10" dir="both" type="main"><state status="planned"/></signal>',
        '<signal id="far" pos="500" dir="up" type="main"/>',
        '<signal id="distant" pos="5" dir="up" type="distant"/>',
        '<signal id="board" pos="5" dir="up"><speed/></signal>',
        '<signal id="faceless" pos="5" type="main"/>',
        '<signal id="closed" pos="5" dir="up" type="main"><states><state disabled="true"/></states></signal>',
        '<x:signal id="foreign" pos="5" dir="up" type="main"/>',
    )
    body += ocs("stopPosts", '<stopPost id="H" pos="90" dir="up"/>') + ocs("balises", '<balise id="b" pos="70"/>')
    main = track("m", 100, nodes=switch("P", 50, to("s", "outgoing")), body=body)
    network = read(railml(main, track("s", 9, back("s"))))
    assert [(s.id, s.track, s.offset, s.direction) for s in network.signals] == [
        ("A-1", "m.1", 50, "up"),
        ("B2", "m.2", 0, "down"),
        ("s3", "m.1", 10, "up"),
        ("s3-down", "m.1", 10, "down"),
        ("H", "m.2", 40, "up"),
    ]
    assert [(b.id, b.track, b.offset) for b in network.beacons] == [("b", "m.2", 20)]
    assert all(said(warnings, f"signal {name} ") for name in ("far", "distant", "board", "faceless", "closed", "s3"))


def test_a_signal_just_past_a_detector_ends_the_block_before_it(read, warnings):
    places = ((99, "down"), (99, "up"), (101, "up"), (110, "up"))
    signals = ocs("signals", *(f'<signal pos="{pos}" dir="{way}" type="main"/>' for pos, way in places))
    network = read(railml(track("m", 200, BUFFER, BUFFER, body=signals + detection((100,)))))
    assert [signal.offset for signal in network.signals] == [100, 99, 100, 110]
    assert said(warnings, "moved back")


def test_falling_mileage_with_a_gap(read):
    gap = '<mileageChanges><mileageChange pos="600" absPosIn="9400" absPos="9000"/></mileageChanges>'
    main = track("m", 1000, nodes=switch("P", 200, to("s", "outgoing")), topology=gap, start='pos="0" absPos="10000"')
    line = '<trackGroups><line id="li" name="R2"><trackRef ref="m"/></line></trackGroups>'
    network = read(railml(main, track("s", 100, back("s"), start='pos="0" absPos="9800" absDir="falling"'), rest=line))
    assert [(t.line, t.km, t.km_breaks) for t in network.tracks] == [
        ("R2", (10, 9.8), ()),
        ("R2", (9.8, 8.6), ((400, 9.4, 9),)),
        ("L1", (9.8, 9.7), ()),
    ]


def test_mileage_that_only_repeats_pos(read):
    marks = {"start": 'pos="0" absPos="0"', "finish": 'absPos="100"'}
    side_by_side = read(railml(track("a", 100, **marks), track("b", 100, **marks)))
    assert [t.km for t in side_by_side.tracks] == [(0, 0.1), (0, 0.1)]
    in_a_row = read(railml(track("a", 100, end=to("x"), **marks), track("b", 100, back("x"), **marks)))
    assert [t.km for t in in_a_row.tracks] == [None, None]


def test_a_track_is_cut_where_its_speed_limit_changes(read):
    changes = (
        '<speedChange pos="0" dir="up" vMax="90" profileRef="line"/>'
        '<speedChange pos="600" dir="down" vMax="36" profileRef="works"/>'
        '<speedChange pos="400" dir="down" vMax="end" profileRef="works"/>'
    )
    network = read(
        railml(track("m", 1000, body=f"<trackElements><speedChanges>{changes}</speedChanges></trackElements>"))
    )
    assert [(t.length, t.speed_limit) for t in network.tracks] == [(400, 25), (200, 10), (400, 25)]


@pytest.mark.parametrize(
    ("begin", "end", "epsg", "geometry"),
    [
        ("60 10", "60 10.018", "urn:ogc:def:crs:EPSG::4326", ((10, 60), (10.018, 60))),
        ("10 60 120", "10.018 60 121", "", ((10, 60), (10.018, 60))),
        ("0 5", "1000 5", "", ()),
        ("1 5", "80 5", "", ()),
        ("60 10", "60 10.018", "25832", ()),
    ],
)
def test_only_real_coordinates_are_kept(read, warnings, begin, end, epsg, geometry):
    ends = (f'<geoCoord coord="{coord}" epsgCode="{epsg}"/>{OPEN}' for coord in (begin, end))
    assert read(railml(track("m", 1000, *ends))).tracks[0].geometry == geometry
    assert said(warnings, "Coordinates left out") == (not geometry)


def test_stations(read, warnings):
    main = track(
        "m",
        2000,
        nodes=switch("P", 200, to("s", "outgoing")),
        topology='<crossSections><crossSection pos="1500" ocpRef="o2"/></crossSections>',
        body='<trackElements><platformEdges><platformEdge name="1" pos="150" length="100" ocpRef="o1"/>'
        "</platformEdges></trackElements>",
    )
    ocps = '<ocp id="o1" code="ALD" name="Alda"/><ocp id="o2" name="Bera"/><ocp id="o3"/><ocp id="o4" name="Cea"/>'
    side = track("s", 90, back("s"), '<macroscopicNode ocpRef="o4"/>')
    alda, bera, cea = read(railml(main, side, rest=f"<operationControlPoints>{ocps}</operationControlPoints>")).stations
    assert (alda.id, alda.name) == ("ALD", "Alda")
    assert [(p.track, p.start, p.end) for p in alda.platforms] == [("m.1", 150, 200), ("m.2", 0, 50)]
    assert [(s.location.track, s.location.offset) for s in (bera, cea)] == [("m.2", 1300), ("s", 90)]
    assert said(warnings, "ocp o3") and said(warnings, "macroscopic")


@pytest.mark.parametrize(
    ("tracks", "message"),
    [
        (track("m", "1,5"), 'line 2: trackEnd has pos="1,5", which is not a number'),
        (track("m", "INF"), "not a number"),
        (track("m", -5), "line 2: track m runs from pos 0 to pos -5"),
        ('<track id="m"/>', "track m needs a trackTopology"),
        (track("m", 100, nodes=switch("P", 150)), "switch P is at pos 150, beyond"),
        (track("a", 9, to("x")) + track("b", 9, back("x")) + track("c", 9, back("x")), "used on lines 3 and 4"),
    ],
)
def test_faults_name_their_line(read, tracks, message):
    with pytest.raises(TrackFileError, match=message):
        read(railml(tracks))
