"""PostgreSQL takes an area from a writer that falls silent, whichever statement was its last."""

import pytest

from tests.api.wiring import in_database
from tests.support.desk import LINE_OF_STEPS, LOOPS
from tests.support.postgres import Postgres
from tests.support.stack import Stack

# `executemany` runs as a pipeline, after which the server no longer counts the time in an idle transaction.
WRITE = f"""
from django.db import connection
from ops.history.models import Position
from ops.journal import entries, publishing, writer
from ops.track.store import save_draft
from twin.track.file import load_network

def watch(execute, sql, values, many, context):
    if many:
        result["pipelined"].append(sql)
    return execute(sql, values, many, context)

result = {{"pipelined": []}}
area = save_draft(load_network({LOOPS!r}))
publishing.publish(area, "test")
with connection.execute_wrapper(watch):
    entries.append(area.pk, [dict(event, by="ana") for event in {[LINE_OF_STEPS[1]] * 130 + LINE_OF_STEPS!r}])
    holder = writer.Writer(area.pk)
    holder.claim()
    holder.step()
result["positions"] = Position.objects.count()
"""


@pytest.mark.long
def test_nothing_is_pipelined_while_the_journal_is_locked(tmp_path):
    with Postgres() as postgres:
        assert in_database(Stack(tmp_path, **postgres.environment()), WRITE) == {"pipelined": [], "positions": 132}
