"""blockpost prune"""

import argparse
import time
from collections import Counter

from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "A running server does this by itself. BLOCKPOST_KEEP_JOURNAL_DAYS, BLOCKPOST_KEEP_POSITIONS_DAYS and "
        "BLOCKPOST_KEEP_SCANS_DAYS say how long things are kept. The register is never dropped."
    )


def run(options: argparse.Namespace) -> None:
    with database(DataFolder.from_environment()):
        from django.conf import settings

        from ops.playback import moments
        from ops.retention.pruning import prune
        from ops.track.models import Area
        from ops.yard.thinning import thin

        journal, positions, scans = (
            "for ever" if days == float("inf") else f"for {days:g} day{'' if days == 1 else 's'}"
            for days in (settings.KEEP_JOURNAL_DAYS, settings.KEEP_POSITIONS_DAYS, settings.KEEP_SCANS_DAYS)
        )
        print(f"Keeping the journal {journal}, positions {positions} and scans {scans}.", flush=True)
        for area in Area.objects.all():
            dropped = sum(prune(area, time.time()), Counter[str]())
            what = ", ".join(f"{name}: {count:,}" for name, count in dropped.items())
            try:
                first = moments.local(moments.recorded(area.pk).start, area)
                begins = f"History begins at {first:%Y-%m-%d %H:%M:%S %Z}."
            except moments.Unplayable as nothing:
                begins = str(nothing)
            print(f"{area.slug}: dropped {what or 'nothing'}. {begins}", flush=True)
        thin(time.time())
