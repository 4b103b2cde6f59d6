"""The record of each position, and of how it compared with detection."""

from collections.abc import Collection

from twin.railway import Railway
from twin.railway.state import Report
from twin.track.kilometres import km_at
from twin.track.walk import about_turn, distance_to

_FURTHEST_GAP = 20_000.0  # metres


def note(railway: Railway, name: str, report: Report, agreed: bool | None, shown: Collection[str] = ()) -> None:
    """`agreed` is None when nothing was compared. `shown` is where detection has the train, if elsewhere."""
    track, offset, up = report.front
    on = railway.graph.tracks[track]
    km = km_at(on, offset)
    railway.record(
        "position",
        name,
        observed=report.at,
        source=report.source,
        track=track,
        offset=round(offset, 2),
        direction="up" if up else "down",
        speed=report.speed,
        line=on.line,
        km=None if km is None else round(km, 4),
        block=railway.graph.piece_at(track, offset, up).block,
        agreed=agreed,
        shown=list(shown),
        gap=_gap(railway, report, shown) if shown else None,
        by=railway.by,
    )


def note_blocks(railway: Railway, name: str, blocks: list[str], at: float) -> None:
    """A train known only from the CTC has moved."""
    railway.record("position", name, observed=at, source="ctc", block=blocks[0], shown=blocks, agreed=None)


def _gap(railway: Railway, report: Report, blocks: Collection[str]) -> float | None:
    """How far the reported front is beyond those blocks; negative if it is short of them."""
    gaps = [
        (found[0], sign)
        for block in blocks
        for piece, up in railway.graph.exits[block]
        for sign, start in ((-1, report.front), (1, about_turn(report.front)))
        if (found := distance_to(railway.graph, start, piece.track, piece.edge(up), _FURTHEST_GAP))
    ]
    return round(min(gaps)[0] * min(gaps)[1], 1) if gaps else None
