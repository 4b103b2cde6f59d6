import random

import msgspec
import pytest

from twin.kernel.digests import Digests


@pytest.mark.parametrize("seed", range(3))
def test_they_behave_as_an_ordered_dictionary_across_snapshots(seed):
    dice, digests, plain, seq = random.Random(seed), Digests(), {}, 0
    for _ in range(1000):
        seq = seq + 1 if dice.random() < 0.8 else max(0, seq + dice.randint(-12, 5))
        if plain.pop(seq, None) is not None:
            digests.remove(seq)
        plain[seq] = dice.choice((0, 2**32 - 1, dice.getrandbits(32)))
        digests.add(seq, plain[seq])
        if len(digests) > 20:
            oldest = next(iter(plain))
            del plain[oldest]
            assert digests.drop_oldest() == oldest
        digests = msgspec.json.decode(msgspec.json.encode(digests), type=Digests)
        assert digests.numbers() == plain.keys()
        assert all(digests.get(n) == plain.get(n) for n in range(seq - 30, seq + 30))
