"""Orders for a training area's simulator. They go by the database, since it may run on another machine."""

import time

from ops.drills.models import Order, Training

PATIENCE = 8.0  # seconds. The simulator passes over an order that is older.


def give(training: Training, by: str, do: str, kind: str = "", subject: str = "") -> str:
    """Waits for the answer: "ok", or the reason why not."""
    if training.state != "running" or training.area is None:
        return "not_running"
    body = {"do": do, "kind": kind, "subject": subject}
    order = Order.objects.create(area=training.area, body=body, by=by, at=time.time())
    mine, answer = Order.objects.filter(pk=order.pk), None
    while not answer and time.time() < order.at + PATIENCE:
        time.sleep(0.1)
        answer = mine.values_list("answer", flat=True).first()
    mine.delete()
    return answer or "no_answer"
