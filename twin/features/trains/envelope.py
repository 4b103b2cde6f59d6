"""S1, and how it grows as a report ages."""

from msgspec.structs import replace

from twin.features.trains.consist import consist
from twin.features.trains.motion import furthest, furthest_back
from twin.railway import Railway
from twin.railway.state import Report, TrainState
from twin.track.interval import EPSILON
from twin.track.walk import Reach, walk

STANDING = 0.5  # m/s. GNSS shows a little speed at a standstill


def is_fresh(train: TrainState) -> bool:
    """Whether the train is reporting for itself. A placed train is neither fresh nor stale."""
    return train.report.ages and not train.stale


def as_last_seen(train: TrainState) -> Report:
    """A stabled train's place as a report that ages from when its sensor last saw it there."""
    if train.watch is None:
        return train.report
    return replace(train.report, asleep=False, at=train.watch.seen_at, received=train.watch.seen_at)


def s1(railway: Railway, train: TrainState) -> Reach:
    return reach(railway, train, train.report.since)


def reach(railway: Railway, train: TrainState, at: float) -> Reach:
    """Everywhere that the train can have been between its report and `at`. The result is shared: do not change it."""
    ahead, behind = margins(railway, train.id, train.report, at)
    if found := _within_one_track(railway, train, ahead, behind):
        return found
    found = lengthen(railway, train.report, ahead, behind, Reach())
    for report in train.report.others:
        lengthen(railway, report, *margins(railway, train.id, report, at), found)
    return found


def margins(railway: Railway, train: str, report: Report, at: float) -> tuple[float, float]:
    """How far beyond its reported front and rear the train can be."""
    age, cycle = at - report.since, railway.rules.cycle
    if age <= cycle or not report.ages:
        return report.ahead, report.behind
    vehicle = consist(railway, train)
    # What is left of the margin after one cycle's run is the train's location error, and that stays.
    error = max(0.0, report.ahead - furthest(vehicle, report.speed, cycle))
    back = max(vehicle.max_reverse_speed * (age - cycle), furthest_back(vehicle, report.speed, age))
    return error + furthest(vehicle, report.speed, age), report.behind + back


def lengthen(railway: Railway, report: Report, ahead: float, behind: float, found: Reach) -> Reach:
    """Add the report's body, with that much more at each end."""
    found.stretches += report.body
    found.blocks.update(dict.fromkeys(railway.graph.blocks_under(report.body)))
    if report.exact:
        lie = railway.lie_since(report.at)
        walk(railway.graph, [report.front], ahead, lie, reach=found)
        walk(railway.graph, report.rears, behind, lie, reach=found)
    return found


def _within_one_track(railway: Railway, train: TrainState, ahead: float, behind: float) -> Reach | None:
    """No switch comes into it then, so the answer can be kept: each report is asked about several times."""
    report = train.report
    if len(report.body) != 1 or len(report.rears) != 1 or report.others:
        return None
    asked = report.body[0], report.front, report.rears[0], ahead, behind
    if (known := railway.reaches.get(train.id)) and known[0] == asked:
        return known[1]
    track, start, end = report.body[0]
    _, front, up = report.front
    rear = report.rears[0][1]
    if up and start == rear and end == front and end - start > EPSILON:
        low, high = start - behind, end + ahead
    elif not up and start == front and end == rear and end - start > EPSILON:
        low, high = start - ahead, end + behind
    else:
        return None
    piece = railway.graph.piece_at(track, end, True)
    below, above = low - piece.start, piece.end - high
    if below > 0 and above > 0:  # well inside one block, as nearly always, which needs no walk
        found = Reach([(track, low, high)], {piece.block: None}, [], below if below < above else above)
    elif low > 0 and high < railway.graph.tracks[track].length and report.front[0] == report.rears[0][0] == track:
        found = lengthen(railway, report, ahead, behind, Reach())
    else:
        return None
    railway.reaches[train.id] = asked, found
    return found
