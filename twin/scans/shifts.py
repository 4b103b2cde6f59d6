"""Whether what became of the reference's echoes is a movement.

A vehicle is rigid: its echoes shift together and keep their strength. A person or a leaf adds an echo, which may
drag one neighbour's peak but then also raises it. Rain and shadows lower echoes and shift none.
"""

from math import hypot

from twin.scans.absence import absence, lost_echoes
from twin.scans.echoes import HEIGHT, WIDTH
from twin.scans.tracks import ESTABLISHED, LEAF, Shift, Tracks, is_shifted
from twin.scans.verdict import Finding, threshold

_BRIGHTEST = 3.0  # gain: the reference may have been taken in rain and in somebody's shadow
_CLOSE = 1.0  # metres
_COARSEST = 0.02  # metres of standard error, beyond which an echo cannot show 4 cm
_SETTLING = 4  # scans that refine an echo's place; any more, and it would follow a creep


def finding(tracks: Tracks) -> Finding:
    candidates = _candidates(tracks)
    group = _best_group(tracks, candidates)
    distance, error = _mean(group) if len(group) > 1 else (0.0, 1.0)
    together = abs(distance) >= max(threshold(error), 4 * error)
    clear = [s for s in group if is_shifted(s, 3) and not tracks.is_crowded(s)]
    if together and abs(distance) > 5.5 * error and (len(clear) > 1 or len(group) > 2):
        return _weigh(tracks, group, Finding("moved", distance, f"{len(group)} echoes have shifted together."))
    if carried := _carried(tracks, candidates):
        return Finding("moved", carried[0].distance, f"{len(carried)} echoes have shifted together.")
    lone = [s for s in candidates if is_shifted(s, 4) and abs(s.distance) >= threshold(s.error) and tracks.is_clean(s)]
    lone = [s for s in lone if not tracks.is_artefact(s)]
    # Further off, a match is as likely to be somebody who hides the vehicle, or another leaf.
    close = [s for s in lone if abs(s.distance) < _CLOSE and is_shifted(s, 6) and s.error < 0.35 * tracks.step]
    for shift in close:
        if not tracks.echoes[shift.echo].stood and tracks.train_has_passed():
            continue
        if (tracks.may_be_vehicle(shift.echo) and abs(shift.distance) > 0.031) or (together and shift in group):
            found = Finding("moved", shift.distance, "An echo has shifted.")
            return _weigh(tracks, group if together and shift in group else [shift], found)
    lost = lost_echoes(tracks, keep={s.echo for s in close if tracks.echoes[s.echo].in_front})
    if together and any(map(tracks.is_clean, group)):
        return _weigh(tracks, group, Finding("shifted", distance, "Echoes may have shifted."))
    lone = [s for s in lone if tracks.echoes[s.echo].followed and (s in close or tracks.may_be_vehicle(s.echo))]
    lone = [s for s in lone if s.error < 0.25 * tracks.step and (s in close or s.to == s.echo or s.echo in lost)]
    if lone and len(lost) < 2:
        if not any(tracks.echoes[s.echo].stood for s in lone) and tracks.train_has_passed():
            return Finding("missing", None, "A passing train spoilt the reference.")
        least = min(lone, key=lambda s: abs(s.distance))
        return _weigh(tracks, [least], Finding("shifted", least.distance, "An echo may have shifted."))
    return absence(tracks, lost) if lost else _unrest(tracks) or _stillness(tracks)


