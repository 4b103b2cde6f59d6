"""A damaged file is refused with a sentence, or gives track that a twin can run on."""

import json
import random
from contextlib import suppress
from pathlib import Path

import pytest

from ops.importers import TrackFileError
from ops.sheets.writing import export
from ops.timetable.files import read_timetable
from ops.timetable.schedule import TimetableError
from ops.uploads.incoming import Incoming
from tests.ops.importers import test_osm as osm
from tests.ops.sheets import test_line_sheet as line_sheet
from tests.ops.timetable import test_timetable_files as timetables
from tests.security.spoiling import spoil_file
from tests.support.networks import one_of_everything
from twin.core import Twin
from twin.track.doubts import doubts
from twin.track.file import dump_network, load_network

SAMPLES = Path(__file__).with_name("samples")
FULL = load_network(one_of_everything())
TRACK = {
    "network": lambda _: json.dumps(one_of_everything()).encode(),
    "railml2": lambda _: (SAMPLES / "loop.railml").read_bytes(),
    "railml3": lambda _: (SAMPLES / "junction.railml").read_bytes(),
    "railjson": lambda _: (SAMPLES / "junction.json").read_bytes(),
    "overpass": lambda _: osm.overpass(osm.WAYS, osm.NODES).encode(),
    "geojson": lambda _: osm.geojson(osm.WAYS, osm.NODES).encode(),
    "osm": lambda _: osm.xml(osm.WAYS, osm.NODES),
    "pbf": osm.binary,
    "line": lambda _: line_sheet.CLEAN.encode(),
    "line workbook": lambda _: line_sheet.workbook(line_sheet.ROWS),
    **{name: lambda _, name=name: export(FULL, "csv", name) for name in ("tracks", "blocks", "switches", "vehicles")},
}
TIMETABLES = {"gtfs": timetables.feed(), "table": timetables.TABLE.encode()}
ROUNDS = [15, pytest.param(1000, marks=pytest.mark.long)]


def damaged(sound, rounds):
    for seed in range(rounds):
        rng, data = random.Random(seed), sound
        for _ in range(rng.choice([1, 1, 2, 4])):
            data = spoil_file(rng, data)
        yield data


def take(path):
    network = Incoming(path).onto("north", FULL)
    assert load_network(json.dumps(dump_network(network), allow_nan=False).encode())
    list(doubts(network))
    Twin(network).state()


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("form", TRACK)
def test_track_files(tmp_path, form, rounds):
    """After a failure, the file that caused it is left in the test's folder."""
    (path := tmp_path / "track.dat").write_bytes(sound := TRACK[form](tmp_path))
    take(path)
    for data in damaged(sound, rounds):
        path.write_bytes(data)
        with suppress(TrackFileError):
            take(path)


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("form", TIMETABLES)
def test_timetables(form, rounds):
    assert read_timetable(TIMETABLES[form]).trips
    for data in damaged(TIMETABLES[form], 3 * rounds):
        with suppress(TimetableError):
            assert all(trip.times for trip in read_timetable(data).trips)
