"""blockpost gateway"""

import argparse
from typing import Any

from api.auth.scopes import KINDS
from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    add = actions.add_parser("add", help="make a token, and print it alone on the last line")
    revoke = actions.add_parser("revoke", help="stop accepting a gateway's token")
    for action in (add, revoke):
        action.add_argument("name", metavar="NAME")
        action.add_argument("--area", required=True, metavar="ID")
    add.add_argument("--replace", action="store_true", help="if the gateway exists, end its old token")
    add.add_argument("--timetable", action="store_true", help="the token may also add, cancel and retime services")
    add.add_argument("--read-only", action="store_true", help="the token may send no events")
    narrowing = add.add_argument_group(
        "narrowing", "Each may be repeated. A token that names any device speaks for no other, of whatever kind."
    )
    narrowing.add_argument("--type", action="append", default=[], help="send only events of this type")
    for kind in KINDS:
        narrowing.add_argument(f"--{kind}", action="append", metavar="ID", help=f"speak for this {kind}")
    actions.add_parser("list", help="show the gateways").add_argument("--area", metavar="ID", help="default: all areas")


def run(options: argparse.Namespace) -> None:
    with database(DataFolder.from_environment()):
        from api.auth import credentials
        from ops.track.models import Area

        areas = {area.slug: area for area in Area.objects.all()}
        if options.area is not None and options.area not in areas:
            hint = f"The areas are: {', '.join(areas)}." if areas else "Make one with: blockpost import FILE"
            raise Refused(f"There is no area {options.area!r}. {hint}")
        try:
            if options.action == "add":
                area = areas[options.area]
                token = credentials.add_gateway(area, options.name, options.replace, **_allowed(options))
                print(f"Gateway {options.name} may {area.gateways.get(name=options.name, revoked_at=None).may}.")
                print(f"The token of gateway {options.name} in area {options.area}. It cannot be shown again:\n{token}")
            elif options.action == "revoke":
                credentials.revoke_gateway(areas[options.area], options.name)
                print(f"Gateway {options.name} in area {options.area} is revoked.")
            else:
                for slug in [options.area] if options.area else areas:
                    for gateway in credentials.list_gateways(areas[slug]):
                        status = "revoked" if gateway.revoked_at else "added"
                        when = gateway.revoked_at or gateway.created_at
                        print(f"{slug}\t{gateway.name}\t{status} {when:%Y-%m-%d %H:%M} UTC\tmay {gateway.may}")
        except credentials.CredentialError as error:
            raise Refused(str(error)) from error


def _allowed(options: argparse.Namespace) -> dict[str, Any]:
    devices = {kind: names for kind in KINDS if (names := getattr(options, kind))}
    return {"timetable": options.timetable, "read_only": options.read_only, "types": options.type, "devices": devices}
