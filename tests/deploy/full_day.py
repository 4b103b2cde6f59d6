"""A made-up day that leaves something in every corner of the twin's memory, and causes every kind of message.

It speaks only in documented events, so that any release can be put through it.
"""

import itertools
from collections import defaultdict

from tests.support.desk import LOOPS

# Long ago, since a journal that is ahead of the clock never goes live.
START = 1_741_075_200.0  # 4 March 2025, 08:00 UTC
UNIT = {**LOOPS["vehicles"][0]}
STATES = ("proposed", "sent", "received", "read", "in_force", "completed", "cancelling", "cancelled")
# Lines that touch nothing, each of four blocks, by the detection that they have.
LINES = {
    **dict.fromkeys((*STATES, "overrun", "shed", "works", "yard", "yard2", "yard3", "road", "road2"), "none"),
    **dict.fromkeys(("counted", "auto", "swept", "dark"), "axle_counter"),
    **dict.fromkeys(("ctc", "far"), "track_circuit"),
}
TRAINS = (
    *STATES,
    "overrun",
    "head",
    "tail",
    "rear",
    "s1",
    "s2",
    "s3",
    "s4",
    "van",
    "bus",
    "u1",
    "u2",
    "c1",
    "c2",
    "c3",
    "x",
    "local",
)


def network(name):
    def track(line):
        north = {"road": 40.0, "road2": 40.00004}.get(line)
        return {"id": line, "length": 2000} | ({"geometry": [[-3, north], [-2.97658, north]]} if north else {})

    def block(line, n):
        spans = [{"track": line, "from": 500 * n, "to": 500 * n + 500}]
        return {"id": f"{line}-{n}", "detection": LINES[line], "spans": spans}

    eye = {"kind": "radar", "offset": 310, "direction": "down", "range": 150}
    switches = [
        each | ({"flank": {"normal": {"P1": "reverse"}}} if each["id"] == "P2" else {}) for each in LOOPS["switches"]
    ]
    return LOOPS | {
        "id": name,
        "name": name.title(),
        "rules": LOOPS["rules"] | {"link_timeout": 300},
        "tracks": [*LOOPS["tracks"], *map(track, LINES)],
        "switches": switches,
        "blocks": [*LOOPS["blocks"], *(block(line, n) for line in LINES for n in range(4))],
        "signals": [
            *LOOPS["signals"],
            *({"id": f"{line}-S", "track": line, "offset": 1490, "direction": "up"} for line in (*STATES, "overrun")),
        ],
        "beacons": [{"id": f"beacon{n}", "track": "shed", "offset": 1000 + 100 * n} for n in (1, 2)],
        "yard_sensors": [{"id": f"eye-{line}", "track": line, **eye} for line in ("yard", "yard2", "yard3")],
        "vehicles": [*LOOPS["vehicles"], *(UNIT | {"id": train} for train in TRAINS)],
    }


def spot(track, offset, direction="up"):
    return {"front": {"track": track, "offset": offset}, "direction": direction}