def _carried(tracks: Tracks, candidates: list[Shift]) -> list[Shift]:
    """One echo has clearly gone elsewhere, and a newcomer lies just as far from another.

    That other may seem to stand, if it was blended with clutter or a neighbour has taken its place.
    """
    echoes, rows = tracks.echoes, tracks.rows
    new = [row for row in range(len(echoes), len(rows)) if rows[row][HEIGHT] > 6 * tracks.floor]
    if any(rows[row][WIDTH] >= tracks.blurred for row in new):
        return []  # a passing train brings newcomers enough to fit anything
    for lead in candidates:
        known = echoes[lead.echo].stood or echoes[lead.echo].width > LEAF
        if not (known and lead.to in new and abs(lead.distance) < _CLOSE and tracks.is_clean(lead)):
            continue
        for row in new:
            alike = row != lead.to and 0.6 < rows[row][HEIGHT] / rows[lead.to][HEIGHT] < 1.67
            for other in (tracks.shift(index, row) for index in tracks.followed if alike and index != lead.echo):
                if (
                    other.gain < 1.8
                    and abs(other.distance - lead.distance) < 1.2 * echoes[other.echo].width * tracks.step
                ):
                    return [lead, other]
    return []


def _weigh(tracks: Tracks, shifts: list[Shift], found: Finding) -> Finding:
    """A vehicle is rigid. If as many echoes too faint for clutter stand, it is neither an alarm nor still."""
    echoes = tracks.echoes
    faint = min(1.3 * max(echoes[s.echo].height for s in shifts), 0.45 * max(echo.height for echo in echoes))
    firm = [echoes[s.echo] for s in tracks.standing if abs(s.distance) + 2 * s.error < 0.03 and s.gain > 0.4]
    against = sum(echo.followed and echo.height < faint and not tracks.is_flank(echo) for echo in firm)
    if len(shifts) == 1 and echoes[shifts[0].echo].stood < 2:
        # One faint echo that has hardly been seen to stand is outweighed by several that are not much stronger.
        faint = min(3 * echoes[shifts[0].echo].height, 0.45 * max(echo.height for echo in echoes))
        against = max(against, sum(echo.followed and echo.height < faint for echo in firm) - 1)
    chance = all(abs(s.distance) > _CLOSE and not echoes[s.echo].stood and s.echo != tracks.nose for s in shifts)
    if len(shifts) < 3 and (against >= len(shifts) or (chance and tracks.nose_stands())):
        return Finding("missing", None, "Some echoes have shifted, and others like them have not.")
    return found


def _candidates(tracks: Tracks) -> list[Shift]:
    """Everywhere that a followed echo which is not standing in its place may have gone."""
    standing = {s.echo for s in tracks.standing if s.gain > 0.4 * tracks.echoes[s.echo].gain}
    found = [s for s in tracks.present if s.echo in tracks.followed and is_shifted(s, 1.5)]
    for index in tracks.followed:
        echo, own = tracks.echoes[index], tracks.own[index]
        left = own.gain < 0.4 * echo.gain or abs(own.distance) > 1.5 * echo.width * tracks.step
        if index not in standing and left and (echo.stood or tracks.is_sharp(index) or index == tracks.nose):
            for row in range(len(tracks.rows)):
                alike = 0.72 < tracks.rows[row][WIDTH] / echo.width < 1.4
                if row != index and row not in standing and (alike or row < len(tracks.echoes)):
                    found.append(tracks.shift(index, row))
    return [s for s in found if 0.25 < s.gain < _BRIGHTEST and tracks.rows[s.to][HEIGHT] > 2 * tracks.floor]


def _best_group(tracks: Tracks, candidates: list[Shift]) -> list[Shift]:
    """The most echoes that agree on one distance and one strength."""
    candidates = sorted((s for s in candidates if s.error < 1.5 * tracks.step), key=lambda s: s.error)[:200]
    best: list[Shift] = []
    for lead in (s for s in candidates if abs(s.distance) > 0.018):
        group = [lead]
        for other in candidates:
            near = abs(other.distance - lead.distance) < 3 * hypot(other.error, lead.error) + 0.1 * tracks.step
            fresh = all(other.echo != s.echo and other.to != s.to for s in group)
            # Blended with clutter, an echo shows only part of a change in strength.
            most = 2.5 if all(s.to == s.echo and is_shifted(s, 4) for s in (lead, other)) else 1.67
            if near and fresh and other.distance * lead.distance > 0 and 1 / most < other.gain / lead.gain < most:
                group.append(other)
        if len(group) > len(best):
            best = group
    return best


