"""Reading GTFS and the plain table, and matching their stops."""

import csv
import io
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from ops.timetable import gtfs
from ops.timetable.files import is_timetable, read_timetable
from ops.timetable.matching import match_stops, unmatched_names
from ops.timetable.schedule import TimetableError
from ops.timetable.times import read_date, read_weekdays
from twin.simulator.world.demo_line import demo_line
from twin.track.geography import lonlat_at
from twin.track.graph import Graph

REAL = Path(__file__).parents[4] / "shared" / "data" / "gtfs"
WEEK = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
FEED = {
    "agency": "agency_name,agency_timezone\nX,Europe/Madrid\n",
    "routes": "route_id,route_type\nr,106\nbus,3\ncoach,200\n",
    "stops": "stop_id,stop_name\na,A\nb,B\nc,C\n",
    "calendar": f"service_id,{WEEK},start_date,end_date\nw,1,1,1,1,1,0,0,20270101,20271231\n",
    "calendar_dates": "service_id,date,exception_type\nw,20270106,2\nw,20270328,1\n",
    "trips": "route_id,service_id,trip_id\nr,w,t\nbus,w,by-bus\ncoach,w,by-coach\n",
    "stop_times": TIMES
    + "t,25:00:00,,c,10\nt,1:00:00,1:00:00,a,1\nt,,,b,2\nby-bus,1:00:00,,a,1\nby-bus,2:00:00,,b,2\n",
    "frequencies": "trip_id,start_time,end_time,headway_secs\n",
}
TABLE = """service,station,arrival,departure,days
7,Peñarrosa,,23:50,Mon-Fri
7,RIO,23:58,00:01,Mon-Fri
7,TOR,24:10,,Mon-Fri
"""


def feed(**changed):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, text in (FEED | changed).items():
            if text is not None:
                packed.writestr(f"export/{name}.txt", text)
    return data.getvalue()


def days_of(schedule):
    return [day for day in range(1, 9) if schedule.trips_on(date(2027, 1, day))]


def test_only_rail_trips_run_and_blank_times_are_filled_in():
    [trip] = read_timetable(feed()).trips
    assert trip.times == [("a", 3600, 3600), ("b", 46800, 46800), ("c", 90000, 90000)]


def test_either_calendar_may_stand_alone():
    assert days_of(read_timetable(feed())) == [1, 4, 5, 7, 8]
    assert days_of(read_timetable(feed(calendar_dates=None))) == [1, 4, 5, 6, 7, 8]
    assert days_of(
        read_timetable(feed(calendar=None, calendar_dates="service_id,date,exception_type\nw,20270102,1"))
    ) == [2]


@pytest.mark.parametrize(
    ("data", "day", "hours", "expected"),
    [
        (feed(), date(2027, 3, 28), 1, "2027-03-28T00:00+01:00"),
        (feed(), date(2027, 10, 31), 1, "2027-10-31T02:00+02:00"),
        (feed(), date(2027, 3, 27), 27, "2027-03-28T04:00+02:00"),
        (TABLE.encode(), date(2027, 3, 28), 1, "2027-03-28T01:00Z"),
    ],
    ids=["forward", "back", "night before", "table"],
)
def test_clock_changes_and_zones(data, day, hours, expected):
    assert read_timetable(data).instant(day, hours * 3600, "UTC") == datetime.fromisoformat(expected).timestamp()


def test_a_frequency_repeats_its_trip():
    trips = read_timetable(feed(frequencies=FEED["frequencies"] + "t,06:00:00,07:00:00,1800\n")).trips_on(
        date(2027, 1, 4)
    )
    assert {name: trip.times[0][2] for name, trip in trips.items()} == {"t@06:00": 21600, "t@06:30": 23400}


def test_stops_are_matched_by_id_code_name_parent_or_place():
    graph = Graph(demo_line())
    lon, lat = lonlat_at(graph.tracks["HOZ-1"], 150)
    stops = {
        "ALD": ",,,,", "1": "bre,,,,", "2": ",PENARROSA X station,,,", "3": ",Platform 2,,,p",
        "4": f",Elsewhere,{lat},{lon},", "5": ",Olmedal,10,10,", "6": ",Nowhere,,,",
    }  # fmt: skip
    rows = "".join(f"{name},{rest}\n" for name, rest in stops.items())
    times = "".join(f"t,1:0{n}:00,,{name},{n}\n" for n, name in enumerate(stops))
    header = "stop_id,stop_code,stop_name,stop_lat,stop_lon,parent_station\np,,Castrolmo,,,\n"
    schedule = read_timetable(feed(stops=header + rows, stop_times=TIMES + times))
    matches = match_stops(schedule, graph)
    assert list(matches.values()) == ["ALD", "BRE", "PEN", "CAS", "HOZ", None, None]
    assert unmatched_names(schedule, matches) == ["Nowhere", "Olmedal"]


