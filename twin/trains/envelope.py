"""S1, and how it grows as a report ages."""

from twin.memory import TrainState
from twin.motion import furthest, furthest_back
from twin.railway import Railway
from twin.track.walk import Reach, walk
from twin.trains.consist import consist


def is_fresh(train: TrainState) -> bool:
    """Whether the train is reporting for itself. A placed train is neither fresh nor stale."""
    return train.report.ages and not train.stale


def s1(railway: Railway, train: TrainState) -> Reach:
    return _lengthened(railway, train, train.report.ahead, train.report.behind)


def reach(railway: Railway, train: TrainState, at: float) -> Reach:
    """Everywhere that the train can have been between its report and `at`."""
    return _lengthened(railway, train, *margins(railway, train, at))


def margins(railway: Railway, train: TrainState, at: float) -> tuple[float, float]:
    """How far beyond its reported front and rear the train can be."""
    report, cycle = train.report, railway.rules.cycle
    age = at - report.since
    if age <= cycle or not report.ages:
        return report.ahead, report.behind
    vehicle = consist(railway, train.id)
    # What is left of the margin after one cycle's run is the train's location error, and that stays.
    error = max(0.0, report.ahead - furthest(vehicle, report.speed, cycle))
    back = max(vehicle.max_reverse_speed * (age - cycle), furthest_back(vehicle, report.speed, age))
    return error + furthest(vehicle, report.speed, age), report.behind + back


def _lengthened(railway: Railway, train: TrainState, ahead: float, behind: float) -> Reach:
    graph, report = railway.graph, train.report
    lie = railway.lie_since(report.at)
    found = Reach(list(report.body), dict.fromkeys(graph.blocks_under(report.body)))
    walk(graph, [report.front], ahead, lie, reach=found)
    return walk(graph, report.rears, behind, lie, reach=found)
