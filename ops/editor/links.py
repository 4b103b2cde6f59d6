"""From an element's name in a finding or a difference to its page."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from ops.track import models
from ops.track.changes import Row
from ops.track_words import VERBS, noun
from twin.kernel.texts import capital, verbatim
from twin.track.findings import Finding, by_kind

TABLES: dict[str, Any] = {
    "tracks": models.Track,
    "links": models.Link,
    "switches": models.Switch,
    "buffer_stops": models.BufferStop,
    "blocks": models.Block,
    "beacons": models.Beacon,
    "signals": models.Signal,
    "stations": models.Station,
    "yard_sensors": models.YardSensor,
    "vehicles": models.Vehicle,
}
KEYS = {table: key for key, table in TABLES.items()}
SHOWN_OF_A_KIND = 100
SHOWN_ROWS = 500
# The kinds of finding that the element's own form cannot mend.
NO_BUFFER_STOP, LOOSE_ENDS, NO_BLOCK = "Sidings with no buffer stop", "Loose ends", "Tracks in no block"


def end_of(finding: Finding) -> str:
    """For a finding that is at one of its track's ends."""
    return "end" if finding.place and finding.place[1] else "start"


class Pages:
    """The draft's pages, looked up a table at a time."""

    def __init__(self, area: models.Area) -> None:
        self._area = area
        self._keys: dict[str, dict[str, int]] = {}

    def url(self, table: str, subject: str) -> str | None:
        if table not in TABLES:
            return reverse("admin:track_area_change", args=[self._area.pk])
        if table not in self._keys:
            rows = TABLES[table].objects.filter(area=self._area)
            if table in ("links", "buffer_stops"):
                rows = rows.select_related("track", *(["other_track"] if table == "links" else []))
            self._keys[table] = {str(row): row.pk for row in rows}
        pk = self._keys[table].get(subject)
        return reverse(f"admin:track_{TABLES[table]._meta.model_name}_change", args=[pk]) if pk else None

    def _mend_url(self, finding: Finding) -> str | None:
        url = self.url(finding.table, finding.subject)
        if url and finding.kind == LOOSE_ENDS:
            start = {"area": self._area.pk, "track": self._keys["tracks"][finding.subject], "end": end_of(finding)}
            return reverse("admin:track_link_add", query=start)
        if finding.kind == NO_BLOCK:
            return reverse("admin:track_block_add", query={"area": self._area.pk})
        return url

    def findings(self, findings: Iterable[Finding]) -> list[dict[str, Any]]:
        """For admin/track/findings.html."""
        return [
            {
                "kind": kind,
                "adds": {NO_BUFFER_STOP: "buffer stop", LOOSE_ENDS: "link", NO_BLOCK: "block"}.get(kind),
                "count": len(group),
                "more": max(0, len(group) - SHOWN_OF_A_KIND),
                "shown": [(finding, self._mend_url(finding), end_of(finding)) for finding in group[:SHOWN_OF_A_KIND]],
            }
            for kind, group in by_kind(findings).items()
        ]

    def rows(self, rows: list[Row]) -> list[dict[str, Any]]:
        """For admin/track/changes.html."""
        return [
            {
                **row._asdict(),
                "noun": capital(noun(row.noun.lower())),
                "done": VERBS[row.verb],
                "fields": [(noun(name), verbatim(was), verbatim(now)) for name, was, now in row.fields],
                "url": self.url(row.table, row.subject),
            }
            for row in rows[:SHOWN_ROWS]
        ]
