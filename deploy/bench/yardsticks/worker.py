"""The product's worker with an empty twin, and the plain design's task."""

import django
import msgspec

from deploy.celery import app
from twin.core import Twin
from twin.features.radio_block.state import RadioBlock
from twin.kernel.outcome import Outcome

django.setup()

from ops.journal.broadcast import announce  # noqa: E402
from ops.journal.models import Record  # noqa: E402


def _only_keep_time(twin: Twin, raw: dict[str, float]) -> Outcome:
    railway = twin.railway
    railway.now = railway.memory.now = raw["received"]
    if "train" in raw:
        railway.parts[RadioBlock].mode_since = raw["at"]  # lets the browser tell how far it has got
    return Outcome()


Twin.apply = _only_keep_time  # type: ignore[method-assign, assignment]


@app.task(name="plain.push", ignore_result=True)
def push(row: int) -> None:
    event = Record.objects.values_list("data", flat=True).get(pk=row)
    changes = {"mode_since": event["at"] if event.get("last") else None, "event": event}
    announce(
        "plain", {"type": "delta", "frame": msgspec.json.encode({"type": "delta", "seq": row, "changes": changes})}
    )