class Day:
    """`apply(event)` takes each event at the time `now`, and `ask(question)` answers for the twin."""

    def __init__(self, apply, ask, now=START):
        self.now, self._apply, self._ask = now, apply, ask
        self._numbers = defaultdict(lambda: itertools.count(1))
        self.expected = []  # for each event: whether it is meant to be accepted

    def order(self, kind, /, by="ana", ok=True, **fields):
        self.expected.append(ok)
        self._apply({"type": kind, "at": self.now, "by": by, **fields})

    def report(self, kind, gateway="field", boot="a", ok=True, **fields):
        self.expected.append(ok)
        seq = next(self._numbers[gateway, boot])
        self._apply({"type": kind, "at": self.now, "gateway": gateway, "boot": boot, "seq": seq, **fields})

    def position(self, train, track, offset, speed=0, **fields):
        self.report("position", "radio", train=train, **spot(track, offset), speed=speed, ahead=2, behind=2, **fields)

    def wait(self, seconds):
        self.now += seconds
        self.report("heartbeat")

    def work(self):
        for part in (
            self._begin,
            self._reserve,
            self._give_warrants,
            self._run_trains,
            self._stable,
            self._last_minute,
        ):
            part()

    def _begin(self):
        self.report("occupancy", "lost", block="far-0", occupied=True)
        self.report("occupancy", "lost", block="far-1", occupied=False)
        self.wait(301)
        for by in ("ana", "ben"):
            self.order("shift.take", by, seen=self._ask({"type": "shift.handover"})["seen"], join=True)
        self.order("shift.note", note="Leaves on the line at Bera")
        self.order("mode", "carl", ok=False, mode="emergency")
        own = {
            "kind": "notice",
            "name": "leaves",
            "language": "es",
            "title": "Hojas",
            "text": "Tren {train}: hojas en {place}.",
        }
        self.order("templates.set", language="es", templates=[own])
        self.order("vehicle.register", vehicle=UNIT | {"id": "hired"})
        self.report("conditions", visibility=800)
        for line in ("counted", "auto", "swept", "dark"):
            for n in range(4):
                self.report("axles", block=f"{line}-{n}", count=0)
        for n in range(4):
            self.report("occupancy", block=f"ctc-{n}", occupied=False)
        self.order("place", train="head", **spot("shed", 300))
        self.order("couple", train="head", vehicles=["tail", "rear"])
        self.order("uncouple", train="head", vehicles=["rear"])
        self.order("couple", ok=False, train="rear", vehicles=["tail"])
        self.order("place", ok=False, train="tail", **spot("shed", 900))
        self.order("possession.take", possession="1", blocks=["works-1", "works-2"], note="New rails")
        self.order("possession.take", ok=False, possession="2", blocks=["works-2"])
        self.order("possession.take", possession="over", blocks=["works-3"])
        self.order("possession.give_up", possession="over")

    def _reserve(self):
        def reserve(train, n, version, ok=True, **fields):
            ends = {"entry": f"auto@{500 * n}", "exit": f"auto@{500 * n + 500}"}
            self.report("reserve", "radio", ok=ok, train=train, block=f"auto-{n}", version=version, **ends, **fields)

        self.report("axles", block="auto-0", count=4)
        for _ in range(6):
            self.wait(1)
            self.position("u1", "auto", 250)
        reserve("u1", 1, 0, share=["auto@500"], slot=[self.now, self.now + 60], ref=1)
        reserve("u2", 1, 0, ok=False)
        reserve("u1", 2, 0)
        self.report("release", "radio", train="u1", block="auto-2", version=1)
        self.report("authorise", "radio", train="u1", block="auto-1")
        waiting = {"why": "train", "for": "u2", "block": "auto-2"}
        self.report(
            "authority", "radio", train="u1", spans=[{"track": "auto", "from": 250, "to": 990}], waiting=waiting
        )
        self.report("relay", "radio", train="u1", to="u2", body={"ask": "where"})
        self.report("reserve", "radio", train="u1", block="BE", version=0, entry="b1@450", exit="e@50")
        reserve("u2", 3, 0)
        self.order("place", train="u2", **spot("works", 100))
        self.order("reservation.revoke", train="u2", note="Failed")
        self.order("reporting.set", train="u1", period=5, at_points=True)
        self.order("position.request", train="u1")

    def _give_warrants(self):
        def propose(name, train, to, ok=True, **fields):
            self.order("warrant.propose", ok=ok, warrant=name, train=train, to=to, **fields)

        def enforce(name, train, to):
            self.order("warrant.send", warrant=name, voice=True)
            self.order("warrant.read_back", warrant=name, train=train, to=to)

        self.order("place", train="901", **spot("a1", 350))
        self.order("place", train="902", **spot("b2", 150, "down"))
        propose("early", "901", "BU", ok=False, accept_unknown=True)
        self.order("mode", mode="emergency", note="CTC down")
        self.report(
            "reserve", "radio", ok=False, train="u1", block="auto-2", version=2, entry="auto@1000", exit="auto@1500"
        )
        calls = [
            {"station": "ALD", "arrival": self.now - 300, "departure": self.now - 200},
            {"station": "BER", "arrival": self.now + 100, "departure": self.now + 200},
        ]
        self.order("service.assign", train="901", service="101", day="2025-03-04", calls=calls)
        self.order("service.assign", train="902", service="102", calls=calls)
        self.order("place", train="local", **spot("a2", 300))
        self.order("service.assign", train="local", service="103", calls=calls)
        propose("1", "901", "BU", accept_unknown=True, on_sight=True, via=["M1"])
        propose("facing", "902", "A2D", ok=False, accept_unknown=True)
        self.order("warrant.send", warrant="1", voice=True)
        self.order("warrant.read_back", ok=False, warrant="1", train="901", to="B1U")
        self.order("warrant.read_back", warrant="1", train="901", to="BU")
        propose("2", "901", "B1U", accept_unknown=True)
        enforce("2", "901", "B1U")
        self.order("warrant.complete", ok=False, warrant="2")
        self.wait(5)
        self.order("place", train="901", **spot("m", 2500))  # which gives back the track behind it
        self.order("mode", ok=False, mode="normal")

        self.order("place", train="903", **spot("sent", 1200))
        for name in (*STATES, "overrun"):
            self.order("place", train=name, **spot(name, 200))
            propose(name, name, f"{name}-S", accept_unknown=True, on_sight=name == "sent")
        for name in STATES[1:4]:
            self.order("warrant.send", warrant=name)
        for name in STATES[2:4]:
            self.report("warrant.received", "radio", warrant=name, train=name)
        self.report("warrant.read", "radio", warrant="read", train="read")
        for name in (*STATES[4:], "overrun"):
            enforce(name, name, f"{name}-S")
        self.wait(5)
        self.order("place", train="trolley", **spot("read", 700))  # in the way of a warrant
        self.order("place", train="in_force", **spot("in_force", 1200))
        self.order("place", train="completed", **spot("completed", 1480))
        self.order("place", train="overrun", **spot("overrun", 1700))
        self.order("warrant.complete", warrant="completed")
        for name in STATES[6:]:
            self.order("warrant.cancel", warrant=name)
        self.wait(1)
        self.order("place", train="cancelled", **spot("cancelled", 200))
        self.order("warrant.cancel_confirmed", warrant="cancelled")

        self.order("notice.send", notice="1", template="stop", trains=["902", "sent"])
        self.order("notice.send", notice="2", template="resume", trains=["sent"])
        self.order("notice.send", notice="3", template="leaves", trains=["901", "902"], fields={"place": "Bera"})
        self.order("notice.send", ok=False, notice="4", template="leaves", trains=["901"])
        self.report("notice.received", "radio", notice="3", train="901")
        self.report("notice.read", "radio", notice="3", train="901")
        self.order("notice.dictated", notice="1", train="902")

    def _run_trains(self):
        for by, cab in (("dora", "tablet"), ("eli", "phone")):
            self.order("sign_on", by, cab=cab, train="902")
        self.order("position.offer", "eli", cab="phone", train="902", **spot("b2", 160, "down"))
        self.order("position.decline", train="902")
        self.order("position.request", train="902")
        self.order("position.offer", "fay", train="trolley", **spot("w", 500))
        self.report("switch", switch="P1", position="reverse")
        self.report("switch", switch="P4", position=None, failed=True)
        self.report("switch", switch="P3", position="normal", locked=True)

        self.report("occupancy", block="ctc-0", occupied=True, train="c1")
        self.order("place", train="c1", **spot("ctc", 450))
        self.report("occupancy", block="ctc-3", occupied=True, train="c2")
        self.position("c2", "ctc", 1700, axles=6, intact=False, doubtful=True)
        self.wait(1)
        self.position("c2", "ctc", 1100, ok=False)
        self.report("occupancy", block="ctc-0", occupied=True, train="c1")
        for second in range(8):
            self.wait(1)
            self.report("odometry", "radio", train="c1", speed=5, gnss={"track": "ctc", "offset": 490 + 5 * second})
            if second == 2:
                self.report("occupancy", block="ctc-1", occupied=True, train="c1")
        for second in range(12):
            self.wait(1)
            self.report("gnss", "tracker", train="van", lat=40.00002, lon=-2.995 + second / 8000, accuracy=5, speed=10)
        self.report("gnss", "tracker", ok=False, train="van", lat=40.00002, lon=-2.98, at=self.now + 0.5)
        for beacon in ("beacon1", "beacon2"):
            self.wait(10)
            self.report("beacon", "radio", train="hired", beacon=beacon)

    def _stable(self):
        for train, line, offset in (
            ("s1", "yard", 300),
            ("s2", "yard", 240),
            ("s3", "yard2", 300),
            ("s4", "yard3", 300),
        ):
            self.position(train, line, offset)
            self.report("stable", "radio", train=train)
        self.wait(5)
        self.report("displacement", "yard", sensor="eye-yard3", moved=False, distance=0.001)
        self.report("wake", "radio", train="s4")
        self.report("displacement", "yard", sensor="eye-yard2", moved=True, distance=0.3)
        self.report("wake", "radio", train="s3")
        self.wait(31)
        self.report("displacement", "yard", sensor="eye-yard", moved=False, distance=0.03, suspect=True)
        self.order("sensor.mode", sensor="eye-yard", mode="query", note="Fog")
        self.report("scan", "yard", sensor="eye-yard", step=0.5, samples=[1, 2, 3, 4, 3, 2, 1, 0])
        self.report("wake", "radio", train="s2")

    def _last_minute(self):
        """What the twin remembers only for seconds."""
        self.report("axles", block="swept-1", count=4)
        self.report("axles", block="swept-1", disturbed=True)
        self.report("axles", block="dark-1", disturbed=True)
        for block, count in (("swept-0", 4), ("counted-0", 4)):
            self.report("axles", block=block, count=count)
        self.wait(5)
        self.report("axles_passed", **{"from": "dark-0", "to": "dark-1", "count": 2})
        self.report("axles_passed", **{"from": "dark-1", "to": "dark-2", "count": 2})
        self.report("axles_passed", **{"from": "swept-0", "to": "swept-1", "count": 4})
        self.order("alarm.shelve", kind="link_lost", subject="lost", minutes=480, note="Being mended")
        for kind, subject in (("vehicle_moved", "s3"), ("switch_failed", "P4"), ("not_watched", "s1")):
            self.order("alarm.acknowledge", kind=kind, subject=subject)
        self.order("cab.link", "eli", cab="phone", train="902", link="socket", connected=True)
        self.order("notice.send", notice="5", template="stop", trains=["902"])
        self.order("sign_on", "gus", cab="tablet", train="cancelled")
        self.order("cab.link", "gus", cab="tablet", train="cancelled", link="socket", connected=True)
        self.order("warrant.propose", warrant="3", train="cancelled", to="cancelled-S", accept_unknown=True)
        self.order("warrant.send", warrant="3")
        self.report("heartbeat", "tracker", boot="b")
        self.position("x", "dark", 1800, ok=False)
        self.report("axles", block="swept-1", count=4)
        self.report("axles", block="swept-2", count=2)
        self.report("axles", block="swept-1", count=0)
        self.report("gnss", "tracker", "b", train="bus", lat=40.00004, lon=-2.979)
        self.position("bus", "road2", 1790, at=self.now - 0.5)
        self.report("axles", block="auto-3", count=4)
        for _ in range(6):
            self.wait(0.5)
            self.position("c3", "auto", 1750)
        self.order("place", train="rear", **spot("shed", 800))
        self.report("occupancy", block="AW", occupied=False)
        self.report("switch", switch="P1", position="normal")
        self.order("switch.command", switch="P1", position="reverse")
        for boot in "ab":
            self.report("occupancy", "restarted", boot, block="far-3", occupied=False)
        self.report("occupancy", block="E", occupied=False)
        for failed in (False, True):
            self.report("switch", switch="P4", position=None if failed else "normal", failed=failed)
        self.report("switch", ok=False, switch="P1", position="normal", at=START)
        self.report("axles", block="counted-0", count=0)
