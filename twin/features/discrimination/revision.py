"""Safety intervals and a new revision of the track."""

from collections.abc import Iterator

from twin.features.discrimination import view
from twin.features.discrimination.protection import protect, unidentified
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway
from twin.track.alteration import Alteration
from twin.track.graph import Graph, end_name
from twin.track.interval import EPSILON


def in_the_way(old: Railway, new: Graph, alteration: Alteration) -> Iterator[Refusal]:
    """A vehicle may already be past a joint that its safety interval reaches, with its block still reported vacant."""
    if not alteration.ends:
        return
    protections = {name: protect(old, train) for name, train in old.trains.items()}
    reaches = [
        (say("train {name}", name=name), [name], span) for name, found in protections.items() for span in found.s2
    ]
    for run in view.occupancies(old, unidentified(old, protections.values())):
        who = say("the unidentified vehicle in {block}", block=run["blocks"][0])
        reaches += [(who, [], (s["track"], s["from"], s["to"])) for s in run["s2"]]
    ends = set(alteration.ends)
    for who, trains, (track, start, end) in reaches:
        for up, left in ((False, start), (True, old.graph.tracks[track].length - end)):
            block = old.graph.pieces[track][-1 if up else 0].block
            if left <= EPSILON and (track, up) in ends and old.blocks[block].state == "vacant":
                detail = say(
                    "The new track changes {end}, in block {block}, which {who} may have reached.",
                    end=end_name(track, up),
                    block=block,
                    who=who,
                )
                yield Refusal("occupied", detail, blocks=[block], trains=trains)
