"""The checks on an event that need the track but no live state, so that the intake can run them too."""

from collections.abc import Container, Iterable

from twin import events
from twin.events import Event, Place
from twin.outcome import Refusal
from twin.positioning import places
from twin.radio_block import routing
from twin.track import block_ends
from twin.track.graph import Graph


def check_clock(event: Event, received: float, graph: Graph) -> None:
    if (ahead := event.at - received) > graph.network.rules.clock_tolerance:
        raise Refusal("clock", f"The event is dated {ahead:.1f} s after it was received. Set the sender's clock.")


def check_names(event: Event, graph: Graph, vehicles: Container[str]) -> None:
    """Everything that the event names must be in the area."""
    match event:
        case events.Position():  # the commonest first
            _need("vehicle", (event.train,), vehicles)
            places.candidates(graph, event.front)
            _on_track(event.rear, graph)
        case events.Heartbeat() | events.Tick():
            pass
        case events.Axles():
            _need("block", (event.block,), graph.blocks)
            if graph.blocks[event.block].detection != "axle_counter":
                raise Refusal("invalid", f"Block {event.block} has no axle counter.")
        case events.AxlesPassed():
            _need("block", (event.origin, event.to), graph.blocks)
        case events.Occupancy():
            # A train that the register lacks must not hide the occupancy, so its name is not checked.
            _need("block", (event.block,), graph.blocks)
            if graph.blocks[event.block].detection == "none":
                raise Refusal("invalid", f"Block {event.block} has no detection in the track data.")
        case events.SwitchReport() | events.CommandSwitch():
            _need("vehicle", (getattr(event, "train", None),), vehicles)
            _need("switch", (event.switch,), graph.switches)
            positions = graph.switches[event.switch].positions
            if event.position is not None and event.position not in positions:
                known = ", ".join(sorted(positions))
                raise Refusal("not_found", f"Switch {event.switch} has no position {event.position}; it has {known}.")
        case events.PlaceTrain() | events.OfferPosition():
            _need("vehicle", (event.train,), vehicles)
            _on_track(event.front, graph)
        case events.Couple() | events.Uncouple():
            _need("vehicle", (event.train, *event.vehicles), vehicles)
        case events.Odometry():
            _need("vehicle", (event.train,), vehicles)
            _on_track(None if event.gnss is None or event.gnss.lat is not None else event.gnss, graph)
        case events.ClearBlock():
            _need("block", (event.block,), graph.blocks)
        case events.ProposeWarrant():
            _need("vehicle", (event.train,), vehicles)
            _need("block", event.via, graph.blocks)
            routing.limit_of(graph, event.to)
        case events.TakePossession():
            _need("block", event.blocks, graph.blocks)
        case events.SendNotice():
            _need("vehicle", event.trains, vehicles)
        case events.Scan() | events.Displacement() | events.SetSensorMode():
            _need("yard sensor", (event.sensor,), graph.sensors)
        case events.BeaconPassed():
            _need("vehicle", (event.train,), vehicles)
            _need("beacon", (event.beacon,), graph.beacons)
        case events.TableRequest():
            _need("vehicle", (event.train,), vehicles)
            _need("block", (event.block,), graph.blocks)
            for end in (event.entry, event.exit, *event.share) if isinstance(event, events.Reserve) else ():
                block_ends.find(graph, event.block, end)
        case events.Relay():
            _need("vehicle", (event.train, event.to), vehicles)
        case events.ReportAuthority():
            _need("vehicle", (event.train,), vehicles)
            for span in event.spans:
                if span.start > span.end:
                    raise Refusal("invalid", f"In a span on {span.track}, `from` is above `to`.")
                _on_track(Place(span.track, span.end), graph)
        case events.ReadBack():
            pass  # whatever the driver said is compared with the warrant, not with the area
        case _:
            _need("vehicle", (getattr(event, "train", None),), vehicles)


def _need(kind: str, names: Iterable[str | None], known: Container[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise Refusal("not_found", f"There is no {kind} {name} in this area.")


def _on_track(place: Place | None, graph: Graph) -> None:
    if place is not None:
        places.candidates(graph, place)
