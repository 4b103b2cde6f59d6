"""A train that sends only what a phone or tracker knows."""

from collections.abc import Iterator

from msgspec.structs import replace

from twin.features.positioning import comparison, events, matching
from twin.features.positioning import matching_errors as errors
from twin.features.positioning.matching_beam import Setting
from twin.features.positioning.matching_state import Beam, Fix, Hypothesis, Matching
from twin.features.positioning.state import Positioning
from twin.features.trains import body, envelope
from twin.features.trains.consist import consist, need_train
from twin.features.trains.motion import furthest
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import Report, TrainState
from twin.track import geography
from twin.track.walk import about_turn

_WORST_ACCURACY = 150.0  # metres; beyond this a phone is guessing from masts
_MARGIN = 4.0  # standard deviations
_UNSEEN_TURN = 10.0  # seconds between fixes in which a train may change ends without it showing

# Costs, as in the beam.
_IN_DOUBT = 7.0  # a place within this of the best is protected: odds of about one in a thousand
_AGAINST_CTC = 16.0
_AGAINST_DETECTION = 5.0  # less, as what is detected on the other track may be another train


def fix(railway: Railway, event: events.Gnss) -> None:
    name = event.train
    need_train(railway, name)
    if not geography.is_mapped(railway.graph):
        raise Refusal("not_found", say("No track in this area has coordinates, so a GNSS fix cannot be placed on it."))
    train = railway.trains.get(name)
    if train and _reports_for_itself(railway, train):
        return
    comparison.need_newest(railway, name, event.at)
    if event.accuracy is not None and event.accuracy > _WORST_ACCURACY:
        detail = say(
            "A fix that is good to only {metres:.0f} m is set aside; the limit is {limit:g} m.",
            metres=event.accuracy,
            limit=_WORST_ACCURACY,
        )
        raise Refusal("implausible_position", detail)

    # Trackers send an accuracy of 0 when they have none.
    taken = Fix(event.at, (event.lon, event.lat), event.accuracy or None, event.speed)
    before = _so_far(railway, train) if train else None
    if not (spots := matching.spots_for(railway.graph, taken)):
        detail = say(
            "No track passes within {metres:.0f} m of {lat:.5f}, {lon:.5f}.",
            metres=matching.search_radius(taken),
            lat=event.lat,
            lon=event.lon,
        )
        raise Refusal("implausible_position" if before else "not_found", detail)
    after, believed = matching.match(
        Setting(railway.graph, consist(railway, name), railway.lie_since), before, taken, spots
    )
    try:
        if not believed:
            raise _out_of_reach(name, after.beam.last, taken)
        comparison.take(railway, name, _report(railway, name, after))
    finally:  # a refused fix is evidence too
        railway.parts[Positioning].matching[name] = after


def _reports_for_itself(railway: Railway, train: TrainState) -> bool:
    """On-board equipment outranks a phone, even while detection disputes what it says."""
    claim = train.dispute.report if train.dispute else None
    if claim and claim.source == "onboard" and railway.now < claim.since + railway.rules.report_timeout:
        return True
    if train.report.source == "onboard" and envelope.is_fresh(train):
        return True
    return railway.now < train.overtaken_at + railway.rules.report_timeout


def _so_far(railway: Railway, train: TrainState) -> Matching | None:
    """The matcher's state, begun again from the train's last known place if that is the later word."""
    report, state = train.report, railway.parts[Positioning].matching.get(train.id)
    if not report.exact or (state and (report.source == "gnss" or report.at < state.beam.last.at)):
        return state
    point = geography.lonlat_at(railway.graph.tracks[report.front[0]], report.front[1])
    if point is None:
        return None
    firm = report.source != "gnss"
    places = [Hypothesis(one.front, directed=firm, turned=not firm) for one in (report, *report.others)]
    return matching.known(Fix(report.at, point, speed=report.speed if firm else None), places)


def _out_of_reach(name: str, last: Fix, taken: Fix) -> Refusal:
    metres, seconds = geography.metres_between(last.point, taken.point), max(taken.at - last.at, 0.0)
    detail = say(
        "Train {train} cannot have got there by rail: it is {metres:.0f} m from where it was {seconds:.1f} s ago.",
        train=name,
        metres=metres,
        seconds=seconds,
    )
    return Refusal("implausible_position", detail)


def _report(railway: Railway, name: str, state: Matching) -> Report:
    """The likeliest place, with every other that is still in doubt."""

    def laid(beam: Beam) -> list[Report]:
        places = _in_doubt(railway, name, beam)
        return [report for place in places for report in _lay(railway, name, beam, place, state.beam.last.at)]

    best, *others = laid(state.beam)
    report = replace(best, others=others)
    # The place that was given up must not vouch for one that detection contradicts.
    if state.former and comparison.agrees(railway, name, report) is not False:
        report.others += laid(state.former)
    return report


def _in_doubt(railway: Railway, name: str, beam: Beam) -> list[Hypothesis]:
    """Detection weighs on this choice but not on the beam, so a passing fault of its own leaves no mark."""
    costs = [one.cost for one in beam.hypotheses]
    if len(costs) > 1:
        speed = errors.pace(beam, consist(railway, name)).likely
        probe = Report("gnss", beam.last.at, railway.received, beam.hypotheses[0].front, [], [], speed)
        verdicts = [comparison.agrees(railway, name, replace(probe, front=one.front)) for one in beam.hypotheses]
        if True in verdicts:
            against = _AGAINST_CTC if railway.labelled[name] else _AGAINST_DETECTION
            costs = [cost + against * (verdict is False) for cost, verdict in zip(costs, verdicts, strict=True)]
    ranked = sorted(zip(costs, beam.hypotheses, strict=True), key=lambda pair: pair[0])
    return [one for cost, one in ranked if cost <= ranked[0][0] + _IN_DOUBT]


def _lay(railway: Railway, name: str, beam: Beam, place: Hypothesis, at: float) -> Iterator[Report]:
    """The train with its front at the antenna; and facing the other way too, if it may be."""
    vehicle, rules = consist(railway, name), railway.rules
    pace, age = errors.pace(beam, vehicle), max(at - beam.last.at, 0.0)
    # A fix that is far to one side of the track may be as far out along it.
    error = _MARGIN * errors.deviation(beam.last, beam.jitter) + abs(place.aside)
    # S1 grows from the likely speed, so allow for the highest until the next fix is due.
    due = rules.report_timeout if beam.gap is None else min(beam.gap, rules.report_timeout)
    faster = furthest(vehicle, pace.highest, due) - furthest(vehicle, pace.likely, due)
    ahead = error + furthest(vehicle, pace.highest, age + rules.cycle) + faster
    if place.directed:
        ahead += max(place.lag, vehicle.length if place.turned else 0.0)
    behind = error + (vehicle.max_reverse_speed * (age + rules.cycle) if pace.lowest == 0 else 0.0)

    either_way = not place.directed or (beam.gap or 0.0) > max(_UNSEEN_TURN, pace.lowest / vehicle.braking)
    for front in (place.front, about_turn(place.front))[: 1 + either_way]:
        spans, rears = body.behind(railway.graph, front, vehicle.length, railway.lie_since(at))
        speed = round(pace.likely, 2)
        yield Report("gnss", at, railway.received, front, rears, spans, speed, round(ahead, 2), round(behind, 2))
