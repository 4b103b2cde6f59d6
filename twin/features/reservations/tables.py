"""Reading, reserving, authorising and releasing."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from twin.features.positioning.ctc import is_confirmed
from twin.features.radio_block.routing import switches_for
from twin.features.radio_block.state import RadioBlock, SwitchNeed
from twin.features.reservations import authorities, events, messages, view
from twin.features.reservations.state import Reservation, Reservations, Table
from twin.features.trains import envelope
from twin.features.trains.consist import need_train
from twin.kernel.holds import Holder, lying
from twin.kernel.outcome import Refusal
from twin.kernel.texts import english, say
from twin.railway import Railway
from twin.railway.events import Event
from twin.track import block_ends

Request = TypeVar("Request", bound=events.TableRequest)


def hear(railway: Railway, event: Event) -> None:
    """Even a request that is refused shows where its train listens."""
    if isinstance(event, events.TableRequest) and event.train not in railway.coupled_to:
        railway.speaks_for(event.train)


def answered(rule: Callable[[Railway, Request], None]) -> Callable[[Railway, Request], None]:
    """An acknowledgement says only that a request is on disk, so the train is sent the result, with the table."""

    @wraps(rule)
    def answering(railway: Railway, event: Request) -> None:
        need_train(railway, event.train)
        hear(railway, event)
        result: messages.Result = {"request": str(event.__struct_config__.tag), "ref": event.ref, "ok": True}
        try:
            rule(railway, event)
        except Refusal as refusal:
            result |= {"ok": False, "reason": refusal.reason, "detail": english(refusal.detail), "about": refusal.about}
            raise
        finally:
            railway.send(view.answer(railway, event.block, event.train, result))

    return answering


@answered
def read(railway: Railway, event: events.ReadTable) -> None:
    """The answer is all."""


@answered
def reserve(railway: Railway, event: events.Reserve) -> None:
    graph, name = railway.graph, event.block
    entry, way_out = (block_ends.find(graph, name, end) for end in (event.entry, event.exit))
    table = _need_version(railway, name, event.version)
    for other in table.reservations:
        if other.train != event.train and block_ends.name_of(entry) not in other.share:
            detail = say(
                "Train {train} does not share block {block} with trains that enter at {entry}.",
                train=other.train,
                block=name,
                entry=event.entry,
            )
            raise Refusal("not_shared", detail, trains=[other.train], blocks=[name])
    railway.holds.need_blocks([name], event.train, sharing="reservation")
    way = block_ends.way_through(graph, entry, way_out)
    if way is None:
        raise Refusal(
            "no_path",
            say(
                "There is no way through block {block} from {entry} to {exit}.",
                block=name,
                entry=event.entry,
                exit=event.exit,
            ),
        )
    switches = switches_for(railway, way)
    railway.holds.need_switches({switch: need.position for switch, need in switches.items()}, "reserved")
    _need_normal_mode(railway)
    enter(railway, event, switches)


def enter(railway: Railway, event: events.Reserve, switches: dict[str, SwitchNeed] | None = None) -> None:
    graph, name = railway.graph, event.block
    entry, way_out, *share = (block_ends.find(graph, name, end) for end in (event.entry, event.exit, *event.share))
    if switches is None:
        switches = switches_for(railway, block_ends.way_through(graph, entry, way_out) or ())
    table = railway.parts[Reservations].tables.get(name) or Table()
    ends = block_ends.name_of(entry), block_ends.name_of(way_out)
    wanted = Reservation(event.train, *ends, list(dict.fromkeys(map(block_ends.name_of, share))), switches, event.slot)
    if earlier := _own(table, event.train):  # it is turning back, or changing what it shares
        wanted.switches, wanted.ever_authorised = earlier.switches | switches, earlier.ever_authorised
        wanted.authorised = earlier.authorised and ends == (earlier.entry, earlier.exit)
    reservations = [wanted if other is earlier else other for other in table.reservations]
    _write(railway, name, event.train, reservations if earlier else [*reservations, wanted])


@answered
def authorise(railway: Railway, event: events.Authorise) -> None:
    name = event.block
    reservation = _need_reservation(railway, name, event.train)
    if railway.blocks[name].state == "unknown":
        raise Refusal("unknown_blocks", say("Detection is out in block {block}.", block=name), blocks=[name])
    lie = railway.lie_since(railway.now + railway.rules.clock_tolerance)
    for switch, need in sorted(reservation.switches.items(), key=lambda item: item[1].flank):
        if lie(switch) != need.position:
            if need.flank:
                detail = say(
                    "Flank switch {switch} is not detected {position}.", switch=switch, position=lying(need.position)
                )
            else:
                detail = say(
                    "Switch {switch} is not detected {position}.", switch=switch, position=lying(need.position)
                )
            reason = "flank" if need.flank else "switch_not_detected"
            raise Refusal(reason, detail, switches=[switch], position=need.position)
    _need_normal_mode(railway)
    mark_authorised(railway, event)


def mark_authorised(railway: Railway, event: events.Authorise) -> None:
    if reservation := _own(railway.parts[Reservations].tables.get(event.block) or Table(), event.train):
        reservation.authorised = reservation.ever_authorised = True
        railway.changes.blocks.add(event.block)
        railway.decide("tables", event.block)


@answered
def release(railway: Railway, event: events.Release) -> None:
    name, train = event.block, railway.trains.get(event.train)
    _need_version(railway, name, event.version)
    reservation = _need_reservation(railway, name, event.train)
    if train and name in envelope.s1(railway, train).blocks:
        raise Refusal(
            "occupied",
            say("Train {train} is still on block {block}.", train=train.id, block=name),
            trains=[train.id],
            blocks=[name],
        )
    if train and reservation.ever_authorised and not (is_confirmed(railway, train) and train.intact):
        detail = say(
            "Train {train} was authorised into block {block}, and is not known to be wholly out of it.",
            train=train.id,
            block=name,
        )
        raise Refusal("position_unconfirmed", detail, trains=[train.id])
    strike_out(railway, event)


def strike_out(railway: Railway, event: events.Release) -> None:
    table = railway.parts[Reservations].tables.get(event.block) or Table()
    _write(railway, event.block, event.train, [other for other in table.reservations if other.train != event.train])
    authorities.withdraw_from(railway, event.train, event.block)


def revoke(railway: Railway, event: events.RevokeReservations) -> None:
    train = railway.trains.get(event.train)
    if not any(holder.kind == "reservation" for holder in railway.holds.of_train(event.train)):
        raise Refusal("not_reserved", say("Train {train} holds no reservation.", train=event.train))
    if train is None or train.report.source != "manual" or not is_confirmed(railway, train):
        detail = say("Train {train} must first be placed where its driver says that it stands.", train=event.train)
        raise Refusal("position_unconfirmed", detail, trains=[event.train])
    blocks = free_all(railway, event.train)
    railway.send(messages.ReservationsRevoked(type="reservations_revoked", to=event.train, blocks=blocks))
    facts = {"by": railway.by, "text": event.note, "train": event.train, "blocks": blocks}
    railway.record("register", event.train, step="reservations revoked", **facts)


def free_all(railway: Railway, train: str) -> list[str]:
    blocks = [holder.id for holder in railway.holds.of_train(train) if holder.kind == "reservation"]
    for name in blocks:
        _write(
            railway, name, train, [r for r in railway.parts[Reservations].tables[name].reservations if r.train != train]
        )
    authorities.forget(railway, train)
    return blocks


def hold(railway: Railway, block: str, train: str) -> None:
    """Bring the index of holds into line with the table."""
    own = _own(railway.parts[Reservations].tables[block], train)
    switches = {name: need.position for name, need in own.switches.items()} if own else {}
    railway.hold(Holder("reservation", block, train), [block] if own else [], switches)


def hold_all(railway: Railway) -> None:
    for block, table in railway.parts[Reservations].tables.items():
        for reservation in table.reservations:
            hold(railway, block, reservation.train)


def authorised(railway: Railway, train: str) -> list[str]:
    blocks = (holder.id for holder in railway.holds.of_train(train) if holder.kind == "reservation")
    return [
        name for name in blocks if (own := _own(railway.parts[Reservations].tables[name], train)) and own.authorised
    ]


def _write(railway: Railway, block: str, train: str, reservations: list[Reservation]) -> None:
    table = railway.parts[Reservations].tables.setdefault(block, Table())
    table.version, table.reservations = table.version + 1, reservations
    railway.decide("tables", block)
    hold(railway, block, train)
    railway.stirred_blocks.add(block)  # who shares it decides whether two trains in it are an alarm


def _own(table: Table, train: str) -> Reservation | None:
    return next((reservation for reservation in table.reservations if reservation.train == train), None)


def _need_version(railway: Railway, block: str, version: int) -> Table:
    table = railway.parts[Reservations].tables.get(block) or Table()
    if version != table.version:
        raise Refusal(
            "version",
            say(
                "The table of block {block} is at version {version}, not {quoted}.",
                block=block,
                version=table.version,
                quoted=version,
            ),
        )
    return table


def _need_reservation(railway: Railway, block: str, train: str) -> Reservation:
    if reservation := _own(railway.parts[Reservations].tables.get(block) or Table(), train):
        return reservation
    raise Refusal("not_reserved", say("Train {train} has no reservation of block {block}.", train=train, block=block))


def _need_normal_mode(railway: Railway) -> None:
    if railway.parts[RadioBlock].mode != "normal":
        raise Refusal("mode", say("In emergency mode only the dispatcher gives out track."))
