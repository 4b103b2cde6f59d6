"""Switches, slips and crossings. Tags say what kind a junction is, if there are any; only angles say what it joins."""

from collections import defaultdict
from itertools import combinations

from ops.importers.draft import Draft
from ops.importers.names import Names
from ops.importers.osm.chains import Chain, is_kink, turn
from ops.importers.osm.extract import Extract, Node, Tags, text
from twin.kernel.texts import say
from twin.track.network import Joint, TrackEnd

_SHARPEST = 60.0  # degrees that a train can turn through at a junction, as roughly as some are drawn
_SLIP = 9.0  # untagged tracks that cross at less than this are more often a slip than a plain crossing
_MOST_LEGS = 12

Legs = dict[TrackEnd, float]  # the direction in which each leaves the junction


def read_junctions(extract: Extract, chains: dict[str, Chain], draft: Draft) -> None:
    junctions: dict[Node, Legs] = defaultdict(dict)
    for track, chain in chains.items():
        junctions[chain.nodes[0]][f"{track}:start"] = chain.bearing(False)
        junctions[chain.nodes[-1]][f"{track}:end"] = chain.bearing(True)
    forks = [node for node, legs in junctions.items() if len(legs) > 2]
    candidates = [(text(extract.tags.get(node, {}), "ref"), f"P{number}") for number, node in enumerate(forks, 1)]
    names = dict(zip(forks, Names().choose(candidates), strict=True))
    for node, legs in junctions.items():
        tags = extract.tags.get(node, {})
        if len(legs) > 2:
            joints = _ways_through(legs, tags, names[node], draft) if len(legs) <= _MOST_LEGS else []
        else:
            joints = [(a, b) for a, b in combinations(legs, 2) if not is_kink(legs[a], legs[b])]
        if joints:
            draft.join(names.get(node, ""), joints)
        if len(legs) > 1 and (loose := [end for end in legs if not any(end in joint for joint in joints)]):
            draft.notes.add(say("Track ends that meet others at an angle that no train could take are borders"), *loose)
        elif len(legs) == 1 and tags.get("railway") != "buffer_stop":
            draft.notes.add(say("Track ends with no buffer stop are borders, where vehicles may come and go"), *legs)
    for node, _ in extract.nodes_tagged("switch"):
        if node not in names:
            draft.notes.add(
                say("Switches whose other leg is out of use or not in the file are plain track"),
                say("node {name}", name=node),
            )


def _ways_through(legs: Legs, tags: Tags, name: str, draft: Draft) -> list[Joint]:
    """The straightest first."""

    def sharpness(joint: Joint) -> float:
        return turn(legs[joint[0]], legs[joint[1]])

    possible = sorted((joint for joint in combinations(legs, 2) if sharpness(joint) <= _SHARPEST), key=sharpness)
    pairs = [pair for pair in combinations(possible, 2) if len({*pair[0], *pair[1]}) == len(legs) == 4]
    is_switch = tags.get("railway") == "switch"
    is_crossing = tags.get("railway") == "railway_crossing"
    if pairs:
        # Squared, so that two tracks that cross beat two that bend away from each other by as much in all.
        straight = list(min(pairs, key=lambda pair: sharpness(pair[0]) ** 2 + sharpness(pair[1]) ** 2))
        curves = [joint for joint in possible if joint not in straight]
        if not is_switch and not is_crossing:
            is_switch = len(curves) == 2 and sum(map(sharpness, curves)) / 2 < _SLIP
            if is_switch:
                draft.notes.add(
                    say("Untagged tracks that cross at less than {angle:g}° are taken as double slips", angle=_SLIP),
                    name,
                )
            else:
                draft.notes.add(say("Untagged tracks that cross at a wide angle are plain crossings"), next(iter(legs)))
        elif tags.get("railway:switch") == "single_slip" and len(curves) > 1:
            draft.notes.add(
                say("Single slips have both curves, as the map does not say which is there; remove one"), name
            )
        return straight + curves if is_switch else straight
    if is_crossing or (len(legs) > 4 and len(legs) % 2 == 0 and not is_switch):
        apart: list[Joint] = []
        for joint in possible:
            if not any(end in other for other in apart for end in joint):
                apart.append(joint)
        if is_crossing or len(apart) * 2 == len(legs):
            return apart
    if len(legs) == 3:
        possible = possible[:2]
    if not is_switch and len(possible) > 1:
        draft.notes.add(say("Switches that are not tagged were found from the way the tracks meet"), name)
    return possible
