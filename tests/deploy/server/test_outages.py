"""What keeps an outage short and its log readable. tests/faults has the outages themselves."""

import logging
import time

from celery import Celery
from django.db import OperationalError
from kombu import Connection

from deploy.patches.celery_retries import Consumer
from deploy.server.log_repeats import OutageOnce


def test_a_worker_tries_redis_as_often_after_a_long_outage_as_after_a_short_one(monkeypatch):
    connection, pauses = Connection("memory://"), []
    connect = connection._establish_connection

    def refuse_at_first():
        if len(pauses) < 20:
            raise connection.recoverable_connection_errors[0]("refused")
        return connect()

    monkeypatch.setattr(connection, "_establish_connection", refuse_at_first)
    monkeypatch.setattr("kombu.utils.functional.sleep", pauses.append)
    consumer = Consumer.__new__(Consumer)
    consumer.app = Celery(set_as_current=False)
    assert consumer.ensure_connected(connection).connected
    assert pauses == [0.5] * 20


def test_an_outage_is_logged_once_a_minute_and_a_bug_every_time(monkeypatch):
    once = OutageOnce()

    def logged(error):
        return once.filter(logging.makeLogRecord({"name": "api.intake", "exc_info": (type(error), error, None)}))

    assert [logged(OperationalError(why)) for why in ("refused", "refused", "disk full")] == [True, False, True]
    assert logged(KeyError(1)) and logged(KeyError(1))
    later = time.monotonic() + 61
    monkeypatch.setattr(time, "monotonic", lambda: later)
    assert logged(OperationalError("refused"))
