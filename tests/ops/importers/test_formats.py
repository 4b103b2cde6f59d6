import gzip
import json

import pytest

from ops.importers import TrackFileError, decode_text, read_track_file, source

NETWORK = json.dumps({"format": 1, "id": "a", "name": "Peña", "tracks": [{"id": "t", "length": 9}]}, ensure_ascii=False)
RAILML = """<infrastructure name="Peña"><tracks><track id="t"><trackTopology>
<trackBegin pos="0"/><trackEnd pos="9"/></trackTopology></track></tracks></infrastructure>"""


@pytest.mark.parametrize("text", [NETWORK, RAILML, '\n  <?xml version="1.0" encoding="UTF-16"?>' + RAILML])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"])
def test_unicode_in_any_form(read, text, encoding):
    network = read(text.encode(encoding))
    assert (network.name, network.tracks[0].length) == ("Peña", 9)


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "windows-1252", "gb18030"])
def test_declared_encoding(read, encoding):
    assert read(f' <?xml version="1.0" encoding="{encoding}"?>{RAILML}'.encode(encoding)).name == "Peña"


def test_a_code_page_is_not_guessed():
    with pytest.raises(TrackFileError, match="line 2: byte 0xF1 is not UTF-8"):
        decode_text("name\nPeña".encode("cp1252"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "is empty"),
        ("apples,pears\n1,2", "not a track file"),
        ("// Peña\n" + NETWORK, "begins with a comment"),
        ("<html/>", "not a track file"),
        (b"PK\x03\x04\xff", "Unpack it"),
        ('{"format": 1,\n "id": "a",,}', "line 2, column 12"),
        ('{"a":' * 100_000, "nested too deeply"),
        (NETWORK.replace("9", '"far"'), r"tracks\[0\].length"),
        (NETWORK.replace("9", "NaN"), r"tracks\[0\].length"),
        (NETWORK.replace('"id": "a"', '"id": "a", "tracks": []'), "`tracks` is given more than once"),
        (NETWORK.replace('"id": "a"', '"id": "a", "timezone": "Madrid"'), "not an IANA zone"),
        (NETWORK.replace('"id": "a"', '"id": "a", "timezone": "Europe"'), "not an IANA zone"),
        (NETWORK.replace('"id": "a"', '"id": "a", "links": [["t:end", "u:start"]]'), "no track u"),
        ('\n<?xml version="1.0"?>\n<railml>\n</railm>', "line 4, column 3"),
        ('<?xml version="1.0" encoding="klingon"?><railml/>', "klingon is not known"),
        ('<!DOCTYPE railml [<!ENTITY a "b">]><railml>&a;</railml>', "entities"),
        ("<railml>" + "<a>" * 200, "nested more than"),
        ("<railml><timetable/></railml>", "has no tracks"),
        ('<railML version="3.2"/>', "has no netElements"),
        ('{"version": "3.4", "track_sections": []}', "has no track sections"),
        ('{"elements": []}', "no way in use is tagged"),
        ("<osm/>", "no way in use is tagged"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader\xff", "PBF file is damaged"),
        ('{"elements": [{"type": "way", "id": 1, "nodes": [1, 2], "tags": {"railway": "rail"}}]}', "no coordinates"),
        ('{"elements": [{"type": "way", "id": 1, "tags": {"railway": "razed"}}]}', "only: 1 razed"),
        ('{"type": "LineString", "coordinates": [[500000, 5538631], [500000, 5539631]]}', "not a longitude"),
        (gzip.compress(b"<osm/>", mtime=0)[:-9], "cut short"),
        (gzip.compress(gzip.compress(b"<osm/>", mtime=0), mtime=0), "Unpack it"),
        (gzip.compress(b" " * 2**20, mtime=0) * 2000, "unpacks to more than 100 MB"),
        (gzip.compress(b"<a/>" * 2**18, mtime=0) * 12, "more than 3,000,000 elements"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals_name_the_file_and_the_cause(read, content, message):
    with pytest.raises(TrackFileError, match=f"Río Alto.dat: .*{message}"):
        read(content)


def test_whole_numbers_may_have_a_point(read):
    assert read(NETWORK.replace('"format": 1', '"format": 1.0')).format == 1


def test_missing_file(tmp_path):
    with pytest.raises(TrackFileError, match=r"gone\.json: cannot be read"):
        read_track_file(tmp_path / "gone.json")


def test_size_limit(tmp_path):
    with (tmp_path / "big.json").open("wb") as file:
        file.truncate(source.LARGEST + 1)
    with pytest.raises(TrackFileError, match="larger than 100 MB"):
        read_track_file(tmp_path / "big.json")
