"""A twin that compares scans as they come, where there are no workers to do it."""

from typing import TYPE_CHECKING

from twin import events
from twin.core import Twin
from twin.features.yard.events import Scan
from twin.kernel.outcome import Json, Outcome
from twin.scans.verdict import COMPARER

if TYPE_CHECKING:
    from twin.scans.comparer import Comparer


class ComparingTwin:
    def __init__(self, twin: Twin) -> None:
        self.twin = twin
        self.comparers: dict[int, Comparer] = {}  # by watch
        self.verdicts: list[Json] = []  # the `displacement` events that the last event led to

    def apply(self, raw: object) -> Outcome:
        """As `Twin.apply`, with the messages and records of the verdicts added."""
        outcome = self.twin.apply(raw)
        self.verdicts = [self._judge(raw, record) for record in outcome.records if record["kind"] == "scan"]
        for verdict in self.verdicts:
            judged = self.twin.apply(verdict)
            outcome.messages += judged.messages
            outcome.records += judged.records
        for record in outcome.records:
            if record["kind"] == "yard" and record["step"] == "woken":
                self.comparers.pop(record["watch"], None)
        return outcome

    def _judge(self, raw: object, record: Json) -> Json:
        from twin.scans.comparer import Comparer  # numpy is slow to load, and most files hold no scan

        assert isinstance(raw, dict)
        scan, watch = events.decode(raw), record["watch"]
        assert isinstance(scan, Scan)
        if watch not in self.comparers:
            timeout = self.twin.network.rules.scan_timeout
            self.comparers[watch] = Comparer(record["near"], record["far"], record["error"], timeout)
        verdict = self.comparers[watch].judge(scan, self.twin.graph.sensors[scan.sensor])
        return verdict.event(scan.sensor, watch, scan.at) | {"by": COMPARER, "received": self.twin.now}
