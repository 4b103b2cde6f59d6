from collections import Counter

import pytest

from tests.support import scenarios
from tests.support.careless_dispatcher import Shift
from twin.kernel.holds import Holds
from twin.simulator.world.networks import generate


def shift(seed):
    return Shift(generate(seed) if seed % 2 else scenarios.network("loops"), seed)


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 300), marks=pytest.mark.long)])
def test_two_trains_are_never_in_one_block_except_on_sight(seeds):
    done = Counter()
    for seed in seeds:
        one = shift(seed)
        assert one.run(600) is None, f"seed {seed}"
        done += one.done
    # It must not be safe only because nothing happened.
    assert done["metres"] > 2000 * len(seeds)
    for kind in ("warrant.read", "warrant.read_back", "warrant.complete", "warrant.cancel_confirmed"):
        assert done[kind, None], kind
    for reason in ("conflict", "occupied", "position_unconfirmed"):
        assert done["warrant.propose", reason], reason


def test_the_shift_finds_a_twin_that_promises_a_block_twice(monkeypatch):
    monkeypatch.setattr(Holds, "need_blocks", lambda *_, **__: None)
    assert any(shift(seed).run(600) for seed in range(94, 200, 2))
