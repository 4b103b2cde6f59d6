"""The part of a Celery worker that talks to Redis."""

from typing import Any

from celery.worker import consumer, state

RETRY = 0.5  # seconds


class Consumer(consumer.Consumer):
    def ensure_connected(self, conn: Any) -> Any:
        """Celery's own pause grows to half a minute, for which every screen would stay stale with Redis back."""
        conn.ensure_connection(interval_start=RETRY, interval_step=0, callback=state.maybe_shutdown)
        return super().ensure_connected(conn)
