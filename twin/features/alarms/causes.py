"""One cause, one alarm: all that follows from one gateway's silence is a group, and one of it speaks for the rest.

Trains usually go stale well before their gateway counts as lost, and the dispatcher must not wait for that. So the
first of them leads the group until `link_lost` takes over. An alarm that warns of a collision is never in a group.
"""

from twin.features.alarms import life
from twin.features.alarms.state import Alarm, Alarms
from twin.railway import Railway


def groups(railway: Railway) -> dict[str, list[Alarm]]:
    """By gateway, the leader first."""
    found: dict[str, list[Alarm]] = {}
    for alarm in sorted(
        (alarm for alarm in life.listed(railway) if alarm.silent), key=lambda it: _precedence(railway, it)
    ):
        found.setdefault(str(alarm.silent), []).append(alarm)
    return found


def followers(railway: Railway, alarm: Alarm) -> list[Alarm]:
    group = groups(railway).get(alarm.silent, []) if alarm.silent else []
    return group[1:] if group and group[0] is alarm else []


def join(railway: Railway, alarm: Alarm) -> None:
    """Put an alarm that has just been raised in its group. It is no news if the dispatcher knows of the silence."""
    gateway = _gateway(railway, alarm)
    if gateway is None or not _is_silent(railway, gateway):
        _stand_alone(railway, alarm)
        return
    alarm.silent, alarm.alone_at = gateway, None
    if alarm.kind == "link_lost":
        for other in life.listed(railway):
            if other.active and other.changed_at >= railway.gateways[gateway].heard:
                other.silent = gateway if _gateway(railway, other) == gateway else other.silent
        if railway.watched_by[gateway]:
            return  # that its blocks are now unknown is news
    if any(other.silent == gateway and _shows_it_is_known(other) for other in railway.parts[Alarms].alarms.values()):
        acknowledge_with_group(railway, alarm)


def acknowledge_with_group(railway: Railway, alarm: Alarm) -> None:
    if life.take(railway, alarm, "acknowledge"):
        alarm.with_group = True
        railway.decide("alarms", life.key(alarm.kind, alarm.subject))


def heard(railway: Railway, gateway: str) -> None:
    """A gateway is about to be noted as heard. If that ends a silence, what it speaks for gets time to report."""
    if railway.parts[Alarms].alarms and _is_silent(railway, gateway):
        for alarm in railway.parts[Alarms].alarms.values():
            if alarm.silent == gateway and alarm.active and alarm.alone_at is None and alarm.kind != "link_lost":
                alarm.alone_at = railway.now + railway.rules.report_timeout
                life.wake(railway, alarm, alarm.alone_at)


def part(railway: Railway, alarm: Alarm) -> None:
    """Its time to report is up. If it is still there and its gateway is well, it has a cause of its own."""
    alarm.alone_at = None
    if alarm.active and alarm.silent:
        quiet_for = railway.now - railway.gateways[alarm.silent].heard
        if quiet_for <= railway.rules.report_timeout / 2:
            _stand_alone(railway, alarm)


def _stand_alone(railway: Railway, alarm: Alarm) -> None:
    if alarm.with_group:
        life.take(railway, alarm, "outlast its cause")
    alarm.silent, alarm.alone_at, alarm.with_group = None, None, False
    railway.changes.alarms = True


def _gateway(railway: Railway, alarm: Alarm) -> str | None:
    silenced_by = railway.features.alarms[alarm.kind].silenced_by
    return silenced_by(railway, alarm.subject) if silenced_by else None


def _is_silent(railway: Railway, name: str) -> bool:
    gateway, rules = railway.gateways.get(name), railway.rules
    longest = min(rules.detection_delay, rules.report_timeout / 2)
    return gateway is not None and (gateway.lost or railway.now - gateway.heard > longest)


def _shows_it_is_known(alarm: Alarm) -> bool:
    """Having dealt with one train's bad radio earlier is not knowing that the whole gateway is silent now."""
    if alarm.kind == "link_lost":
        return alarm.acknowledged and (alarm.active or alarm.shelf is not None)
    return alarm.acknowledged and alarm.active and not alarm.came_back


def _precedence(railway: Railway, alarm: Alarm) -> tuple[object, ...]:
    rank = life.RANK[railway.features.alarms[alarm.kind].priority]
    return (
        not alarm.active,
        alarm.kind != "link_lost",
        alarm.shelf is not None,
        alarm.came_back,
        rank,
        alarm.since,
        alarm.kind,
        alarm.subject,
    )
