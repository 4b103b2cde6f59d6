import pytest

from ops.importers import TrackFileError
from twin.track.graph import Graph


def railml(elements, relations=(), functional="", positioning="", topology=""):
    """A relation is written `a1 b0 Both`: the end of a meets the start of b."""
    related = "".join(
        f'<netRelation id="{a}{b}" positionOnA="{a[1]}" positionOnB="{b[1]}" navigability="{way}">'
        f'<elementA ref="{a[0]}"/><elementB ref="{b[0]}"/></netRelation>'
        for a, b, way in map(str.split, relations)
    )
    return f"""<railML xmlns="https://www.railml.org/schemas/3.2" version="3.2">
<common><positioning>{positioning}</positioning></common><infrastructure id="is">
<topology><netElements>{elements}</netElements><netRelations>{related}</netRelations>{topology}</topology>
<functionalInfrastructure>{functional}</functionalInfrastructure></infrastructure></railML>"""


def plain(names):
    return "".join(f'<netElement id="{name}" length="500"/>' for name in names)


def positioned(start, end):
    points = "".join(
        f'<intrinsicCoordinate intrinsicCoord="{n}">{at}</intrinsicCoordinate>' for n, at in enumerate((start, end))
    )
    return f'<netElement id="a"><associatedPositioningSystem>{points}</associatedPositioningSystem></netElement>'


def measure(metres):
    return f'<linearCoordinate positioningSystemRef="lps" measure="{metres}"/>'


def test_a_switch_among_mixed_levels(read, warnings):
    whole = '<netElement id="m"><elementCollectionUnordered><elementPart ref="b"/><elementPart ref="m"/>'
    network = read(
        railml(
            plain("abca") + whole + "</elementCollectionUnordered></netElement>",
            ["a1 b0 Both", "a1 c0 Both", "b0 c0 None", "a1 m0 Both", "b1 z0 Both"],
            """<switchesIS><switchIS id="sw" continueCourse="right"><name name="W 1"/>
            <leftBranch netRelationRef="a1b0"/><rightBranch netRelationRef="a1c0"/></switchIS></switchesIS>
            <bufferStops><bufferStop><spotLocation netElementRef="c" intrinsicCoord="1"/></bufferStop></bufferStops>
            <balises><balise id="bal"><spotLocation netElementRef="a" intrinsicCoord="0.5"/></balise></balises>
            <platforms><platform id="p"><linearLocation>
            <associatedNetElement netElementRef="b" posBegin="300" posEnd="100"/>
            </linearLocation></platform></platforms>
            <operationalPoints><operationalPoint id="op"><name name="Alda"/><spotLocation netElementRef="m"/>
            </operationalPoint></operationalPoints>""",
        )
    )
    assert [track.id for track in network.tracks] == ["a", "b", "c"]
    assert [(s.id, s.positions) for s in network.switches] == [
        ("W-1", {"normal": (("a:end", "c:start"),), "reverse": (("a:end", "b:start"),)})
    ]
    assert (network.buffer_stops, network.beacons[0].offset) == (("c:end",), 250)
    assert [(s.id, p.track, p.start, p.end) for s in network.stations for p in s.platforms] == [("Alda", "b", 100, 300)]
    assert any("more than once" in w and w.endswith(": a.") for w in warnings)
    assert any("not in the file" in w and ": z (line" in w for w in warnings)


@pytest.mark.parametrize(("curves", "positions"), [([], 0), (["a1 d0 Both"], 3), (["a1 d0 Both", "c1 b0 Both"], 4)])
def test_crossings_and_slips(read, curves, positions):
    graph = Graph(read(railml(plain("abcd"), ["a1 b0 Both", "c1 d0 Both", "a1 c1 None", *curves])))
    assert sum(len(switch.positions) for switch in graph.switches.values()) == positions
    assert len(graph.ways["a", True]) + len(graph.ways["c", True]) == 2 + len(curves)
    assert graph.block_at("a", 499) == graph.block_at("d", 1)


def test_only_detectors_limit_blocks_and_only_main_signals_count(read):
    def spot(pos):
        return f'<spotLocation netElementRef="a" pos="{pos}" applicationDirection="reverse"/>'

    kinds = {100: "axleCounter", 200: "clearancePoint", 400: "axleCounter"}
    detectors = "".join(
        f'<trainDetectionElement type="{k}">{spot(p)}</trainDetectionElement>' for p, k in kinds.items()
    )
    roles = {
        "m": 'isTrainMovementSignal type="main"',
        "d": 'isTrainMovementSignal type="distant"',
        "v": "isSpeedSignal",
    }
    signals = "".join(f'<signalIS id="{name}">{spot(410)}<{role}/></signalIS>' for name, role in roles.items())
    functional = f"<trainDetectionElements>{detectors}</trainDetectionElements><signalsIS>{signals}</signalsIS>"
    network = read(railml(plain("a"), functional=functional))
    assert [(s.start, s.end) for b in network.blocks if b.detection != "none" for s in b.spans] == [(100, 400)]
    assert [(signal.id, signal.direction) for signal in network.signals] == [("m", "down")]


@pytest.mark.parametrize(
    ("start", "end", "jump", "offset"), [(400, 1525, (600, 1.0, 1.025), 700), (1525, 400, (500, 1.025, 1.0), 400)]
)
def test_length_and_places_from_measures_with_a_gap(read, start, end, jump, offset):
    system = """<linearPositioningSystems><linearPositioningSystem id="lps" units="m">
    <anchor measure="1000" measureToNext="0"/><anchor measure="1025" measureToNext="975"/>
    </linearPositioningSystem></linearPositioningSystems>"""
    balise = (
        f'<balises><balise id="b"><spotLocation netElementRef="a">{measure(1125)}</spotLocation></balise></balises>'
    )
    network = read(railml(positioned(measure(start), measure(end)), functional=balise, positioning=system))
    [track] = network.tracks
    assert (track.length, track.km, track.km_breaks) == (1100, (start / 1000, end / 1000), (jump,))
    assert network.beacons[0].offset == offset


def test_length_from_projected_coordinates(read):
    system = """<geometricPositioningSystems><geometricPositioningSystem id="g" crsDefinition="EPSG:25832"/>
    </geometricPositioningSystems>"""
    ends = (f'<geometricCoordinate positioningSystemRef="g" x="500000" y="{y}"/>' for y in (5_538_631, 5_539_631))
    [track] = read(railml(positioned(*ends), positioning=system)).tracks
    assert track.length == pytest.approx(1000, abs=2)
    assert track.geometry[0] == pytest.approx((9, 50), abs=1e-4)


@pytest.mark.parametrize("order", [1, -1])
def test_railml2_has_projected_coordinates_too(read, order):
    begin, end = (
        f'<geoCoord coord="{" ".join(("500000", y)[::order])}" epsgCode="25832"/>' for y in ("5538631", "5539631")
    )
    [track] = read(
        f'<infrastructure><tracks><track id="t"><trackTopology><trackBegin pos="0">{begin}</trackBegin>'
        f'<trackEnd pos="1000">{end}</trackEnd></trackTopology></track></tracks></infrastructure>'
    ).tracks
    assert track.geometry[0] == pytest.approx((9, 50), abs=1e-4)


def test_no_usable_topology(read):
    macro = '<networks><network><level descriptionLevel="Macro"><networkResource ref="a"/></level></network></networks>'
    with pytest.raises(TrackFileError, match="no micro level"):
        read(railml(plain("a"), topology=macro))
    with pytest.raises(TrackFileError, match="no netElement has a length"):
        read(railml('<netElement id="a"/>'))
