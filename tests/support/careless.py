"""Well-formed events that make no sense together."""

import msgspec

from tests.support.scenarios import EPOCH
from twin.track import block_ends
from twin.track.geography import lonlat_at


def careless_events(rng, twin, count):
    graph, now, seq = twin.graph, float(EPOCH), {}
    pick = rng.choice

    def block():
        return pick(list(graph.blocks))

    def train():
        return pick(list(graph.vehicles))

    def place():
        track = pick(list(graph.tracks.values()))
        return {"track": track.id, "offset": pick([0, track.length, *(rng.uniform(0, track.length) for _ in "12345")])}

    def facing():
        return {"train": train(), "front": place(), "direction": pick(["up", "down"])}

    def fix():
        spot = place()
        lon, lat = lonlat_at(graph.tracks[spot["track"]], spot["offset"]) or (10.0, 60.0)
        extras = pick([{}, {"accuracy": pick([0, 5, 100, 1000])}, {"speed": pick([0, 5, 90])}])
        return {"train": train(), "lat": lat, "lon": lon + pick([0, 0, 1e-4, 1e-2]), **extras}

    def switch():
        chosen = pick(list(graph.switches.values()) or [None])
        return {"switch": chosen.id if chosen else "S", "position": pick([None, *(chosen.positions if chosen else ())])}

    def alarm():
        chosen = pick(twin.state()["alarms"] or [{"kind": "link_lost", "subject": "west"}])
        return {"kind": chosen["kind"], "subject": chosen["subject"]}

    def sensor():
        return {"sensor": pick([*graph.sensors, "s"])}

    def table():
        name = block()
        known = twin.railway.memory.tables.get(name)
        return {"train": train(), "block": name, "version": known.version if known else 0}

    def reservation():
        request = table()
        ends = [block_ends.name_of(end) for end in block_ends.ends_of(graph, request["block"])]
        return request | {"entry": pick(ends), "exit": pick(ends), "share": pick([[], ends])}

    def fresh():
        return str(rng.randrange(1000))

    def proposal():
        flags = {"accept_unknown": rng.random() < 0.9, "on_sight": rng.random() < 0.5}
        return {"warrant": fresh(), "train": train(), "to": pick([*graph.signals, *sorted(graph.borders)]), **flags}

    def warrant():
        known = [{"warrant": w.id, "train": w.train, "to": w.to} for w in twin.railway.memory.warrants.values()]
        return pick(known[-3:] or [proposal()])

    def cab():
        return {"train": train(), "by": "driver", "cab": pick("aab")}

    def person():
        return {"by": pick(["early", "late"])}

    def notice():
        return {"notice": pick([*twin.railway.memory.notices, "n"]), "train": train()}

    def service():
        stations = [station.id for station in graph.network.stations] or ["nowhere"]
        calls = [{"station": pick(stations), "arrival": now + 20 * n} for n in range(pick([0, 2, 3, 4]))]
        return {"train": train(), "service": pick("abc"), "calls": calls}

    margins = {"speed": 5, "ahead": 12, "behind": 5}
    makers = {
        "tick": (3, dict),
        "heartbeat": (3, dict),
        "axles": (9, lambda: {"block": block(), "count": pick([0] * 12 + [4, 4, 4, 2, -1])}),
        "axles_passed": (1, lambda: {"from": pick([None, block()]), "to": block(), "count": pick([1, 4])}),
        "occupancy": (5, lambda: {"block": block(), "occupied": rng.random() < 0.3, "train": pick([None, train()])}),
        "switch": (2, switch),
        "position": (6, lambda: facing() | margins | pick([{}, {}, {"intact": rng.random() < 0.7}, {"rear": place()}])),
        "gnss": (4, fix),
        "place": (3, facing),
        "stable": (3, lambda: {"train": train()}),
        "wake": (1, lambda: {"train": train()}),
        "beacon": (1, lambda: {"train": train(), "beacon": pick([*graph.beacons, "b"])}),
        "scan": (0.5, lambda: sensor() | {"step": 0.04, "samples": [rng.random() for _ in range(8)]}),
        "displacement": (1, lambda: sensor() | {"moved": rng.random() < 0.2, "watched_since": pick([None, EPOCH])}),
        "conditions": (0.2, lambda: {"visibility": pick([50, 5000])}),
        "sensor.mode": (0.3, lambda: sensor() | {"mode": pick(["push", "query"])}),
        "table.read": (0.5, table),
        "reserve": (3, reservation),
        "authorise": (2, table),
        "release": (2, table),
        "reservation.revoke": (1, lambda: {"train": train()}),
        "relay": (0.3, lambda: {"train": train(), "to": train(), "body": {"ask": "rear"}}),
        "authority": (
            1,
            lambda: {"train": train(), "spans": [{"from": 0, "to": (p := place())["offset"], "track": p["track"]}]},
        ),
        "sign_on": (0.6, lambda: pick([{"train": train()}, cab(), cab()])),
        "shift.take": (
            0.3,
            lambda: person() | {"seen": twin.ask({"type": "shift.handover"})["seen"], "join": pick([True, False])},
        ),
        "shift.note": (0.1, lambda: person() | {"note": pick(["", "x"])}),
        "shift.end": (0.1, person),
        "sign_off": (0.2, cab),
        "cab.link": (0.5, lambda: cab() | {"link": pick("ab"), "connected": rng.random() < 0.7}),
        "switch.command": (1, switch),
        "mode": (0.5, lambda: {"mode": pick(["normal", "emergency", "emergency"])}),
        "roll_call.answer": (0.1, lambda: {"absent": [train()]}),
        "warrant.try": (0.3, proposal),
        "warrant.propose": (4, proposal),
        "warrant.send": (2, lambda: warrant() | {"voice": rng.random() < 0.7}),
        "warrant.received": (0.5, warrant),
        "warrant.read": (0.5, warrant),
        "warrant.read_back": (2, warrant),
        "warrant.complete": (0.5, warrant),
        "warrant.cancel": (0.5, warrant),
        "warrant.cancel_confirmed": (1, warrant),
        "possession.take": (0.3, lambda: {"possession": fresh(), "blocks": [block()]}),
        "possession.give_up": (1, lambda: {"possession": pick([*twin.railway.memory.possessions, "p"])}),
        "notice.send": (0.3, lambda: {"notice": fresh(), "template": pick(["stop", "resume"]), "everyone": True}),
        "notice.received": (0.2, notice),
        "notice.read": (0.2, notice),
        "notice.dictated": (0.2, notice),
        "clock.set_back": (0.15, lambda: {"at": now - 100, "received": now - 100, "gap": pick([None, 3])}),
        "decision.contest": (0.1, lambda: {"kind": "warrant", "name": warrant()["warrant"], "detail": ""}),
        "data.damaged": (0.05, lambda: {"detail": "", "lost": rng.random() < 0.5}),
        "templates.set": (0.1, lambda: {"language": pick(["en", "es"])}),
        "service.assign": (1, service),
        "service.amend": (0.3, service),
        "service.release": (0.2, lambda: {"train": train()}),
        "odometry": (2, lambda: {"train": train(), "speed": 5, "gnss": pick([None, place()])}),
        "position.offer": (0.5, facing),
        "position.decline": (0.3, lambda: {"train": train()}),
        "position.request": (0.2, lambda: {"train": train()}),
        "reporting.set": (0.2, lambda: {"train": train(), "period": pick([None, 5]), "at_points": True}),
        "couple": (0.3, lambda: {"train": train(), "vehicles": [train()]}),
        "uncouple": (1, lambda: {"train": train(), "vehicles": [train()]}),
        "train.remove": (0.5, lambda: {"train": train(), "note": "x"}),
        "block.clear": (1, lambda: {"block": block(), "note": "x"}),
        "vehicle.register": (0.2, lambda: {"vehicle": msgspec.to_builtins(graph.vehicles[train()]) | {"id": "new"}}),
        "alarm.acknowledge": (0.5, alarm),
        "alarm.acknowledge_all": (0.2, lambda: {"alarms": [alarm(), alarm()]}),
        "alarm.shelve": (0.5, lambda: alarm() | {"minutes": 1, "note": pick(["x", "x", " "])}),
        "alarm.unshelve": (0.3, alarm),
    }
    for _ in range(count):
        now += pick([0, 0, 0.1, 0.3, 1, 1]) if rng.random() < 0.99 else 15
        kind = rng.choices(list(makers), [weight for weight, _ in makers.values()])[0]
        event = {"type": kind, "at": now - pick([0] * 20 + [0.5, 1.5, 4, -3]), "received": now, **makers[kind][1]()}
        if kind in ("heartbeat", "axles", "axles_passed", "occupancy", "switch"):
            gateway = pick(["west", "east"])
            seq[gateway] = seq.get(gateway, 5) + pick([1] * 100 + [2, 0, -1])
            event |= {"gateway": gateway, "seq": seq[gateway]}
        yield event