def _unrest(tracks: Tracks) -> Finding | None:
    """An echo is out of place, and no newcomer is to blame. Clutter that stands does not make that "still"."""
    for shift in tracks.present:
        echo = tracks.echoes[shift.echo]
        whole = echo.stood or shift.gain > 0.8 * tracks.common  # or else somebody stood there in the reference
        known = echo.followed and (echo.stood > 1 or (shift.echo == tracks.nose and whole))
        known = known and echo.height > 7 * tracks.floor and shift.gain < 2 * max(echo.gain, 1.0)
        if not known or abs(shift.distance) < max(0.018, 5 * shift.error) or tracks.is_crowded(shift, 0.3):
            continue
        if abs(shift.distance) >= 0.031:
            if tracks.is_shapely(shift) and echo.stood and shift.gain > 0.8 * echo.gain * tracks.common:
                return _weigh(tracks, [shift], Finding("shifted", shift.distance, "An echo may have shifted."))
            others = (s.gain for s in tracks.standing if s.error < tracks.step / 8)  # rain may have cleared
            if shift.gain < 1.2 * max([echo.gain * tracks.common, *others]):
                return Finding("missing", None, "An echo is out of place, and has changed.")
        elif echo.stood and shift.gain < 0.7 * echo.gain * tracks.common and not tracks.nose_stands():
            return Finding("missing", None, "The vehicle's echoes cannot be told from clutter.")
    return None


def _stillness(tracks: Tracks) -> Finding:
    seen = [s for s in tracks.standing if tracks.echoes[s.echo].followed and s.error < _COARSEST]
    seen, nose = [s for s in seen if s.gain < _BRIGHTEST], tracks.echoes[tracks.nose]
    # With the vehicle's end covered, a much stronger echo may be clutter, and cannot vouch for it.
    if not any(not nose.followed or tracks.echoes[s.echo].height < 2.5 * nose.height for s in seen):
        return Finding("missing", None, "The vehicle's echoes are too faint, or covered by others.")
    if _may_have_crept(tracks, seen):
        return Finding("missing", None, "The vehicle's echoes cannot be told from clutter.")
    for shift in tracks.standing:
        echo = tracks.echoes[shift.echo]
        whole = echo.in_front and echo.stood > 2 and shift.gain > 0.5 and not tracks.is_crowded(shift)
        if whole and abs(shift.distance) > max(0.04, 1.5 * shift.error):
            return Finding("missing", None, "The vehicle's echoes cannot be told from clutter.")
    for shift in tracks.standing:
        echo = tracks.echoes[shift.echo]
        echo.stood += 1
        if echo.stood <= _SETTLING and not tracks.is_crowded(shift):
            echo.rest += (shift.distance - echo.rest) / (echo.stood + 1)
        if shift.gain < 1.2 * echo.gain * max(tracks.common, 1.0) or tracks.is_clean(shift):
            echo.gain = shift.gain
    # Clutter would dilute a creep, so echoes that have clearly crept speak alone.
    crept = [s for s in seen if abs(s.distance) > 3 * s.error and tracks.is_clean(s)]
    return Finding("still", _mean(crept or seen)[0])


def _may_have_crept(tracks: Tracks, seen: list[Shift]) -> bool:
    """A faint echo may be 4 cm off for all that can be measured, and only much stronger ones say otherwise."""
    firm = [tracks.echoes[s.echo].height for s in seen if abs(s.distance) + 2 * s.error < 0.03]
    for shift in seen:
        echo = tracks.echoes[shift.echo]
        lean = abs(shift.distance - echo.rest)
        unsure = echo.stood >= ESTABLISHED and lean > 0.018 and lean + 2 * shift.error > 0.04
        if unsure and not tracks.is_crowded(shift) and all(height > 2.5 * echo.height for height in firm):
            return True
    return False


def _mean(shifts: list[Shift]) -> tuple[float, float]:
    weight = sum(s.error**-2 for s in shifts)
    return sum(s.distance * s.error**-2 for s in shifts) / weight, weight**-0.5
