"""Links, crossings and switches. netRelations say what is joined; switchIS only adds names and the normal lie."""

from collections import defaultdict

from ops.importers.draft import Draft, gather
from ops.importers.names import Names
from ops.importers.railml3.document import Document, choose_ids, refs
from ops.importers.railml3.tracks import Tracks
from ops.importers.xml_tree import Element
from twin.kernel.texts import say
from twin.track.network import Joint


def read_topology(document: Document, tracks: Tracks, draft: Draft) -> None:
    relations: dict[str, Joint] = {}
    meeting: list[Joint] = []
    ways: dict[frozenset[str], Joint] = {}
    for relation in document.infrastructure.all("topology/netRelations/netRelation"):
        one, other = (_end(relation, side, tracks) for side in "AB")
        if not one or not other or one == other:
            continue  # of another level, or noted as a dangling reference
        relations.setdefault(relation.get("id"), (one, other))
        meeting.append((one, other))
        navigability = relation.get("navigability").lower()
        if navigability not in ("none", "both", "ab", "ba"):
            raise relation.error(say("{element} needs a navigability of Both, AB, BA or None", element=relation.name))
        if navigability != "none":
            ways.setdefault(frozenset((one, other)), (one, other))
        if navigability in ("ab", "ba"):
            draft.notes.add(say("Relations that are navigable one way only were joined both ways"), str(relation))

    def branches(thing: Element, tag: str = "*") -> list[Joint]:
        return [relations[name] for e in thing.all(tag) if (name := e.get("netRelationRef")) in relations]

    crossings = document.functional("crossing")
    for crossing in crossings:
        meeting += [(branches(crossing)[0][0], joint[0]) for joint in branches(crossing)]
    place_of = gather(meeting)
    places: dict[str, list[Joint]] = defaultdict(list)
    for joint in ways.values():
        places[place_of[joint[0]]].append(joint)

    def place(thing: Element) -> str:
        ends = [joint[0] for joint in branches(thing)]
        for track, offset, _ in tracks.spots(thing):
            ends.append(f"{track}:{'start' if offset < draft.tracks[track].length / 2 else 'end'}")
        return next((place_of[end] for end in ends if end in place_of), "")

    # A slip is often given three times, as a whole and as two parts. The whole names it.
    described: dict[str, Element] = {}
    for switch in sorted(document.functional("switchIS"), key=lambda e: e.get("type") == "switchCrossingPart"):
        if len(places.get(place(switch), ())) > 1:
            described.setdefault(place(switch), switch)
        elif switch.get("type") != "switchCrossingPart":
            draft.notes.add(say("Switches left out, because the relations give no choice of way there"), str(switch))
    for crossing in crossings:
        if len(places.get(place(crossing), ())) < 2:
            draft.notes.add(
                say("Crossings whose two tracks do not meet in the relations share no block"), str(crossing)
            )

    names = Names()
    ids = dict(zip(described, choose_ids(list(described.values()), "P", names), strict=True))
    for number, (key, joints) in enumerate(places.items(), 1):
        straight: list[Joint] = []
        if found := described.get(key):
            straight = branches(found, "straightBranch") or branches(found, f"{_normal_side(found)}Branch")
        name, before = ids.get(key) or names.claim(f"P{number}"), len(draft.switches)
        draft.join(name, sorted(joints, key=lambda joint: set(joint) not in map(set, straight)))
        if len(draft.switches) > before and not straight:
            what = (
                say("Switches whose straight way is not given have their first relation as `normal`")
                if found
                else say("Switches that only the relations show have their first relation as `normal`")
            )
            draft.notes.add(what, name)


def _normal_side(switch: Element) -> str:
    opposite = {"left": "right", "right": "left"}
    straight = (
        side for side in opposite for branch in switch.all(f"{side}Branch") if branch.get("radius") in ("0", "0.0")
    )
    return switch.get("continueCourse") or opposite.get(switch.get("branchCourse")) or next(straight, "no")


def _end(relation: Element, side: str, tracks: Tracks) -> str:
    track = tracks.by_id.get(next(iter(refs(relation, f"element{side}")), ""))
    if track is None:
        return ""
    if (position := relation.number(f"positionOn{side}")) not in (0, 1):
        raise relation.error(
            say(
                "{element} has positionOn{side}={value:g}, which must be 0 or 1",
                element=relation.name,
                side=side,
                value=position,
            )
        )
    return f"{track.id}:{'end' if position else 'start'}"
