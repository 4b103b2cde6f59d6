"""kill -9 under load."""

import random
import statistics
import time
from collections import defaultdict

import pytest

from tests.faults.faults import Kill


def test_the_database_and_redis_die_under_postgresql(new_trial):
    trial = new_trial("postgresql").begin()
    trial.suffer(Kill("database"))
    trial.suffer(Kill("redis"))
    trial.check()


@pytest.mark.long
def test_fifty_kills(new_trial, database):
    """With `-s` it prints the figures of docs/figures.md."""
    trial, chance = new_trial(database).begin(), random.Random(database)
    victims = ["worker0", "web0", "redis", "everything", *(["database"] if database == "postgresql" else [])]
    for number in range(50):
        time.sleep(chance.random())  # so that kills find a warrant at any step
        trial.suffer(Kill(victims[number % len(victims)]), stale=chance.random() < 0.6)
    (evidence,) = trial.check()

    events, answers = sum(evidence.acknowledged.values()), len(evidence.answers)
    print(f"\n{database}: {events} events, {answers} commands, {trial.areas[0].dispatcher.finished} warrants")
    seconds = defaultdict(list)
    for fault, taken in trial.recoveries:
        seconds[fault].append(taken)
    for fault, taken in seconds.items():
        print(f"{fault}, {len(taken)} times: live after {statistics.median(taken):.1f} s, at most {max(taken):.1f} s")
