"""The GTFS-Realtime feed and the metrics, read back with their own libraries."""

import io
import time
import zipfile
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from google.transit import gtfs_realtime_pb2 as gtfs
from prometheus_client.parser import text_string_to_metric_families

from api.protocols import gtfs_realtime
from ops.journal.models import Head
from ops.timetable.importing import import_timetable
from ops.track.store import new_revision, save_draft
from tests.api.wiring import LINE, axles, lone_train, numbered
from tests.support.desk import Desk
from tests.support.stack import wait_for
from twin.core import Twin
from twin.track.file import load_network

# 1,000 m due east, then 500 m due north.
MAPPED = LINE | {
    "tracks": [{"id": "t", "length": 1500, "geometry": [[10, 60], [10.017921, 60], [10.017921, 60.004488]]}],
    "stations": [
        {"id": name, "name": name, "location": {"track": "t", "offset": offset}}
        for name, offset in (("West", 100), ("North", 1400))
    ],
    "vehicles": [LINE["vehicles"][0] | {"id": name} for name in ("901", "902")],
}
TIMETABLE = {
    "agency.txt": "agency_name,agency_timezone\nMade up,UTC",
    "stops.txt": "stop_id,stop_name\nWest,West\nNorth,North",
    "routes.txt": "route_id,route_type\nr,2",
    "calendar_dates.txt": "service_id,date,exception_type\nd,20260301,1",
    "trips.txt": "route_id,service_id,trip_id,trip_short_name\nr,d,trip-17,4410\nr,d,shuttle,S",
    "stop_times.txt": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
    + "".join(f"{trip},West,1,8:00:00,8:00:00\n{trip},North,2,8:05:00,8:05:00\n" for trip in ("trip-17", "shuttle")),
    "frequencies.txt": "trip_id,start_time,end_time,headway_secs\nshuttle,09:00:00,10:00:00,1800",
}


def assignment(train, service, start, **more):
    calls = [{"station": "West", "departure": start}, {"station": "North", "arrival": start + 300}]
    return {"type": "service.assign", "train": train, "service": service, "calls": calls, **more}


def scraped(text):
    samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return {
        " ".join([s.name.removeprefix("blockpost_"), *(v for k, v in s.labels.items() if k != "area")]): s.value
        for s in samples
    }


def test_both_outputs_follow_a_running_area(stack, shared_line):
    area = stack.add_area(MAPPED)
    token, base = stack.add_gateway(area), f"/api/v1/areas/{area}"
    reports = lone_train()
    reports[-1]["speed"] = 12.5
    disturbed = {"type": "axles", "at": time.time(), "block": "C", "disturbed": True}
    stack.send(area, token, numbered([*reports, disturbed]))
    assert Desk(stack, area, stack.add_user()).command(assignment("901", "4410", time.time(), day="2026-03-01"))["ok"]
    state = stack.state(area, token, lambda now: now["services"])

    request = Request(f"{stack.url}{base}/gtfs-rt/vehicle-positions", headers={"Authorization": f"Bearer {token}"})

    def fetch():
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
                return gtfs.FeedMessage.FromString(answer.read())
        except HTTPError as error:
            assert error.code == 503, error.read()  # a busy machine's twin may be behind for a moment
            return None

    feed = wait_for(fetch, "the feed")
    (vehicle,) = (entity.vehicle for entity in feed.entity)
    assert feed.IsInitialized() and feed.header.timestamp >= vehicle.timestamp == int(reports[-1]["at"])
    assert (vehicle.vehicle.id, vehicle.trip.trip_id, vehicle.trip.start_date) == ("901", "4410", "20260301")
    position = vehicle.position
    assert (position.longitude, position.latitude) == pytest.approx((10.014337, 60), abs=1e-5)
    assert (position.bearing, position.speed) == (90, 12.5)

    figures = wait_for(lambda: (now := scraped(stack.request(f"{base}/metrics", token)[1]))["state_live"] and now)
    expected = {"trains": 1, "blocks_unknown": 1, "warrants_open": 0, "gateways live": 1, "gateways lost": 0}
    assert {name: figures[name] for name in expected} == expected
    # As its report ages the train's margins reach the disturbed block, and it loses discrimination.
    before, after = (now["trains"]["901"]["discriminated"] for now in (state, stack.state(area, token)))
    assert before >= figures["trains_discriminated"] >= after
    disturbance = next(alarm for alarm in state["alarms"] if alarm["kind"] == "detection_disturbed")
    assert figures[f"alarms {disturbance['priority']}"] >= 1
    assert figures["journal_head"] == figures["events_applied_total"] + figures["journal_lag_events"] >= 6

    for route in ("metrics", "gtfs-rt/vehicle-positions"):
        assert stack.request(f"{base}/{route}")[0] == 401
        assert stack.request(f"{base}/{route}", shared_line[1])[0] == 403


@pytest.fixture
def area(db):
    found = save_draft(load_network(MAPPED))
    found.live_revision = new_revision(found)
    found.save()
    Head.objects.get_or_create(area=found)
    return found


def published(area, *events):
    twin = Twin(load_network(MAPPED))
    for event in events:
        twin.apply({"at": 1000, **event})
    written = gtfs_realtime.feed(area, twin.state()).SerializeToString()
    return {entity.id: entity.vehicle for entity in gtfs.FeedMessage.FromString(written).entity}


def report(offset, direction="up"):
    place = {"front": {"track": "t", "offset": offset}, "direction": direction}
    return {"type": "position", "train": "901", **place, "speed": 3, "ahead": 5, "behind": 5}


@pytest.mark.parametrize(("offset", "direction", "bearing"), [(800, "down", 270), (1500, "up", 0), (1200, "down", 180)])
def test_the_bearing_is_the_way_that_the_train_faces(area, offset, direction, bearing):
    assert published(area, report(offset, direction))["901"].position.bearing == bearing


def test_nothing_is_claimed_that_is_not_known(area):
    silent = published(area, report(800), {"type": "tick", "at": 2000})["901"]
    assert (silent.timestamp, silent.HasField("position"), silent.position.HasField("speed")) == (1000, True, False)

    by_the_ctc = axles("B", 4, at=1000), {"type": "occupancy", "block": "B", "occupied": True, "train": "902"}
    assert published(area, *by_the_ctc) == {}
    unlocated = published(area, *by_the_ctc, assignment("902", "7", 1000))["902"]
    assert (unlocated.trip.trip_id, unlocated.trip.start_date) == ("7", "19700101")
    assert not unlocated.HasField("position")

    in_a = axles("A", 4, at=1000), {"type": "occupancy", "block": "A", "occupied": True, "train": "901"}, report(300)
    assert "901" in published(area, *in_a)
    placing = report(1300) | {"type": "place", "at": 1001}
    assert published(area, *in_a, *(axles(block, 0, at=1000) for block in "BC"), placing) == {}, "detection disputes it"


def test_trips_go_by_the_timetables_own_ids(area):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in TIMETABLE.items():
            archive.writestr(name, text)
    file.seek(0)
    import_timetable(area, file, "gtfs.zip", "test")
    for service, expected in {
        "4410": ("trip-17", "", gtfs.TripDescriptor.SCHEDULED),
        "S@09:30": ("shuttle", "09:30:00", gtfs.TripDescriptor.SCHEDULED),
        "special": ("special", "", gtfs.TripDescriptor.ADDED),
    }.items():
        trip = published(area, report(800), assignment("901", service, 1000, day="2026-03-01"))["901"].trip
        assert (trip.trip_id, trip.start_time, trip.schedule_relationship) == expected
