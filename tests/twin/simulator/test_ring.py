"""The benchmark's traffic must be sound, or its figures would be those of a twin in trouble."""

from twin.core import Twin
from twin.feed import Feed
from twin.simulator.equipment.ring import RingTraffic, ring


def test_every_train_goes_round_discriminated_with_no_alarm_and_the_deltas_add_up():
    twin, traffic = Twin(ring(3)), RingTraffic(3, 0)
    feed = Feed(twin)

    def apply(reports, now):
        for gateway, event in reports:
            assert twin.apply(event | {"gateway": gateway, "received": now}).ok

    apply(traffic.everything(0), 0)
    assert len(twin.state()["blocks"]) == 30
    assert len(twin.state()["unidentified"]) == 3
    tracks = set()
    for second in range(1, 700):
        apply([*traffic.detection(second), *(("radio", traffic.position(n, second)) for n in range(3))], second)
        feed.delta()
        tracks.add(feed.state["trains"]["T0"]["front"]["track"])
        if second > 10:
            assert all(train["discriminated"] for train in feed.state["trains"].values())
            assert not feed.state["alarms"] and not feed.state["unidentified"]
    assert tracks == {"m0", "m1", "m2"}
    assert feed.state == twin.state()