@pytest.mark.parametrize(
    "data",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
        (
            "Winter, 2027\n\n" + TABLE.replace("service,station", " SERVICE , Station").replace("\n7,R", "\n,,,,\n,R")
        ).encode(),
    ],
    ids=["mark", "utf-16", "windows", "untidy"],
)
def test_a_table_as_spreadsheets_save_it(data):
    assert is_timetable(data)
    schedule = read_timetable(data)
    assert [t.times for t in schedule.trips] == [
        [("Peñarrosa", 85800, 85800), ("RIO", 86280, 86460), ("TOR", 87000, 87000)]
    ]
    assert days_of(schedule) == [1, 4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    "text", ["2027-1-15", "20270115", "15.01.2027", "15/01/2027", "1/15/2027", "15 Jan 2027", "15-ene-2027"]
)
def test_a_date_that_leaves_no_doubt(text):
    assert read_date(text) == date(2027, 1, 15)


def test_days_in_spanish():
    assert [read_weekdays(text) for text in ("lun-mié", "Sábado, domingo", "Mon ma")] == [[0, 1, 2], [5, 6], [0, 1]]


FAULTS = {
    "row 2, column date: '01/02/2027' is not a date": b"service,station,departure,date\n1,A,8:00,01/02/2027",
    "line 5 has a byte": (TABLE + "8,Ñuñoa").encode() + b"\xff",
    "row 3, column arrival: '23.58' is not a time": TABLE.replace("23:58", "23.58").encode(),
    "row 3, column arrival: 23:40 is earlier": TABLE.replace("23:58", "23:40").encode(),
    "row 2, column days": TABLE.replace("Mon-Fri", "often").encode(),
    "lacks the column station": TABLE.replace("station", "place").encode(),
    "stop_times.txt, row 2, column stop_id": feed(stop_times=TIMES + "t,1:00:00,,z,1\n"),
    "the feed has no routes.txt": feed(routes=None),
    "damaged": feed()[:-30],
    "no rail": feed(routes="route_id,route_type\nr,3\nbus,3\ncoach,3"),
    "rail calls": feed(frequencies=FEED["frequencies"] + "t,0:00:00,160:00:00,1\n"),
}


@pytest.mark.parametrize("says", FAULTS)
def test_a_fault_is_named(says):
    with pytest.raises(TimetableError, match=says):
        read_timetable(FAULTS[says])


def test_a_member_is_not_unpacked_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(gtfs, "LARGEST_MEMBER", 2**20)
    with pytest.raises(TimetableError, match="unpacks to over 1 MB"):
        read_timetable(feed(stops=" " * 2**21))


@pytest.mark.parametrize("name", ["caltrain_2017.zip", "caltrain_2025.zip"])
def test_a_real_feed_gives_the_trips_of_every_day(name):
    if not (REAL / name).exists():
        pytest.skip("the real feeds are not here")
    with zipfile.ZipFile(REAL / name) as packed:
        calendar, exceptions, routes, trips = (
            list(csv.DictReader(io.StringIO(packed.read(f"{table}.txt").decode("utf-8-sig"))))
            for table in ("calendar", "calendar_dates", "routes", "trips")
        )
    rail = {route["route_id"] for route in routes if route["route_type"] == "2"}
    schedule, counts = read_timetable((REAL / name).read_bytes()), set()
    first = date.fromisoformat(min(row["start_date"] for row in calendar))
    for day in (first + timedelta(n) for n in range(-3, 800)):
        text, weekday = f"{day:%Y%m%d}", WEEK.split(",")[day.weekday()]
        on = {
            row["service_id"]
            for row in calendar
            if row[weekday] == "1" and row["start_date"] <= text <= row["end_date"]
        }
        today = [(row["service_id"], row["exception_type"]) for row in exceptions if row["date"] == text]
        on = (on | {s for s, kind in today if kind == "1"}) - {s for s, kind in today if kind == "2"}
        expected = {trip["trip_id"] for trip in trips if trip["service_id"] in on and trip["route_id"] in rail}
        assert {trip.id for trip in schedule.trips_on(day).values()} == expected, day
        counts.add(len(expected))
    assert len(counts) > 2
