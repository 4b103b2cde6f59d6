"""What is known of where trains are, as the state shows it."""

from typing import Literal, TypedDict

from twin.features.positioning.ctc import is_confirmed
from twin.features.positioning.state import Odometry, Positioning
from twin.features.trains.view import Facing, SpotView, facing
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.interval import SpanView, to_json


class FixView(SpotView):
    source: Literal["section", "fused"]


class DisputeView(Facing):
    """The train's side, and in `blocks`, detection's."""

    body: list[SpanView]
    at: float
    blocks: list[str]


class ReportingView(TypedDict):
    period: float | None
    at_points: bool


class PositionedTrain(TypedDict):
    """`ctc` is the blocks that the CTC shows it in, and `candidates` the other places where GNSS may have it."""

    fix: FixView | None
    confirmed: bool
    ctc: list[str]
    dispute: DisputeView | None
    candidates: list[Facing]
    reporting: ReportingView | None
    speed: float | None


class AgreementView(TypedDict):
    """How often a train's reports have been compared with detection."""

    compared: int
    agreed: int


class OfferView(Facing):
    """Where the driver says that the train stands."""

    at: float
    by: str | None


def train(railway: Railway, name: str) -> PositionedTrain:
    found, memory = railway.trains[name], railway.parts[Positioning]
    report, odometry, reporting = found.report, memory.odometry.get(name), memory.reporting.get(name)
    return {
        "fix": _fix(odometry) if odometry else None,
        "confirmed": is_confirmed(railway, found),
        "ctc": sorted(railway.labelled[name]),
        "dispute": _dispute(railway, found),
        "candidates": [facing(railway, other.front) for other in report.others] if report.others else [],
        "reporting": {"period": reporting.period, "at_points": reporting.at_points} if reporting else None,
        "speed": report.speed if report.exact and report.source != "beacon" else _last_speed(odometry),
    }


def agreement(railway: Railway, name: str) -> AgreementView:
    tally = railway.parts[Positioning].agreement[name]
    return {"compared": tally.compared, "agreed": tally.agreed}


def offer(railway: Railway, name: str) -> OfferView | None:
    found = railway.parts[Positioning].offers.get(name)
    return {**facing(railway, found.front), "at": found.at, "by": found.by} if found else None


def _fix(odometry: Odometry) -> FixView | None:
    if odometry.fix is None:
        return None
    track, offset, _ = odometry.fix
    return {"track": track, "offset": round(offset, 3), "source": "fused" if odometry.fused else "section"}


def _last_speed(odometry: Odometry | None) -> float | None:
    return odometry.speeds.samples[-1][1] if odometry and odometry.speeds.samples else None


def _dispute(railway: Railway, found: TrainState) -> DisputeView | None:
    if found.dispute is None:
        return None
    claim = found.dispute.report or found.report
    said = facing(railway, claim.front if claim.exact else None)
    return {**said, "body": to_json(claim.body), "at": claim.at, "blocks": list(found.dispute.blocks)}
