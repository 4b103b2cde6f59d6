import psycopg
import pytest

from tests.api.wiring import in_database
from tests.support.desk import LINE_OF_STEPS, LOOPS
from tests.support.postgres import Postgres
from tests.support.stack import Stack

pytestmark = pytest.mark.long

FILL = f"""
from ops.journal import entries, publishing, writer
from ops.track.store import save_draft
from twin.track.file import load_network
for slug in ("real", "demo"):
    area = save_draft(load_network({LOOPS!r}), slug)
    area.simulated = slug == "demo"
    area.save()
    publishing.publish(area, "test")
    entries.append(area.pk, [dict(event, by="ana") for event in {LINE_OF_STEPS!r}])
    holder = writer.Writer(area.pk)
    holder.claim()
    holder.step()
result = area.delete()[1]["register.Entry"]
"""


def test_postgresql_guards_the_register_and_the_command_finds_what_gets_past(tmp_path):
    with (
        Postgres() as postgres,
        psycopg.connect(postgres.url(), autocommit=True) as database,
    ):
        stack = Stack(tmp_path, DATABASE_URL=postgres.url())
        assert in_database(stack, FILL) == len(LINE_OF_STEPS)
        alter = "UPDATE register_entry SET text = 'x' WHERE number = 4"
        for statement in (alter, "DELETE FROM register_entry", "TRUNCATE register_entry"):
            with pytest.raises(psycopg.IntegrityError, match="never changed"):
                database.execute(statement)
        database.execute(f"DROP TRIGGER register_no_update ON register_entry; {alter}")
        done = stack.run("register", "verify", check=False)
        assert (done.returncode, done.stdout) == (1, "real: FAULT. Entry 4 was altered: it does not match its hash.\n")
