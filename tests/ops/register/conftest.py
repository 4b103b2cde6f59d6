import pytest

from ops.journal import entries
from ops.journal.writer import Writer
from ops.track.store import save_draft
from tests.support.desk import LOOPS
from twin.track.file import load_network


@pytest.fixture
def draft(db):
    return save_draft(load_network({**LOOPS, "timezone": "Asia/Kathmandu"}))


@pytest.fixture
def give(draft):
    """Journal Ana's commands, and have a new writer apply them, as after a restart."""

    def run(*commands):
        entries.append(draft.pk, [{**command, "by": "ana"} for command in commands])
        writer = Writer(draft.pk)
        writer.claim()
        writer.step()
        return writer.replica.twin

    return run
