"""A site on SQLite suffers two kills. The checkers pass its evidence, and fail it once it is spoilt."""

import copy

import pytest

from tests.faults import checkers
from tests.faults.faults import Kill
from tests.faults.site import Site
from tests.faults.trial import Trial


@pytest.fixture(scope="module")
def evidence(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"), "sqlite")
    trial = Trial(site)
    try:
        trial.begin().suffer(Kill("worker0"))
        trial.suffer(Kill("web0"), stale=False)
        return trial.evidence()[0]
    finally:
        trial.end()
        site.stop()


def test_the_worker_and_daphne_die_under_sqlite(evidence):
    assert not checkers.broken(evidence)


def a_warrant(it):
    return next(message for message in it.messages if message["type"] == "warrant")


def a_command(it):
    return next(ref for ref, answer in it.answers.items() if answer.get("ok"))


ONCE, ANSWERS, REPLAY, WARRANTS, STALE, DELTAS = (checker.__name__ for checker in checkers.CHECKERS)
SPOILT = {
    "an event is lost": (ONCE, lambda it: it.replayed["applied"]["counters"].pop()),
    "an event is applied twice": (ONCE, lambda it: it.replayed["applied"]["radio"].append(1)),
    "an axle is not counted": (ONCE, lambda it: setattr(it, "counted", it.counted + 1)),
    "a command is lost": (ANSWERS, lambda it: it.replayed["commands"].pop(a_command(it))),
    "a refusal passes for success": (ANSWERS, lambda it: it.replayed["commands"][a_command(it)][0].update(ok=False)),
    "a command gets a 500": (ANSWERS, lambda it: it.answers.update(extra={"status": 500})),
    "a position is stored twice": (REPLAY, lambda it: it.stored["positions"].append(it.stored["positions"][0])),
    "a record is lost": (REPLAY, lambda it: it.stored["records"].pop()),
    "the snapshot differs": (REPLAY, lambda it: it.stored["state"].update(mode="normal")),
    "the screen differs": (REPLAY, lambda it: it.seen[1]["blocks"]["M1"].update(state="vacant")),
    "a step is lost": (WARRANTS, lambda it: it.stored["register"].remove(["W1", "warrant sent"])),
    "a step is taken twice": (WARRANTS, lambda it: it.stored["register"].append(["W1", "warrant in_force"])),
    "the rival gets one too": (WARRANTS, lambda it: it.stored["register"].append(["rival-W1", "warrant proposed"])),
    "the driver gets it twice": (WARRANTS, lambda it: it.messages.append(a_warrant(it))),
    "the driver never gets it": (WARRANTS, lambda it: it.messages.remove(a_warrant(it))),
    "the chain is broken": (WARRANTS, lambda it: it.stored.update(register_fault="Entry 4 was altered.")),
    "healthz says all is well": (STALE, lambda it: setattr(it.outages[0], "healthy", True)),
    "the screen's time runs on": (STALE, lambda it: setattr(it.outages[0], "shown", it.outages[0].began + 1)),
    "an old state is sent": (STALE, lambda it: it.frames.insert(0, (it.outages[0].looked + 1, "snapshot", 0, 0))),
    "a delta is missed": (DELTAS, lambda it: it.frames.append((0, "delta", it.frames[-1][2] + 2, 0))),
}


@pytest.mark.parametrize("how", SPOILT)
def test_spoilt_evidence_is_noticed(evidence, how):
    checker, spoil = SPOILT[how]
    spoil(spoilt := copy.deepcopy(evidence))
    assert checker in checkers.broken(spoilt)


# Planted in the site's processes. None shows until something is killed.
DEFECTS = """
from ops.history import recording as history
from ops.journal import live, replica

live.is_live = lambda clock: True

def replay(self, until):  # stores the positions again as it recovers
    for event in replica.entries.read(self.area_id, self.position, until):
        found = self.apply(event).records
        rows = [history.position_row(self.area_id, record) for record in found if record["kind"] == "position"]
        history.save_positions("UTC", rows)

replica.Replica.replay = replay
"""


@pytest.mark.long
def test_defects_planted_in_the_product_are_noticed(new_trial):
    trial = new_trial("sqlite", defect=DEFECTS).begin()
    trial.suffer(Kill("worker0"))
    assert checkers.broken(trial.evidence()[0]).keys() == {STALE, REPLAY}
