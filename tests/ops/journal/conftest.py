import pytest

from ops.journal import writer
from ops.playback import keyframes
from tests.support.desk import LINE_OF_STEPS, LOOPS
from tests.support.life import Life


@pytest.fixture
def shift(db):
    """Warrant w1 is in force and w2 was refused; there is a possession and a stop order. No snapshot holds them."""
    life = Life(LOOPS)
    for command in LINE_OF_STEPS:
        life.add(command, by="ana")
    life.add({"type": "notice.send", "notice": "n1", "template": "stop", "trains": ["902"]}, by="ana")
    life.add({"type": "possession.take", "possession": "p1", "blocks": ["A2"], "note": "Rails"}, by="ana")
    return life


@pytest.fixture
def often_saved(monkeypatch):
    monkeypatch.setattr(writer, "SNAPSHOT_EVENTS", 4)
    monkeypatch.setattr(keyframes, "APART", 7)
