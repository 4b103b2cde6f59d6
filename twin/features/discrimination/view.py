"""Safety intervals as the state shows them. They are costly, so whoever looks works them out, and may keep them."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import NotRequired, TypedDict

from twin.features.discrimination import conditions
from twin.features.discrimination.protection import Protection, Unidentified
from twin.features.trains import envelope
from twin.kernel.texts import SentenceJson, english, say, shown
from twin.railway import Railway
from twin.railway.state import TrainState
from twin.track.interval import SpanView, merge, to_json


class TrainScreen(TypedDict):
    why: list[SentenceJson]


class ProtectedTrain(TypedDict):
    """`s1` is where its report lets it be, and `s2` the track to keep clear. `why` is why it is not discriminated."""

    discriminated: bool
    s1: list[SpanView]
    s2: list[SpanView]
    why: list[str]
    screen: NotRequired[TrainScreen]


class UnidentifiedView(TypedDict):
    """An occupancy that no train's report identifies; or, if not `seen`, unknown blocks that may hold one."""

    blocks: list[str]
    s2: list[SpanView]
    axles: int | None
    seen: bool


def train(railway: Railway, found: TrainState, protected: Protection) -> ProtectedTrain:
    s1, s2 = merge(envelope.s1(railway, found).stretches), to_json(protected.s2)
    entry: ProtectedTrain = {
        "discriminated": found.discriminated,
        "s1": s2 if s1 == protected.s2 else to_json(s1),
        "s2": s2,
        "why": [],
    }
    if not found.discriminated:
        why, entry["screen"] = _told(*_why_not(railway, found))
        entry["why"] += why
    return entry


def occupancies(railway: Railway, unidentified: Iterable[Unidentified]) -> list[UnidentifiedView]:
    views: list[UnidentifiedView] = []
    for found in unidentified:
        counts = [railway.blocks[name].count for name in found.blocks]
        axles = None if None in counts else sum(count or 0 for count in counts)
        views.append({"blocks": found.blocks, "s2": to_json(found.s2), "axles": axles, "seen": found.seen})
    return views


@lru_cache(maxsize=4096, typed=True)
def _told(*reasons: str) -> tuple[list[str], TrainScreen]:
    return list(map(english, reasons)), {"why": list(map(shown, reasons))}


def _why_not(railway: Railway, found: TrainState) -> list[str]:
    reasons = list(islice(conditions.against_gaining(railway, found), 8))
    if not reasons:
        trains, blocks = conditions.company(railway, found)
        reasons = list(conditions.against_keeping(railway, found))
        reasons += filter(None, [conditions.unexplained(railway, trains, blocks)])
    if found.lost_because and found.lost_because not in reasons:
        reasons.append(say("it lost discrimination when {why}", why=found.lost_because))
    return reasons or [say("it is waiting for its next report")]
