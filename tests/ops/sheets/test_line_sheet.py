"""The sheet of stations, kilometres and loops."""

import datetime
import io
import zipfile

import pytest
from openpyxl import Workbook

from ops.importers import TrackFileError, read_track_file
from ops.sheets.writing import template
from twin.track.doubts import doubts
from twin.track.graph import Graph

CLEAN = "station,km,loop\nÁvila,0.5,yes\nPeña,4.25,no\nCoca,12.345,yes\n"
ROWS = [["station", "km", "loop"], ["Ávila", 0.5, True], ["Peña", 4.25, False], ["Coca", 12.345, 1]]


def workbook(rows, **formats):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, form in formats.items():
        book.active[cell].number_format = form
    book.save(file := io.BytesIO())
    return file.getvalue()


def rezipped(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file := io.BytesIO(), "w", 8) as target:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new, 1) if "sheet1" in name else source.read(name))
    return file.getvalue()


@pytest.fixture
def read(tmp_path):
    def reader(content, warn=lambda warning: None):
        (path := tmp_path / "line.dat").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_track_file(path, warn)

    return reader


def km_of(network, station):
    platform = station.platforms[0]
    track = next(track for track in network.tracks if track.id == platform.track)
    return round(track.km[0] + (track.km[1] - track.km[0]) * (platform.start + platform.end) / 2 / track.length, 3)


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "spanish": "Línea 1;;\r\n;;\r\nESTACIÓN;P.K.;Vías\r\nÁvila;0,5;2\r\n;;\r\nPeña;4,25;1\r\nCoca;12,345;Sí".encode(
        "cp1252"
    ),
    "plus": "Name,Kilometre,Loops\nÁvila,0+500,X\nPeña,km 4+250,\nCoca,12 + 345,1\n",
    "metres": 'stop,position (m),loop\nÁvila,500,y\nPeña,"4,250",n\nCoca,12345,y\n',
    "totals": CLEAN + "Total,17.095,\n",
    "units row": "station,position,loop\n,[m],yes/no\nÁvila,５００,y\nPeña,4250,n\nCoca,12345,y\n",
    "xlsx": workbook([["Our line"], [], *ROWS]),
    "xlsx shown as a point": workbook([*ROWS[:3], ["Coca", 12345, "yes"]], B4='0"+"000'),
    "xlsx formula": rezipped(workbook(ROWS), b"<v>4.25</v>", b"<f>B2+3.75</f><v>4.2499999999999991</v>"),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them_give_the_same_line(read, way):
    assert read(SAVED[way]) == read(CLEAN)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("tracks", [(2, 1, 2), (1, 2, 1), (1, 1, 1), (3, 5, 2)])
@pytest.mark.parametrize("names", ["ABH", "123", ("San Juan", "San José", "San Juan")])
def test_a_whole_sound_line_is_laid(read, sense, tracks, names):
    kms = [20, 20 + sense * 0.9, 20 + sense * 7.5]
    network = read(
        "station,km,tracks\n" + "".join(f"{n},{k},{t}\n" for n, k, t in zip(names, kms, tracks, strict=True))
    )
    assert [(s.name, km_of(network, s), len(s.platforms)) for s in network.stations] == list(
        zip(names, kms, tracks, strict=True)
    )
    assert len(network.switches) == 2 * (sum(tracks) - 3)
    assert len(network.buffer_stops) == 2
    assert len(Graph(network).blocks) == len(network.blocks)  # no track was left out of the blocks
    assert [str(doubt) for doubt in doubts(network)] == []


def test_optional_columns(read):
    network = read(
        "code,station,km,loop,loop length (m),speed,lat,lon\n"
        "NG,North,0,yes,650,72,50.0,8.0\nMID,Middle,5,no,,36,50.04,8.0\nS,South,9,no,,,50.07,8.0\n"
    )
    tracks = {track.id: track for track in network.tracks}
    assert tracks["NG-2"].length == 650
    assert (tracks["NG_MID"].speed_limit, tracks["MID_S"].speed_limit) == (20, 10)
    assert (8.0, 50.04) in tracks["MID-1"].geometry


def test_loops_that_share_the_main_tracks_coordinates_do_not_cross_it(read):
    rows = "Ávila,0.5,2,40.657,-4.683\nBerro,3.25,4,40.680,-4.694\nCarde,7.85,3,40.720,-4.705\n"
    network = read("station,km,tracks,lat,lon\n" + rows)
    assert all(track.geometry for track in network.tracks)
    assert [str(doubt) for doubt in doubts(network)] == []


def test_a_loop_of_no_given_length_shrinks_to_fit_and_says_so(read):
    network = read("station,km,loop\nOne,0,yes\nTwo,0.45,yes\n", (notes := []).append)
    assert {track.length for track in network.tracks if track.id.endswith("-2")} == {290}
    assert "Loops with no length were taken as 290 m from switch to switch: One, Two." in notes


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_template_is_a_line(read, form):
    assert len(read(template(form)).stations) == 5


REFUSED = {
    "row 3, column km: Peña is only 100 m from Ávila": CLEAN.replace("4.25", "0.6"),
    "row 4, column km: Coca at km 2 follows Peña": CLEAN.replace("12.345", "2"),
    "row 3, column km: '4\\+25' is ambiguous": CLEAN.replace("4.25", "4+25"),
    "row 3, column km: 4,250 is ambiguous": CLEAN.replace("4.25", '"4,250"'),
    "row 3, column km: 'nan' is not a number": CLEAN.replace("4.25", "nan"),
    "row 3, column loop: 'maybe' is not understood": CLEAN.replace("no", "maybe"),
    "row 2 has more cells": CLEAN.replace("0.5", "0,5"),
    "row 2, column loop length: 1.200 is ambiguous": "station;km;loop length\nA;0;1.200\nB;5;\n",
    "row 2, column km: the unit miles": "station,position (miles)\nA,0\nB,5\n",
    "row 1: the header lacks the column km": CLEAN.replace("km", "where"),
    "this has 1": "station,km\nA,0\n",
    "row 4, column km: the spreadsheet has made this a date": workbook([*ROWS[:3], ["C", datetime.date(2026, 5, 12)]]),
    "row 4, column km: its formula was saved without a value": workbook([*ROWS[:3], ["C", "=B3+5"]]),
    "row 4, column station: it shows the error #REF!": workbook([*ROWS[:3], ["#REF!", 9]]),
    "unpacks to more than": rezipped(workbook(ROWS), b"<sheetData>", b"<sheetData>" + b" " * 61 * 2**20),
    "XML entities": rezipped(workbook(ROWS), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
    "damaged": workbook(ROWS)[:-30],
    "up to 20 MB": CLEAN + "\n" * 21 * 2**20,
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_the_place(read, message):
    with pytest.raises(TrackFileError, match=message):
        read(REFUSED[message])
