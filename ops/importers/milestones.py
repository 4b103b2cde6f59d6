"""Kilometres for whole lines from scattered marks, some of which are wrong."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from msgspec.structs import replace

from ops.importers.draft import Draft
from twin.kernel.texts import say
from twin.track.graph import leaving_by

Marks = Mapping[str, list[tuple[float, float]]]  # track -> (offset, km)
Laid = dict[str, tuple[float, int]]  # track -> where its start lies along the run, and which way it points
_AGREE = 150.0  # metres by which neighbouring marks may disagree with the distance between them; many are rounded
_APART = 20.0  # marks closer than this say nothing of the direction


def spread_kilometres(draft: Draft, marks: Marks) -> None:
    for run in _runs(draft):
        along = sorted(
            (base + sense * at, km * 1000) for t, (base, sense) in run.items() for at, km in marks.get(t, ())
        )
        votes = sum(
            1 if second > first else -1
            for (near, first), (far, second) in pairwise(along)
            if far - near > _APART and second != first and abs(abs(second - first) - (far - near)) <= _AGREE
        )
        if not votes:
            if along:
                marked = (track for track in run if marks.get(track))
                draft.notes.add(say("No kilometres where no two marks agree on which way they run"), *marked)
            continue
        rising = 1 if votes > 0 else -1
        # What must be added to the distance along the run to give the mileage. It steps at a break.
        every = [(at, metres - rising * at) for at, metres in along]
        shifts = [
            mark
            for n, mark in enumerate(every)
            if sum(abs(other[1] - mark[1]) <= _AGREE for other in every[max(n - 2, 0) : n + 3]) > 1
        ]
        for at, shift in sorted(set(every) - set(shifts)):
            draft.notes.add(
                say("Kilometre marks that no neighbour agrees with are left out"), f"{(shift + rising * at) / 1000:g}"
            )
        if shifts:
            _give(draft, run, rising, shifts)


def _give(draft: Draft, run: Laid, rising: int, shifts: list[tuple[float, float]]) -> None:
    steps = [((a[0] + b[0]) / 2, a[1], b[1]) for a, b in pairwise(shifts) if abs(a[1] - b[1]) > _AGREE]

    def km(at: float) -> float:
        index = bisect_left(shifts, (at,))
        (near, before), (far, after) = shifts[max(index - 1, 0)], shifts[min(index, len(shifts) - 1)]
        share = (at - near) / (far - near) if far > near else 0.0
        share = round(share) if abs(after - before) > _AGREE else share
        return round((rising * at + before + share * (after - before)) / 1000, 4)

    for name, (base, sense) in run.items():
        track = draft.tracks[name]
        breaks = []
        for at, *sides in steps:
            if 0 < (offset := round((at - base) * sense, 3)) < track.length:
                before, after = (round((rising * at + shift) / 1000, 4) for shift in sides[::sense])
                breaks.append((offset, before, after))
                draft.notes.add(say("Where kilometre marks jump, a break was put halfway between them"), name)
        ends = (km(base), km(base + sense * track.length))
        draft.tracks[name] = replace(track, km=ends, km_breaks=tuple(sorted(breaks)))


def _runs(draft: Draft) -> Iterator[Laid]:
    """The connected tracks of each line, laid out along one axis."""
    ways = defaultdict(list)
    for joint in draft.joints():
        one, other = map(leaving_by, joint)
        if draft.tracks[one[0]].line == draft.tracks[other[0]].line:
            ways[one].append(other)
            ways[other].append(one)
    seen: set[str] = set()
    for first in list(draft.tracks):
        if first in seen:
            continue
        run: Laid = {first: (0.0, 1)}
        order = [first]
        for track in order:
            base, sense = run[track]
            for far in (False, True):
                at = base + sense * draft.tracks[track].length * far
                for following, by_its_end in ways[track, far]:
                    if following not in run:
                        onward = -sense if far == by_its_end else sense
                        run[following] = (at - onward * draft.tracks[following].length * by_its_end, onward)
                        order.append(following)
        seen.update(run)
        yield run
