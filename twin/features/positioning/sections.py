"""Telling a train that it has entered a block, and working out the fix for one that sends only its speed."""

from twin.features import alarms
from twin.features.detection.blocks import holds_stranger
from twin.features.positioning import events, messages
from twin.features.positioning.state import Entry, Odometry, Positioning
from twin.features.trains import envelope
from twin.features.trains.consist import consist, need_train
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say, say_as
from twin.onboard import section
from twin.railway import Railway
from twin.track.places import candidates
from twin.track.words import describe


def entered(railway: Railway, block: str, at: float) -> None:
    """A block that was vacant has turned occupied."""
    if alarms.is_active(railway, "clock_offset", railway.gateway):
        return  # a wrong time would become a wrong place
    beside = [name for name in railway.graph.neighbours[block] if _held_something(railway, name, at)]
    train = railway.blocks[block].train or _only_train(railway, block, beside)
    if train is None or train not in railway.vehicles:
        return
    previous = [name for name in beside if railway.blocks[name].train == train]
    previous = previous or [
        name for name in beside if train in railway.touching[name] and railway.blocks[name].train is None
    ]
    way_in = section.way_in(railway.graph, previous, block, railway.lie_since(at))
    message = messages.SectionEntered(type="section_entered", to=train, block=block, entered_at=at)
    if way_in and len(previous) == 1:
        message["from"] = previous[0]
    railway.send(message)
    odometry = railway.parts[Positioning].odometry.setdefault(train, Odometry())
    if odometry.entry is None or at >= odometry.entry.at:
        odometry.entry = Entry(at, way_in)
        _work_out_fix(railway, train, odometry)


def odometry(railway: Railway, event: events.Odometry) -> None:
    need_train(railway, event.train)
    known = railway.parts[Positioning].odometry.setdefault(event.train, Odometry())
    if known.speeds.samples and event.at < known.speeds.samples[-1][0]:
        raise Refusal("stale", say("Train {train} has sent a newer speed.", train=event.train))
    railway.speaks_for(event.train)
    known.speeds.add(event.at, event.speed)
    _work_out_fix(railway, event.train, known)
    if event.gnss is None or known.fix is None:
        return
    graph, fix = railway.graph, known.fix
    try:
        spots = candidates(graph, event.gnss)
    except Refusal:
        spots = []  # a coordinate far from any track disagrees like any other
    known.fix, known.fused = section.fuse(graph, fix, spots, railway.rules.gnss_threshold), True
    if known.fix:
        alarms.clear_alarm(railway, "gnss_mismatch", event.train)
        return
    gnss = (
        say_as("part", "at {place}", place=describe(graph.tracks[spots[0][0]], spots[0][1]))
        if spots
        else say("off the track")
    )
    detail = say(
        "Train {train} is at {place} by its odometer, but {other} by GNSS.",
        train=event.train,
        place=describe(graph.tracks[fix[0]], fix[1]),
        other=gnss,
    )
    alarms.raise_alarm(railway, "gnss_mismatch", event.train, detail)


def _work_out_fix(railway: Railway, train: str, odometry: Odometry) -> None:
    entry, speeds = odometry.entry, odometry.speeds
    if not speeds.samples:
        return
    odometry.fix, odometry.fused = None, False
    railway.changes.trains.add(train)
    if entry is None or entry.way_in is None:
        return
    if entry.run is None:
        entry.run = speeds.run_at(entry.at, railway.rules.report_timeout)
    if entry.run is not None:
        past = section.front_past_boundary(consist(railway, train).front_overhang, speeds.samples[-1][2] - entry.run)
        odometry.fix = section.run_on(railway.graph, entry.way_in, past, railway.lie_since(speeds.samples[-1][0]))


def _held_something(railway: Railway, name: str, at: float) -> bool:
    """Whether a vehicle can have been in this block at that time."""
    block = railway.blocks[name]
    if block.state in ("unknown", "undetected"):
        return bool(block.stranger or block.doubt or railway.touching[name])
    return block.occupied_at <= at and (block.state == "occupied" or block.fell_at >= at)


def _only_train(railway: Railway, block: str, beside: list[str]) -> str | None:
    trains = set(railway.touching[block])
    for name in beside:
        near = railway.trains_touching([name])
        if not near or (railway.loose(name) and (railway.blocks[name].stranger or holds_stranger(railway, name))):
            return None
        # A train that reports for itself is known not to have got this far, unless nothing else can have.
        trains.update(train.id for train in near if train.dispute or not envelope.is_fresh(train))
    trains = trains or {train.id for train in railway.trains_touching(beside)}
    return trains.pop() if len(trains) == 1 else None
