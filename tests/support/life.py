"""An area run by the real writer against the test database, with no server."""

import json

from ops.journal import entries, writer
from ops.journal.publishing import publish
from ops.track.store import save_draft
from tests.support.desk import LOOPS
from twin.track.file import load_network

SIDING = {"id": "new", "detection": "none", "spans": [{"track": "new", "from": 0, "to": 99}]}
EXTENDED = {
    **LOOPS,
    "tracks": [*LOOPS["tracks"], {"id": "new", "length": 99}],
    "blocks": [*LOOPS["blocks"], SIDING],
    "buffer_stops": [*LOOPS.get("buffer_stops", []), "new:start", "new:end"],
}


class Life:
    """An area, and what its live twin showed after each step."""

    def __init__(self, network):
        self.area = save_draft(load_network(network))
        publish(self.area, "engineer")
        self.seen = {}
        self.restart()
        self.add()

    @property
    def state(self):
        return json.loads(json.dumps(self.writer.replica.twin.state()))

    def restart(self):
        """As after a power cut."""
        self.writer = writer.Writer(self.area.pk)
        self.writer.claim()
        return self.state

    def add(self, *events, **sender):
        entries.append(self.area.pk, [*({**event, **sender} for event in events), {"type": "tick"}])
        while self.writer.step():
            pass
        replica = self.writer.replica
        self.seen[replica.twin.now] = (replica.revision.number, self.state)
        return replica.twin.now

    def publish(self, network):
        publish(save_draft(load_network(network)), "engineer")
        return self.add()
