"""Echoes that have vanished: passers-by that the reference happened to catch, or the vehicle."""

from twin.scans.echoes import HEIGHT
from twin.scans.tracks import ESTABLISHED, LEAF, SHARP, Shift, Tracks
from twin.scans.verdict import Finding

_FIXTURE = 5  # and after which nobody who was only standing there would leave


def lost_echoes(tracks: Tracks, keep: set[int]) -> list[int]:
    """The echoes that have vanished. Passers-by that the reference happened to catch are followed no further."""
    present = {s.echo for s in tracks.present if s.gain > 0.3 * tracks.echoes[s.echo].gain * min(tracks.common, 1)}
    absent = [i for i in tracks.followed if i not in present and not tracks.is_covered(i)]
    lost = [i for i in absent if tracks.echoes[i].height * tracks.echoes[i].gain > 7 * tracks.floor or i == tracks.nose]
    if not lost or not _were_passing(tracks, lost):
        return lost
    for index in lost:
        tracks.echoes[index].followed = index in keep
    return []


def _were_passing(tracks: Tracks, lost: list[int]) -> bool:
    """Whether what remains makes a far better vehicle than what has vanished. If not, it may have been towed."""
    echoes = tracks.echoes
    remain = [s for s in tracks.standing if s.echo in tracks.followed and s.echo not in lost]
    if not any(echoes[s.echo].in_front for s in remain):
        return False
    sharp = [i for i in lost if tracks.is_sharp(i)]
    if any(echoes[i].stood >= ESTABLISHED for i in lost) or sum(echoes[i].stood > 0 for i in sharp) > 1:
        return False
    if any(echoes[i].in_front and echoes[i].stood and echoes[i].width < LEAF for i in sharp):
        return False  # too narrow for a person, and too steady for a leaf
    if tracks.nose in lost and (echoes[tracks.nose].stood or _only_clutter_in_front(tracks, remain, lost)):
        return False
    if not sharp or any(map(tracks.is_blurred, lost)):
        # A passing train accounts for blurred echoes, but not for a strong, narrow one at the vehicle's end.
        faintest = min(echoes[s.echo].height for s in remain)
        if any(echoes[i].in_front and echoes[i].width < LEAF and echoes[i].height > faintest for i in sharp):
            return False
        return len(remain) > 1 or tracks.nose not in lost
    # An echo that was hidden in clutter leaves it lopsided when it goes.
    if any(abs(s.distance) > 3.5 * s.error for s in remain if echoes[s.echo].in_front):
        return False
    weakest = min(echoes[s.echo].height for s in remain)
    leaves = all(echoes[i].width < LEAF and echoes[i].height < 0.7 * weakest for i in sharp)
    leaves = leaves and not any(echoes[i].stood for i in sharp)
    if len(sharp) > 1:
        return leaves and len(remain) >= len(sharp)
    if tracks.nose in lost:
        return len(remain) > 2 and (leaves or sum(echoes[s.echo].in_front for s in remain) > 1)
    return len(remain) > 1 or echoes[tracks.nose].off_nose < 2.5


def _only_clutter_in_front(tracks: Tracks, remain: list[Shift], lost: list[int]) -> bool:
    """Whatever is left where the vehicle's end should be is much stronger than what has gone."""
    strongest = max(tracks.echoes[i].height for i in lost)
    front = (tracks.echoes[s.echo] for s in remain if tracks.echoes[s.echo].in_front)
    return tracks.echoes[tracks.nose].width > SHARP[0] and all(echo.height > 1.4 * strongest for echo in front)


def absence(tracks: Tracks, lost: list[int]) -> Finding:
    echoes = tracks.echoes
    first, strongest = min(echoes[i].place for i in lost), max(echoes[i].height * echoes[i].gain for i in lost)
    clear = [s for s in tracks.standing if s.gain > 0.4 and tracks.rows[s.to][HEIGHT] > 6 * tracks.floor]
    if not clear:
        return Finding("missing", None, "The sensor is blinded, or the vehicle has gone.")
    screened = any(at < first and height > 0.3 * strongest for height, at, _ in tracks.rows[len(echoes) :])
    if screened and not any(echoes[s.echo].place > first for s in clear):
        return Finding("missing", None, "Something in front hides the vehicle.")
    known = [i for i in lost if echoes[i].stood >= ESTABLISHED or (echoes[i].stood and tracks.is_sharp(i))]
    bare = not any(echoes[s.echo].in_front for s in clear)
    many = sum(tracks.is_sharp(i) and echoes[i].width > 1.2 for i in lost) > 2
    needed = 1 if _only_clutter_in_front(tracks, clear, lost) else ESTABLISHED
    lone = any(echoes[i].stood >= (needed if i == tracks.nose else _FIXTURE) for i in lost)
    whole = bare or (many and tracks.nose in lost) or sum(map(tracks.is_sharp, lost)) > 4
    if not (len(known) > 1 or lone or (whole and not any(map(tracks.is_blurred, lost)))):
        return Finding("missing", None, "Echoes of the reference are missing.")
    reason = "The vehicle's echoes have gone, and others remain."
    return Finding("moved" if len(known) > 1 and not screened else "gone", None, reason)
