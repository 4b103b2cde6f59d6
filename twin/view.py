"""The state as the outside sees it. Looking changes nothing."""

from collections.abc import Callable, Iterable
from itertools import islice

from twin import alarms, cabs, shifts
from twin.discrimination import conditions, protection
from twin.discrimination.protection import Protection, Unidentified
from twin.memory import Odometry, TrainState
from twin.outcome import Json
from twin.positioning.ctc import is_confirmed
from twin.radio_block import ids
from twin.radio_block import view as radio_block
from twin.railway import Railway
from twin.reservations import ahead
from twin.reservations import view as reservations
from twin.services import plan
from twin.track.interval import merge, to_json
from twin.track.kilometres import km_at
from twin.track.walk import Cursor
from twin.trains import envelope
from twin.trains.consist import consist, members
from twin.yard import view as yard

_WHY_UNKNOWN = {
    "unreported": "It has not been reported yet.",
    "lost": "Its gateway was lost, and has not reported it since.",
    "restarted": "Its gateway restarted, and has not reported it since.",
    "skipped": "Some of its gateway's events are missing, and it has not been reported since.",
    "reused": "Its gateway used one number for two events, and has not reported it since.",
    "clock": "Its last report was dated in the future.",
    "set_back": "A clock was set back, and it has not been reported since.",
    "disturbed": "Its axle counter was disturbed. A train must sweep it, or the dispatcher declare it clear.",
}


def state(railway: Railway) -> Json:
    protections = {name: protection.protect(railway, railway.trains[name]) for name in sorted(railway.trains)}
    spoken_for = trains_by_gateway(railway)
    return {
        "at": railway.now,
        **headlines(railway),
        "blocks": {name: block(railway, name) for name in railway.graph.blocks},
        "switches": {name: switch(railway, name) for name in railway.graph.switches},
        "trains": {name: train(railway, railway.trains[name], found) for name, found in protections.items()},
        "unidentified": unidentified(railway, protections.values()),
        **{key: {name: look(railway, name) for name in names(railway)} for key, (names, look) in TABLES.items()},
        "alarms": alarms.view(railway),
        "gateways": {name: gateway(railway, name, spoken_for) for name in sorted(railway.gateways)},
    }


def headlines(railway: Railway) -> Json:
    """The parts of the state that are no table, and cheap enough to look at for every delta."""
    memory = railway.memory
    return {
        "mode": memory.mode,
        "mode_since": memory.mode_since,
        "mode_by": memory.mode_by,
        "visibility": memory.visibility,
        "language": memory.language,
        "next_warrant": ids.next_id(railway, "warrant"),
        "next_notice": ids.next_id(railway, "notice"),
        "next_possession": ids.next_id(railway, "possession"),
    }


def block(railway: Railway, name: str) -> Json:
    found = railway.blocks[name]
    why = "disturbed" if found.disturbed else found.why
    return {
        "state": found.state,
        "axles": found.count,
        "train": found.train if found.state == "occupied" else None,
        "held_by": [holder._asdict() for holder in railway.holds.of_block(name)],
        **reservations.table(railway, name),
        "why": why and _WHY_UNKNOWN[why],
        "gateways": list(found.gateways),
    }


def switch(railway: Railway, name: str) -> Json:
    found = railway.switches[name]
    return {
        "position": found.position,
        "locked": found.locked,
        "failed": found.failed,
        "commanded": found.commanded,
        "commanded_at": found.commanded_at if found.commanded else None,
        "held_by": [holder._asdict() for holder, _ in railway.holds.of_switch(name)],
        "held": next((position for _, position in railway.holds.of_switch(name)), None),
    }


