"""History, trackers, NMEA and the route map, against the running product."""

import csv
import gzip
import io
import json
import logging
import subprocess
import sys
import time
import urllib.request
from datetime import UTC, datetime
from functools import reduce
from pathlib import Path
from urllib.parse import urlencode

import pytest

from api.client import NmeaReader, NoRouteMap, TokenRefused, fetch_route_map
from api.protocols import osmand
from tests.api.wiring import add_lines
from tests.support.stack import wait_for
from tests.support.traffic import LINE, TRAINS, dated, trip
from twin.track.graph import Graph


@pytest.fixture(scope="module")
def lines(stack):
    return add_lines(stack, "positions-", 3, LINE)


def positions(stack, area, token, train, **query):
    stack.state(area, token)
    status, page = stack.request(f"/api/v1/areas/{area}/positions?{urlencode({'train': train, **query})}", token)
    assert status == 200, page
    return page


def test_history_comes_in_pages_and_as_csv(stack, lines):
    (area, token), train = lines[0], TRAINS[-1]
    stack.send(area, token, dated(trip(train, drift=300)))
    first = positions(stack, area, token, train, limit=100)
    rest = positions(stack, area, token, train, after=first["next"])
    every = first["positions"] + rest["positions"]
    reports = [one for one in every if one["source"] == "onboard"]
    assert (len(reports), rest["next"]) == (160, None)
    assert (reports[0]["km_text"], reports[0]["agreed"]) == ("12+345", True)
    assert [reports[15][name] for name in ("block", "agreed", "shown", "gap")] == ["T2", False, ["T1"], 95]
    between = positions(stack, area, token, train, **{"from": reports[1]["at"], "to": reports[3]["at"]})
    assert between["positions"] == reports[1:3]

    _, text = stack.request(f"/api/v1/areas/{area}/positions.csv?{urlencode({'train': train})}", token)
    rows = list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))
    assert [row["km"] or None for row in rows] == [one["km_text"] for one in every]
    assert rows[0]["train"] == "'" + train and rows[0]["time"].endswith("+05:45")


@pytest.mark.parametrize("query", ["train=", "from=noon", "to=nan", "from=9&to=1", "limit=0", "after=x", "order=up"])
def test_a_bad_parameter_is_named(stack, lines, query):
    area, token = lines[0]
    status, answer = stack.request(f"/api/v1/areas/{area}/positions?train=901&{query}", token)
    assert status == 400 and query.partition("=")[0] in answer["detail"]


@pytest.mark.parametrize("route", ["positions?train=901", "positions.csv?train=901", "route-map"])
def test_reading_needs_this_areas_token(stack, lines, route):
    path = f"/api/v1/areas/{lines[0][0]}/{route}"
    assert [stack.request(path, token)[0] for token in (None, lines[1][1])] == [401, 403]


def test_a_tracker_is_followed_and_never_jammed(stack, lines):
    (area, token), now = lines[1], int(time.time())
    address, taken = f"/api/v1/osmand/{token}", (200, {"rejected": []})
    fix = f"{address}?id=901&lat=60.01&lon=10&timestamp={now - 3}&speed=10&accuracy=5"
    assert stack.request(fix) == stack.request(fix) == taken
    form = f"deviceid=901&lat=60.01005&lon=10&timestamp={(now - 2) * 1000}&speed=10".encode()
    with urllib.request.urlopen(f"{stack.url}{address}/", form) as response:
        assert json.load(response) == taken[1]
    coords = {"latitude": 60.0101, "longitude": 10, "accuracy": 5, "speed": -1}
    location = {"timestamp": datetime.fromtimestamp(now - 1, UTC).isoformat(), "coords": coords}
    assert stack.request(address, body={"device_id": "901", "location": location}) == taken
    found = positions(stack, area, token, "901")["positions"]
    assert [(one["at"], one["source"]) for one in found] == [(now - ago, "gnss") for ago in (3, 2, 1)]
    assert found[0]["offset"] == pytest.approx(1114, abs=10)

    for query, reason in [
        ("id=9&lat=60&lon=10", "not_found"),
        ("id=901&lat=x", "invalid"),
        ("id=901&lat=91&lon=1", "invalid"),
    ]:
        status, answer = stack.request(f"{address}?{query}")
        assert (status, answer["rejected"][0]["reason"]) == (200, reason)
    assert stack.request(fix.replace(token, "wrong"))[0] == 401
    wait_for(lambda: "a fix from field was rejected" in stack.log())
    assert token not in stack.log()


def test_the_log_hides_a_token_in_an_address(lines):
    token = lines[0][1]
    record = logging.makeLogRecord({"msg": "Internal Server Error: %s", "args": (f"/api/v1/osmand/{token}?id=1",)})
    handler = next(handler for handler in logging.getLogger().handlers if handler.name == "stderr")
    assert handler.format(record).endswith("/api/v1/osmand/bp_[hidden]?id=1")


