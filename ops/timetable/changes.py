"""The day's changes, and telling the twin of them."""

from datetime import date
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

import msgspec
from django.db import transaction

from ops.journal import entries
from ops.journal.models import Head
from ops.tables import fold
from ops.timetable.days import Service, services_on
from ops.timetable.models import Change
from ops.timetable.schedule import DAY, on_the_clock
from ops.timetable.times import read_day, read_time
from ops.track.models import Area
from ops.track.store import live_graph
from twin.features.services.events import PlannedCall
from twin.features.services.plan import checked_calls
from twin.features.services.state import Call
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway.events import Note
from twin.track.network import Id


class Order(msgspec.Struct, forbid_unknown_fields=True):
    action: Literal["add", "cancel", "retime", "restore"]
    service: Id
    day: date
    calls: Annotated[tuple[PlannedCall, ...], msgspec.Meta(max_length=500)] | None = None
    shift: Annotated[int, msgspec.Meta(ge=-DAY, le=DAY)] | None = None
    note: Note = ""


@transaction.atomic
def change(area: Area, order: Order, by: str) -> Service | None:
    """The service as it now stands. Raises Refusal. To repeat an order does no harm."""
    lock(area)
    if not 1971 <= order.day.year <= 9000:
        raise Refusal("invalid", say("`day` is out of range."))
    before, calls = _find(area, order), _calls(area, order)
    key = {"area": area, "day": order.day, "service": order.service}
    row = Change.objects.filter(**key).first() or Change(**key)
    if order.action == "add":
        if calls is None:
            raise Refusal("invalid", say("To add a service, give its `calls`."))
        if before and before.status != "cancelled" and before.calls != calls:
            raise Refusal(
                "conflict",
                say(
                    "Service {service} already runs on {day}. Retime it instead.", service=order.service, day=order.day
                ),
            )
    elif before is None:
        raise Refusal("not_found", say("There is no service {service} on {day}.", service=order.service, day=order.day))
    elif order.action == "retime":
        if (calls is None) == (order.shift is None):
            raise Refusal("invalid", say("To retime a service, give either all its `calls` or a `shift` in seconds."))
        if row.cancelled:
            raise Refusal(
                "conflict",
                say("Service {service} is cancelled on {day}. Restore it first.", service=order.service, day=order.day),
            )
    row.note, row.by, row.cancelled = order.note, by, order.action == "cancel"
    if order.action in ("add", "retime"):
        row.calls, row.shift = msgspec.to_builtins(calls) or row.calls, order.shift or 0
    row.save()
    if not (row.cancelled or row.calls or row.shift):
        row.delete()
    after = _find(area, order)
    tell_twin(area, order.service, order.day, after, by)
    return after


@transaction.atomic
def assign(area: Area, event: dict[str, Any]) -> int:
    """Journal a `service.assign`, and give its position. Raises Refusal unless it has the day's plan as it stands."""
    lock(area)
    name, day = event.get("service"), event.get("day")
    try:
        services = services_on(area, read_day(str(day)))
    except ValueError as error:
        raise Refusal("invalid", str(error)) from None
    service = next((each for each in services if each.id == name), None)
    if service is None:
        raise Refusal("not_found", say("There is no service {service} on {day}.", service=str(name), day=day))
    if service.status == "cancelled":
        raise Refusal(
            "conflict", say("Service {service} is cancelled on {day}. Restore it first.", service=name, day=day)
        )
    if msgspec.to_builtins(service.calls) != event.get("calls"):
        raise Refusal(
            "conflict",
            say("Service {service} has been retimed since you looked. Close this, and look again.", service=name),
        )
    return entries.append(area.pk, [event]).first


def lock(area: Area) -> None:
    """So that the journal has changes in the order in which the tables took them."""
    Head.objects.select_for_update().get(pk=area.pk)


def tell_twin(area: Area, name: str, day: date, service: Service | None, by: str) -> None:
    calls = msgspec.to_builtins(service.calls) if service and service.status != "cancelled" else []
    plan = {"type": "service.amend", "service": name, "day": str(day), "calls": calls}
    # Automatic: the timetable has changed already, whoever is on duty.
    entries.append(area.pk, [plan | {"by": by, "automatic": True}])


def _find(area: Area, order: Order) -> Service | None:
    return next((service for service in services_on(area, order.day) if service.id == order.service), None)


def _calls(area: Area, order: Order) -> list[Call] | None:
    if order.calls is None:
        return None
    graph = live_graph(area)

    def station(name: str) -> str:
        named = [s.id for s in graph.network.stations if fold(name) in (fold(s.id), fold(s.name))]
        return named[0] if len(named) == 1 else name

    def instant(value: float | str | None) -> float | str | None:
        if not isinstance(value, str) or len(value) > 12:
            return value
        try:
            return on_the_clock(order.day, read_time(value), ZoneInfo(area.timezone))
        except ValueError as error:
            raise Refusal("invalid", str(error)) from None

    planned = [PlannedCall(station(c.station), instant(c.arrival), instant(c.departure)) for c in order.calls]
    calls = checked_calls(graph, planned)
    if not -DAY <= calls[0].departure - on_the_clock(order.day, 0, ZoneInfo(area.timezone)) <= 2 * DAY:
        raise Refusal("invalid", say("The first call is not on or near {day}.", day=order.day))
    return calls
