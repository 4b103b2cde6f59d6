"""Keep a data folder of this version for later ones to open: `python -m tests.deploy.keep_data_folder`.

It writes data_folders/VERSION.zip, which is a backup, and VERSION.json, which says what is in it. Run it once for each
release, and never again for a version that has been released. The railway is made up and the scans are simulated.
"""

import io
import json
import os
import sys
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import patch

from deploy.cli import main
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from ops.release import RELEASE
from tests.deploy import full_day
from tests.support import depot
from tests.support.desk import LINE_OF_STEPS, LOOPS
from tests.support.stack import PASSWORD

FOLDERS = Path(__file__).with_name("data_folders")
TIMETABLE = "service,station,arrival,departure\n101,Alda,,09:10\n101,Bera,09:20,\n"


class Clock:
    def __init__(self):
        self.now, self.step = full_day.START, 0.01

    def __call__(self):
        self.now += self.step
        return self.now


def idle(life):
    life.add(*[{"type": "tick"}] * 2000)  # enough for a snapshot and a keyframe


def work_a_day(life, clock):
    def apply(event):
        clock.now = day.now
        life.add(event)

    clock.step = 0  # or what the twin remembers only for seconds would be gone before the snapshot
    day = full_day.Day(apply, lambda question: life.writer.replica.twin.ask(question), clock.now)
    day.work()
    return day


def blockpost(*arguments, typed=""):
    with redirect_stdout(io.StringIO()) as printed, patch.object(sys, "stdin", io.StringIO(typed)):
        assert main(list(map(str, arguments))) == 0
    return printed.getvalue()


def fill(work, clock):
    """Through the commands and the real writer. Returns the tokens, and what each area's twin showed on the way."""
    from ops.retention.pruning import move_horizon
    from ops.track.models import Area
    from ops.yard import judging
    from ops.yard.models import Watch
    from tests.support.life import EXTENDED, Life

    line, yard, sensors = Life(LOOPS), Life(depot.network()), depot.Depot()
    full, tail = (Life(full_day.network(name)) for name in ("full", "tail"))
    tokens = {
        area.slug: blockpost("gateway", "add", "field", "--area", area.slug).split()[-1] for area in Area.objects.all()
    }
    blockpost("gateway", "add", "lost", "--area", line.area.slug)
    blockpost("gateway", "revoke", "lost", "--area", line.area.slug)
    blockpost("user", "add", "admin", "--admin", typed=PASSWORD)
    blockpost("user", "add", "dispatcher", "--role", "dispatcher", typed=PASSWORD)
    (work / "timetable.csv").write_text(TIMETABLE)
    blockpost("import", work / "timetable.csv", "--area", line.area.slug)

    line.publish(EXTENDED)
    for command in LINE_OF_STEPS:
        line.add(command, by="dispatcher")
    idle(line)
    line.add({"type": "possession.take", "possession": "p1", "blocks": ["new"], "note": "Rails"}, by="dispatcher")

    idle(yard)
    cut = yard.add(*sensors.stabled("901", "s1"), *sensors.stabled("902", "s2"), gateway="field")
    for shift in (0, 0, 0, 0.1, 0.1, 0.1, 0.1):
        yard.add(sensors.scan("radar", shift), gateway="field")
    yard.add(sensors.scan("camera"), gateway="field")
    for watch in Watch.objects.all():
        while judgement := judging.judge_next(watch.pk):
            judging.enter(judgement)
    idle(yard)
    yard.add()
    move_horizon(yard.area.pk, cut)  # so that one journal is whole, and one has been cut

    day = work_a_day(full, clock)  # all of it is in the newest snapshot
    idle(full)
    day.order("possession.take", possession="late", blocks=["works-3"])
    idle(tail)
    work_a_day(tail, clock)  # none of it is, as after a power cut
    return tokens, {life.area.slug: life.seen[max(life.seen)][1] for life in (line, yard, full, tail)}


def contents(tokens, states):
    from django.apps import apps

    from ops.register import chain
    from ops.track.models import Area

    return {
        "password": PASSWORD,
        "rows": {model._meta.label: count for model in apps.get_models() if (count := model.objects.count())},
        "areas": {
            area.slug: {"token": tokens[area.slug], "head": chain.head(area.pk).hash, "state": states[area.slug]}
            for area in Area.objects.all()
        },
    }


def keep():
    clock, backup = Clock(), FOLDERS / f"{RELEASE}.zip"
    with tempfile.TemporaryDirectory() as work, patch.object(time, "time", clock):
        for name in [name for name in os.environ if name.startswith(("BLOCKPOST_", "DATABASE_URL", "REDIS_URL"))]:
            del os.environ[name]
        os.environ["BLOCKPOST_DATA"] = f"{work}/data"
        with database(DataFolder.from_environment()):
            found = contents(*fill(Path(work), clock))
        backup.unlink(missing_ok=True)
        print(blockpost("backup", backup), end="")
    backup.chmod(0o644)
    backup.with_suffix(".json").write_text(json.dumps(found, separators=(",", ":"), sort_keys=True) + "\n")


if __name__ == "__main__":
    keep()
