"""blockpost repair"""

import argparse
import getpass

from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--area", metavar="ID", help="default: every area")
    parser.add_argument("--leave-out", action="store_true", help="go on without what is damaged; otherwise only look")


def run(options: argparse.Namespace) -> int:
    with database(DataFolder.from_environment()):
        from ops.journal import inspection
        from ops.register.chain import verify
        from ops.track.models import Area

        areas = list(Area.objects.all())
        if not (chosen := [area for area in areas if options.area in (None, area.slug)]) and options.area:
            raise Refused(f"There is no area {options.area}. The areas are: {', '.join(a.slug for a in areas)}.")
        sound = True
        for area in chosen:
            if fault := verify(area).fault:
                print(f"Area {area.slug}, register: {fault} It is never rewritten: keep it, or restore a backup.")
                sound = False
            if not (found := list(inspection.inspect(area.pk))):
                print(f"Area {area.slug} is {'otherwise ' * bool(fault)}sound.")
                continue
            print(*(inspection.described(area, each) for each in found), sep="\n")
            mendable, loses = [each for each in found if each.mend], any(it.mend and it.loses_events for it in found)
            if mendable and options.leave_out:
                inspection.repair(area.pk, found, getpass.getuser())
                print("What was damaged has been left out." + _DISPATCHERS * loses)
            elif mendable:
                cost = _EVENTS if loses else "No event and no decision is lost by that."
                print(f"To go on without it: blockpost repair --area {area.slug} --leave-out\n{cost}")
            if len(mendable) < len(found):
                print("Some of this can be mended only by restoring a backup.")
            sound = sound and options.leave_out and len(mendable) == len(found)
    return 0 if sound else 1


_EVENTS = (
    "Those events are then lost. Warrants, possessions and all else that was decided stand, every block is unknown "
    "until it is reported again, and the dispatcher gets an alarm. Of events that 0.1.0 wrote, placings, couplings "
    "and reservations are lost with them."
)
_DISPATCHERS = " Before giving more track, the dispatcher must confirm every train, warrant and possession by radio."
