"""What an upload would do, worked out before anything is stored."""

from typing import Any

from msgspec.structs import replace

from ops.importers import TrackFileError
from ops.importers.findings import Progress
from ops.track.changes import differences, live_network
from ops.track.models import Area
from ops.track.moves import moves
from ops.track.store import fingerprint, unchecked_draft
from ops.uploads.incoming import Incoming
from ops.uploads.models import Upload
from twin.kernel.texts import in_a_row, say
from twin.track.doubts import doubts
from twin.track.file import dump_network
from twin.track.findings import in_brief

_READING = 0.85  # of the whole job
_MOVES = 20  # that are shown; the page that publishes has them all
_COUNTED = ("stations", "tracks", "switches", "blocks", "signals", "beacons", "vehicles")


def prepare(upload: Upload, progress: Progress) -> dict[str, Any]:
    """The upload's fields once it is ready for review. Raises TrackFileError."""
    notes: list[str] = []
    incoming = Incoming(
        upload.path,
        notes.append,
        lines=upload.lines,
        bbox=tuple(upload.bbox) if upload.bbox else None,
        progress=lambda done, words: progress(done * _READING, words),
    )
    progress(_READING, say("Comparing it with the draft"))
    slug = upload.area or incoming.area or ""  # a table gives none, and is refused below for a new area
    area = Area.objects.filter(slug=slug).first()
    if area and upload.is_new:
        raise TrackFileError(
            say("there is already an area {area}. Choose it as the area, or give the new one another id.", area=slug)
        )
    if not area and not upload.is_new:
        raise TrackFileError(say("the area {area} has been deleted or renamed.", area=slug))
    seen = fingerprint(area)  # first: an edit from now on must show as a change
    draft = unchecked_draft(area) if area else None
    network = incoming.onto(slug, draft, remove_missing=upload.remove_missing, timezone=upload.timezone)
    network = replace(network, name=upload.area_name or network.name)
    progress(0.92, say("Checking the network"))
    moved = moves(live_network(area) if area else None, network)
    preview = {
        "name": network.name or slug,
        "timezone": network.timezone,
        "km": sum(track.length for track in network.tracks) / 1000,
        "counts": [(key, len(getattr(network, key))) for key in _COUNTED],
        "has_vehicles": bool(network.vehicles),
        "notes": list(dict.fromkeys(notes)),
        "moves": [in_a_row(move.text, move.mend) for move in moved[:_MOVES]],
        "moved": len(moved),
        "doubts": list(in_brief(doubts(network))),
        "changes": differences(draft, network) if draft else [say("The whole draft is replaced.")],
    }
    return {"area": slug, "network": dump_network(network), "preview": preview, "draft_seen": seen}