@pytest.mark.parametrize(
    "text", ["1800000000", "1800000000000", "2027-01-15T08:00:00Z", "2027-01-15 08:00:00", "2027-01-15T09:00:00 01:00"]
)
def test_a_trackers_times_and_knots(text):
    [event] = osmand.from_form({"id": "1", "location": "60,-10", "timestamp": text, "speed": "10"}, 0)
    assert event == {"type": "gnss", "at": 1_800_000_000, "train": "1", "lat": 60, "lon": -10, "speed": 5.144}


def sentence(body):
    return f"${body}*{reduce(int.__xor__, body.encode()):02X}\r\n"


def rmc(clock, day="140127", status="A", mode="A", place="6000.600,N,01000.000,W"):
    return sentence(f"GNRMC,{clock},{status},{place},10.0,0.0,{day},,,{mode}")


def gga(clock, quality=1, place="6000.600,N,01000.000,W"):
    return sentence(f"GPGGA,{clock},{place},{quality},08,1.2,10.0,M,40.0,M,,")


MIDNIGHT = datetime(2027, 1, 15, tzinfo=UTC).timestamp()


@pytest.mark.parametrize("order", [1, -1])
def test_nmea_pairs_make_one_event_at_once(order):
    reader = NmeaReader("901")
    for clock, day, at in [("235959.50", "140127", MIDNIGHT - 0.5), ("000000", "150127", MIDNIGHT)]:
        first, second = [rmc(clock, day), gga(clock)][::order]
        fix = {"type": "gnss", "train": "901", "at": at, "lat": 60.01, "lon": -10, "speed": 5.144, "accuracy": 6}
        assert [reader.feed(line) for line in (first, sentence("GPGSV,1,1,00"), second, second)] == [[], [], [fix], []]


def test_gga_alone_crosses_midnight_and_is_not_held_back():
    reader = NmeaReader("901", clock=lambda: MIDNIGHT + 1)
    times = [[event["at"] - MIDNIGHT for event in reader.feed(gga(clock))] for clock in ("235959", "000000", "000001")]
    assert times == [[], [-1, 0], [1]]


def test_void_and_damaged_sentences_give_nothing():
    reader = NmeaReader("901")
    void = [rmc("000001", status="V"), gga("000001"), gga("000002", quality=0, place=",,,"), rmc("000003", mode="E")]
    damaged = [rmc("000004").replace("6000", "6100"), rmc("000005")[:-5], rmc("000006", place=",,,"), rmc("250000")]
    damaged += [sentence("GPGGA,000007"), rmc("000008", day="999999")]
    assert [event for line in (*void, *damaged, b"\xff\x00", "") for event in reader.feed(line)] + reader.finish() == []
    assert (reader.void, reader.damaged) == (3, 6)


def test_the_nmea_example_moves_a_train(stack, lines):
    (area, token), now, place = lines[2], datetime.now(UTC), "6000.600,N,01000.000,E"
    command = [sys.executable, Path(__file__).parents[3] / "examples/nmea_gateway.py", stack.url, "902"]
    text = gga(f"{now:%H%M%S}", place=place) + rmc(f"{now:%H%M%S}", f"{now:%d%m%y}", place=place)
    environment = stack.environment | {"BLOCKPOST_TOKEN": token}
    subprocess.run(command, input=text, text=True, env=environment, check=True, timeout=120)
    [found] = positions(stack, area, token, "902")["positions"]
    assert found["km"] == pytest.approx(13.114, abs=0.01)


def test_the_route_map_is_downloaded_only_when_it_changes(stack, lines, tmp_path):
    (area, token), file = lines[2], tmp_path / "map.json"
    first = fetch_route_map(stack.url, area, token, file)
    graph = Graph(first.network)
    assert (first.status, list(graph.beacons), list(graph.signals)) == ("downloaded", ["b1"], ["s1"])
    assert fetch_route_map(stack.url, area, token, file) == first._replace(status="current")
    headers = {"Authorization": f"Bearer {token}", "Accept-Encoding": "gzip"}
    with urllib.request.urlopen(
        urllib.request.Request(f"{stack.url}/api/v1/areas/{area}/route-map", None, headers)
    ) as got:
        assert gzip.decompress(got.read()) == file.read_bytes()

    stack.add_area(LINE | {"beacons": [{"id": "b2", "track": "t", "offset": 7000}]}, area)
    wait_for(lambda: fetch_route_map(stack.url, area, token, file).version != first.version)
    offline = fetch_route_map(stack.url + "/elsewhere", area, token, file)
    assert (offline.status, offline.network.beacons[0].id) == ("unchecked", "b2")
    with pytest.raises(TokenRefused):
        fetch_route_map(stack.url, area, "wrong", file)
    file.write_bytes(file.read_bytes()[:50])
    with pytest.raises(NoRouteMap):
        fetch_route_map(stack.url + "/elsewhere", area, token, file)
    assert fetch_route_map(stack.url, area, token, file).status == "downloaded"
