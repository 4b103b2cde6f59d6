"""The answer to "can we rely on these positions in an emergency?", and what to do, in plain words."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ops.history.agreement import ENOUGH_BLOCKS, ENOUGH_COMPARISONS, Agreement
from ops.history.diagnosis import TARGET
from twin.track.graph import Graph


class Verdict(NamedTuple):
    answer: Literal["yes", "partly", "no", "unknown"]
    headline: str
    reasons: list[str]


class Finding(NamedTuple):
    title: str
    evidence: str
    advice: str
    train: str | None = None  # whose history shows it


def verdict(found: Agreement) -> Verdict:
    overall, reasons = found.overall, _reasons(found)
    doubted, unchecked = found.standing("suspect", "disagrees"), found.standing("few", "never")
    blocks = list(found.diagnosis.blocks)
    if not found.standing("reliable"):
        if doubted or blocks:
            return Verdict("no", "No. Confirm every position with the driver.", reasons)
        return Verdict("unknown", "We cannot tell: too little has been compared.", reasons)
    exceptions = [f"for {_named('train', doubted)}"] if doubted else []
    if blocks:
        exceptions.append(f"in {_named('block', blocks)}")
    if exceptions:
        rest = f" We cannot tell for {_named('train', unchecked)}." if unchecked else ""
        return Verdict("partly", f"Only in part: not {', and not '.join(exceptions)}.{rest}", reasons)
    if unchecked:
        return Verdict("partly", f"Only in part: we cannot tell for {_named('train', unchecked)}.", reasons)
    if overall.compared * 2 < overall.positions:
        return Verdict("partly", "Only in part: most positions could not be checked.", reasons)
    return Verdict("yes", "Yes, to the nearest block, for every train seen in this period.", reasons)


def findings(found: Agreement, graph: Graph) -> list[Finding]:
    listed = [
        Finding(
            f"Train {train}: suspect its odometer",
            f"It disagrees in {len(blocks)} blocks where other trains agree: {_some(blocks)}.",
            "Confirm its position with the driver. Have its odometer, wheel diameter setting and beacon reader "
            "checked; or its GNSS receiver, if that is what it reports from.",
            train,
        )
        for train, blocks in found.diagnosis.trains.items()
    ]
    for block, trains in found.diagnosis.blocks.items():
        counted = block in graph.blocks and graph.blocks[block].detection == "axle_counter"
        listed.append(
            Finding(
                f"Block {block}: suspect its {'axle counter' if counted else 'track circuit'}",
                f"{len(trains)} trains disagree there that agree elsewhere: {_some(trains)}.",
                "Do not take it to be clear on detection alone. Have signal maintenance test it, and check its "
                "boundaries in the track data.",
                trains[0],
            )
        )
    if pairings := found.diagnosis.unexplained:
        listed.append(
            Finding(
                "Disagreements with no clear cause",
                f"The pattern does not show whether train or track is wrong: "
                f"{_some([f'{train} in {block}' for train, block in pairings])}.",
                "Compare other trains over the same blocks. If all disagree everywhere, check the gateways' clocks, "
                "the CTC link and the track data.",
                pairings[0][0],
            )
        )
    return listed


def _reasons(found: Agreement) -> list[str]:
    overall, reasons = found.overall, []
    if not overall.positions:
        return ["No train reported a position in this period."]
    if overall.compared:
        reasons.append(f"{overall.agreed:,} of {overall.compared:,} comparisons agreed ({overall.percent:g} %).")
    if trains := found.standing("reliable"):
        where = " outside the suspect blocks" if found.diagnosis.blocks else ""
        reasons.append(f"At least {TARGET} % agreed{where} for {_named('train', trains)}.")
    if trains := found.standing("disagrees"):
        reasons.append(f"Too many disagreed, with no clear cause, for {_named('train', trains)}.")
    if trains := found.standing("few"):
        enough = f"{ENOUGH_COMPARISONS} comparisons over {ENOUGH_BLOCKS} blocks"
        reasons.append(f"Too little data for {_named('train', trains)}: it takes {enough}.")
    if trains := found.standing("never"):
        reasons.append(f"Never compared, so there is no second opinion: {_named('train', trains)}.")
    if unchecked := overall.positions - overall.compared:
        reasons.append(
            f"Not compared: {unchecked:,} of {overall.positions:,} positions (placed by hand, known only from the "
            "CTC, or where detection could not say)."
        )
    return reasons


def _named(noun: str, names: Sequence[str]) -> str:
    return f"{noun}{'s' * (len(names) > 1)} {_some(sorted(names))}"


def _some(names: Sequence[str], most: int = 6) -> str:
    words = [*names[:most], f"{len(names) - most} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
