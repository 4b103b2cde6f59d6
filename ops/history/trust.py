"""The answer to "can we rely on these positions in an emergency?", and what to do, in plain words."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ops.history.agreement import ENOUGH_BLOCKS, ENOUGH_COMPARISONS, Agreement
from ops.history.diagnosis import TARGET
from twin.kernel.texts import a_few, in_a_row, listed, say, say_n
from twin.track.graph import Graph


class Trust(NamedTuple):
    answer: Literal["yes", "partly", "no", "unknown"]
    headline: str
    reasons: list[str]


class Finding(NamedTuple):
    title: str
    evidence: str
    advice: str
    train: str | None = None  # whose history shows it


def trust(found: Agreement) -> Trust:
    overall, reasons = found.overall, _reasons(found)
    doubted, unchecked = found.standing("suspect", "disagrees"), found.standing("few", "never")
    blocks = list(found.diagnosis.blocks)
    if not found.standing("reliable"):
        if doubted or blocks:
            return Trust("no", say("No. Confirm every position with the driver."), reasons)
        return Trust("unknown", say("We cannot tell: too little has been compared."), reasons)
    if doubted or blocks:
        if doubted and blocks:
            part = say(
                "Only in part: not for {trains}, and not in {blocks}.", trains=_trains(doubted), blocks=_blocks(blocks)
            )
        elif doubted:
            part = say("Only in part: not for {trains}.", trains=_trains(doubted))
        else:
            part = say("Only in part: not in {blocks}.", blocks=_blocks(blocks))
        rest = say("We cannot tell for {trains}.", trains=_trains(unchecked)) if unchecked else None
        return Trust("partly", in_a_row(part, rest), reasons)
    if unchecked:
        return Trust("partly", say("Only in part: we cannot tell for {trains}.", trains=_trains(unchecked)), reasons)
    if overall.compared * 2 < overall.positions:
        return Trust("partly", say("Only in part: most positions could not be checked."), reasons)
    return Trust("yes", say("Yes, to the nearest block, for every train seen in this period."), reasons)


def findings(found: Agreement, graph: Graph) -> list[Finding]:
    told = [
        Finding(
            say("Train {train}: suspect its odometer", train=train),
            say("It disagrees in {n} blocks where other trains agree: {blocks}.", n=len(blocks), blocks=_some(blocks)),
            say(
                "Confirm its position with the driver. Have its odometer, wheel diameter setting and beacon reader "
                "checked; or its GNSS receiver, if that is what it reports from."
            ),
            train,
        )
        for train, blocks in found.diagnosis.trains.items()
    ]
    for block, trains in found.diagnosis.blocks.items():
        counted = block in graph.blocks and graph.blocks[block].detection == "axle_counter"
        told.append(
            Finding(
                say("Block {block}: suspect its axle counter", block=block)
                if counted
                else say("Block {block}: suspect its track circuit", block=block),
                say("{n} trains disagree there that agree elsewhere: {trains}.", n=len(trains), trains=_some(trains)),
                say(
                    "Do not take it to be clear on detection alone. Have signal maintenance test it, and check its "
                    "boundaries in the track data."
                ),
                trains[0],
            )
        )
    if pairings := found.diagnosis.unexplained:
        told.append(
            Finding(
                say("Disagreements with no clear cause"),
                say(
                    "The pattern does not show whether train or track is wrong: {cases}.",
                    cases=_some([say("{train} in {block}", train=train, block=block) for train, block in pairings]),
                ),
                say(
                    "Compare other trains over the same blocks. If all disagree everywhere, check the gateways' "
                    "clocks, the CTC link and the track data."
                ),
                pairings[0][0],
            )
        )
    return told


def _reasons(found: Agreement) -> list[str]:
    overall, reasons = found.overall, list[str]()
    if not overall.positions:
        return [say("No train reported a position in this period.")]
    if overall.compared:
        reasons.append(
            say(
                "{n:,} of {all:,} comparisons agreed ({percent:g} %).",
                n=overall.agreed,
                all=overall.compared,
                percent=overall.percent,
            )
        )
    if trains := found.standing("reliable"):
        agreed = {"percent": TARGET, "trains": _trains(trains)}
        reasons.append(
            say("At least {percent} % agreed outside the suspect blocks for {trains}.", **agreed)
            if found.diagnosis.blocks
            else say("At least {percent} % agreed for {trains}.", **agreed)
        )
    if trains := found.standing("disagrees"):
        reasons.append(say("Too many disagreed, with no clear cause, for {trains}.", trains=_trains(trains)))
    if trains := found.standing("few"):
        reasons.append(
            say(
                "Too little data for {trains}: it takes {n} comparisons over {blocks} blocks.",
                trains=_trains(trains),
                n=ENOUGH_COMPARISONS,
                blocks=ENOUGH_BLOCKS,
            )
        )
    if trains := found.standing("never"):
        reasons.append(say("Never compared, so there is no second opinion: {trains}.", trains=_trains(trains)))
    if unchecked := overall.positions - overall.compared:
        reasons.append(
            say(
                "Not compared: {n:,} of {all:,} positions (placed by hand, known only from the CTC, or where detection "
                "could not say).",
                n=unchecked,
                all=overall.positions,
            )
        )
    return reasons


def _trains(names: Sequence[str]) -> str:
    return say_n("train {names}", "trains {names}", len(names), names=_some(sorted(names)))


def _blocks(names: Sequence[str]) -> str:
    return say_n("block {names}", "blocks {names}", len(names), names=_some(sorted(names)))


def _some(names: Sequence[str], most: int = 6) -> str:
    return a_few(names, most) if len(names) > most else listed(names)