def train(railway: Railway, found: TrainState, protected: Protection) -> Json:
    report, vehicle = found.report, consist(railway, found.id)
    odometry, reporting = railway.memory.odometry.get(found.id), railway.memory.reporting.get(found.id)
    s1, s2 = merge(envelope.s1(railway, found).stretches), to_json(protected.s2)
    return {
        **_facing(railway, report.front if report.exact else None),
        "source": report.source,
        "blocks": list(found.under),
        "discriminated": found.discriminated,
        "s1": s2 if s1 == protected.s2 else to_json(s1),
        "s2": s2,
        "fix": _fix(odometry) if odometry else None,
        "confirmed": is_confirmed(railway, found),
        "ctc": sorted(railway.labelled[found.id]),
        "dispute": _dispute(railway, found),
        "candidates": [_facing(railway, other.front) for other in report.others],
        "reporting": {"period": reporting.period, "at_points": reporting.at_points} if reporting else None,
        "limit": radio_block.limit(railway, found),
        "moved": found.moved,
        "stabled": yard.stabled(railway, found),
        **reservations.authority(railway, found.id),
        "to_run": ahead.to_run(railway, found),
        "speed": report.speed if report.exact and report.source != "beacon" else _last_speed(odometry),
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
    return occupancies(railway, protection.unidentified(railway, protections))


def occupancies(railway: Railway, unidentified: Iterable[Unidentified]) -> list[Json]:
    views = []
    for found in unidentified:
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
    link = railway.gateways[name]
    # Only detection must keep talking. Any other gateway is late once it is half way to being lost.
    detects = railway.watched_by[name] or railway.switches_of[name]
    late = detects or railway.now - link.heard > railway.rules.link_timeout / 2
    return "lost" if link.lost else "silent" if late and railway.silence(name) else "live"


def gateway(railway: Railway, name: str, spoken_for: dict[str, list[str]]) -> Json:
    return {
        "state": link_state(railway, name),
        "last_heard": railway.gateways[name].heard,
        "clock_offset": railway.gateways[name].clock_offset,
        "blocks": len(railway.watched_by[name]),
        "trains": spoken_for.get(name, []),
    }


def agreement(railway: Railway, name: str) -> Json:
    tally = railway.memory.agreement[name]
    return {"compared": tally.compared, "agreed": tally.agreed}


def offer(railway: Railway, name: str) -> Json | None:
    found = railway.memory.offers.get(name)
    return {**_facing(railway, found.front), "at": found.at, "by": found.by} if found else None


def _facing(railway: Railway, front: Cursor | None) -> Json:
    if front is None:
        return {"front": None, "direction": None, "line": None, "km": None}
    track, offset = railway.graph.tracks[front[0]], front[1]
    km = km_at(track, offset)
    return {
        "front": {"track": track.id, "offset": round(offset, 3)},
        "direction": "up" if front[2] else "down",
        "line": track.line,
        "km": None if km is None else round(km, 4),
    }


def _fix(odometry: Odometry) -> Json | None:
    if odometry.fix is None:
        return None
    track, offset, _ = odometry.fix
    return {"track": track, "offset": round(offset, 3), "source": "fused" if odometry.fused else "section"}


def _last_speed(odometry: Odometry | None) -> float | None:
    return odometry.speeds.samples[-1][1] if odometry and odometry.speeds.samples else None


def _dispute(railway: Railway, found: TrainState) -> Json | None:
    if found.dispute is None:
        return None
    claim = found.dispute.report or found.report
    said = _facing(railway, claim.front if claim.exact else None)
    return {**said, "body": to_json(claim.body), "at": claim.at, "blocks": list(found.dispute.blocks)}


def _why_not(railway: Railway, found: TrainState) -> list[str]:
    reasons = list(islice(conditions.against_gaining(railway, found), 8))
    if not reasons:
        trains, blocks = conditions.company(railway, found)
        reasons = list(conditions.against_keeping(railway, found))
        reasons += filter(None, [conditions.unexplained(railway, trains, blocks)])
    if found.lost_because and found.lost_because not in reasons:
        reasons.append(f"it lost discrimination when {found.lost_because}")
    return reasons or ["it is waiting for its next report"]


# The state's plain tables: the ids in each, and one entry or None. A rule calls `railway.changed(table, id)`.
TABLES: dict[str, tuple[Callable[[Railway], Iterable[str]], Callable[[Railway, str], Json | None]]] = {
    "warrants": (lambda railway: railway.memory.warrants, radio_block.warrant),
    "possessions": (lambda railway: railway.memory.possessions, radio_block.possession),
    "notices": (lambda railway: railway.memory.notices, radio_block.notice),
    "stopped": (lambda railway: railway.memory.stopped, radio_block.stop_order),
    "services": (lambda railway: sorted(railway.memory.services), plan.view),
    "sensors": (lambda railway: railway.graph.sensors, yard.sensor),
    "agreement": (lambda railway: sorted(railway.memory.agreement), agreement),
    "cabs": (lambda railway: sorted(railway.memory.cabs), cabs.view),
    "on_duty": (lambda railway: sorted(railway.memory.on_duty), shifts.view),
    "offers": (lambda railway: sorted(railway.memory.offers), offer),
}
