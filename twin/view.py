"""The state as the outside sees it. Looking changes nothing."""

from collections.abc import Iterable
from itertools import islice

from twin import alarms
from twin.discrimination import conditions, protection
from twin.discrimination.protection import Protection
from twin.memory import TrainState
from twin.outcome import Json
from twin.railway import Railway
from twin.track.interval import merge, to_json
from twin.trains import envelope
from twin.trains.consist import consist, members

_WHY_UNKNOWN = {
    "unreported": "It has not been reported yet.",
    "lost": "Its gateway was lost, and has not reported it since.",
    "restarted": "Its gateway restarted, and has not reported it since.",
    "skipped": "Some of its gateway's events are missing, and it has not been reported since.",
    "reused": "Its gateway used one number for two events, and has not reported it since.",
    "clock": "Its last report was dated in the future.",
    "disturbed": "Its axle counter was disturbed. A train must sweep it, or the dispatcher declare it clear.",
}


def state(railway: Railway) -> Json:
    protections = {name: protection.protect(railway, railway.trains[name]) for name in sorted(railway.trains)}
    spoken_for = trains_by_gateway(railway)
    return {
        "at": railway.now,
        "mode": railway.memory.mode,
        "blocks": {name: block(railway, name) for name in railway.graph.blocks},
        "switches": {name: switch(railway, name) for name in railway.graph.switches},
        "trains": {name: train(railway, railway.trains[name], found) for name, found in protections.items()},
        "unidentified": unidentified(railway, protections.values()),
        "warrants": {},
        "agreement": {},
        "alarms": alarms.view(railway),
        "gateways": {name: gateway(railway, name, spoken_for) for name in sorted(railway.gateways)},
    }


def block(railway: Railway, name: str) -> Json:
    found = railway.blocks[name]
    why = "disturbed" if found.disturbed else found.why
    return {
        "state": found.state,
        "axles": found.count,
        "version": 0,
        "reservations": [],
        "why": why and _WHY_UNKNOWN[why],
        "gateways": list(found.gateways),
    }


def switch(railway: Railway, name: str) -> Json:
    found = railway.switches[name]
    return {"position": found.position, "locked": found.locked, "failed": found.failed}


def train(railway: Railway, found: TrainState, protected: Protection) -> Json:
    report, vehicle = found.report, consist(railway, found.id)
    track, offset, up = report.front
    return {
        "front": {"track": track, "offset": round(offset, 3)},
        "direction": "up" if up else "down",
        "source": report.source,
        "blocks": railway.graph.blocks_under(report.body),
        "discriminated": found.discriminated,
        "s1": to_json(merge(envelope.s1(railway, found).stretches)),
        "s2": to_json(protected.s2),
        "fix": None,
        "moved": False,
        "authority": [],
        "speed": report.speed,
        "length": vehicle.length,
        "axles": vehicle.axles,
        "vehicles": members(railway, found.id),
        "body": to_json(report.body),
        "reported_at": report.at,
        "stale": found.stale,
        "gateway": railway.memory.routes.get(found.id),
        "why": [] if found.discriminated else _why_not(railway, found),
    }


def unidentified(railway: Railway, protections: Iterable[Protection]) -> list[Json]:
    views = []
    for found in protection.unidentified(railway, protections):
        counts = [railway.blocks[name].count for name in found.blocks]
        axles = None if None in counts else sum(count or 0 for count in counts)
        views.append({"blocks": found.blocks, "s2": to_json(found.s2), "axles": axles, "seen": found.seen})
    return views


def trains_by_gateway(railway: Railway) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in sorted(railway.trains):
        if name in railway.memory.routes:
            found.setdefault(railway.memory.routes[name], []).append(name)
    return found


def link_state(railway: Railway, name: str) -> str:
    return "lost" if railway.gateways[name].lost else "silent" if railway.silence(name) else "live"


def gateway(railway: Railway, name: str, spoken_for: dict[str, list[str]]) -> Json:
    return {
        "state": link_state(railway, name),
        "last_heard": railway.gateways[name].heard,
        "blocks": len(railway.watched_by[name]),
        "trains": spoken_for.get(name, []),
    }


def _why_not(railway: Railway, found: TrainState) -> list[str]:
    reasons = list(islice(conditions.against_gaining(railway, found), 8))
    if not reasons:
        trains, blocks = conditions.company(railway, found)
        reasons = list(conditions.against_keeping(railway, found))
        reasons += filter(None, [conditions.unexplained(railway, trains, blocks)])
    if found.lost_because and found.lost_because not in reasons:
        reasons.append(f"it lost discrimination when {found.lost_because}")
    return reasons or ["it is waiting for its next report"]
