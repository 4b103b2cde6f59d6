"""The tables of the track data, out and in."""

import csv
import io

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from openpyxl import load_workbook

from ops.importers import TrackFileError, read_track_file
from ops.sheets.schema import TABLES
from ops.sheets.writing import export
from ops.uploads.incoming import Incoming
from tests.support.networks import one_of_everything
from twin.track.file import load_network
from twin.track.network import Location, Station

FULL = load_network(one_of_everything())
FULL = replace(FULL, yard_sensors=(replace(FULL.yard_sensors[0], region=(0, 1, 64, 32), scale=0.1 / 3, away="up"),))


def applied(folder, content, base=FULL, name="table.dat", **options):
    (path := folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Incoming(path).onto(base.id, base, **options)


def test_a_workbook_holds_the_whole_network(tmp_path):
    (path := tmp_path / "other.xlsx").write_bytes(export(FULL, "xlsx"))
    assert read_track_file(path) == FULL


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("table", TABLES)
def test_a_table_out_and_in_changes_nothing(tmp_path, table, form):
    assert applied(tmp_path, export(FULL, form, table), remove_missing=True) == FULL


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.lists(st.text("=+-@'\";,\t\r\n #\\u0a1e\u0301\u200b\x01\xa0ñ", max_size=6), min_size=8, max_size=8))
@example(["=1+1", "'=1", " x ", "a;=b", "\\u0041", "007", "#REF!", "\n\n=x"])
def test_text_is_never_a_formula_and_comes_back(tmp_path_factory, names):
    stations = (*(Station(f"-{n}", name, location=Location("a", 1)) for n, name in enumerate(names)), Station("#1"))
    network, bare = replace(FULL, stations=stations), replace(FULL, stations=())
    files = [export(network, form, "stations") for form in ("csv", "xlsx")]
    for content in files:
        assert applied(tmp_path_factory.getbasetemp(), content, bare) == network
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(files[0].decode(), newline=""), delimiter=separator)
        assert not [cell for row in rows for cell in row if cell.lstrip()[:1] in tuple("=+-@")]
    assert {cell.data_type for row in load_workbook(io.BytesIO(files[1])).active for cell in row} <= {"s", "n"}


def test_rows_are_added_or_updated_and_others_go_only_when_asked(tmp_path):
    moved = "Id;Track;Offset (km);Direction\ns1;t1;2,5;DOWN\ns2;a;0;Up\n"
    assert [(s.id, s.offset, s.direction, s.name) for s in applied(tmp_path, moved).signals] == [
        ("s1", 2500, "down", "Home"),
        ("s2", 0, "up", ""),
    ]
    one = "id,track,offset\nb2,t1,5\n"
    assert [b.id for b in applied(tmp_path, one, name="beacons.csv").beacons] == ["b1", "b2"]
    assert [b.id for b in applied(tmp_path, one, name="beacons.csv", remove_missing=True).beacons] == ["b2"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("beacon,track,offset\nb,T1,5", "row 2, column track: there is no track T1. Did you mean t1?"),
        ("beacon,track,offset\nb,a,500", "row 2, column offset: 500 is beyond track a"),
        ("beacon,track,offset\nb,a,-5", "row 2, column offset: '-5' will not do: it must be >= 0"),
        ("beacon,track,offset\nb,a,5\nb,a,6", "row 3, column beacon: b is in row 2 too"),
        ("id,track,offset\nb,a,5", "could be beacons or stations"),
        ("signal,track,offset\ns,a,5", "row 1: the header lacks the column direction"),
        ("signal,track,offset,direction\ns,a,5,left", "row 2, column direction: 'left' is not one of"),
        ("track,length,km start\nt9,5,1", "row 2, column km_end: it is empty"),
        ("block,detection,track,from,to\nD,none,t1,10,20", "overlap"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, content, message):
    with pytest.raises(TrackFileError, match=message):
        applied(tmp_path, content)
