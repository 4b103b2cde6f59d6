"""blockpost user"""

import argparse
import getpass
import sys
from typing import TYPE_CHECKING

from deploy.errors import Refused
from deploy.storage.database import database
from deploy.storage.folder import DataFolder
from ops.people.roles import ROLES

if TYPE_CHECKING:
    from django.contrib.auth.models import User

    from ops.track.models import Area


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    add = actions.add_parser("add", help="make a login", description="Asks for the password, or reads it from a pipe.")
    grant = actions.add_parser("grant", help="give a login a role")
    revoke = actions.add_parser("revoke", help="take a role away")
    for action, roles, areas in (
        (add, "may be repeated; default: dispatcher", "all areas"),
        (grant, "may be repeated", "all areas"),
        (revoke, "may be repeated", "wherever it is held"),
    ):
        action.add_argument("name", metavar="NAME")
        action.add_argument("--role", action="append", choices=ROLES, required=action is not add, help=roles)
        action.add_argument("--area", action="append", metavar="ID", help=f"may be repeated; default: {areas}")
    add.add_argument("--admin", action="store_true", help="a superuser, who may do everything everywhere")
    actions.add_parser("list", help="show who may log in, and their roles")


def run(options: argparse.Namespace) -> None:
    with database(DataFolder.from_environment()):
        from django.contrib.auth.models import User

        if options.action == "list":
            for user in User.objects.order_by("username"):
                print(f"{user.username}\t{_roles(user) if user.is_active else 'disabled'}")
            return
        areas = _areas(options.area or [])
        if options.action == "add":
            if options.admin and (options.role or areas):
                raise Refused("--admin allows everything everywhere. For less, use --role administrator --area ID.")
            user = _add(options.name, options.admin)
            _grant(user, [] if options.admin else options.role or ["dispatcher"], areas)
        else:
            user = _find(options.name)
            (_grant if options.action == "grant" else _revoke)(user, options.role, areas)
        print(f"{user.username} now has: {_roles(user)}.")


def _areas(slugs: list[str]) -> list["Area"]:
    from ops.track.models import Area

    known = {area.slug: area for area in Area.objects.all()}
    for slug in slugs:
        if slug not in known:
            raise Refused(f"There is no area {slug!r}. The areas are: {', '.join(known) or 'none yet'}.")
    return [known[slug] for slug in slugs]


def _find(name: str) -> "User":
    from django.contrib.auth.models import User

    if not (name.isprintable() and (user := User.objects.filter(username=name).first())):
        raise Refused(f"There is no login {name!r}. See them with: blockpost user list")
    return user


def _grant(user: "User", roles: list[str], areas: list["Area"]) -> None:
    places: list[Area | None] = [*areas] or [None]
    for role in roles:
        for area in places:
            user.grants.update_or_create(role=role, area=area, defaults={"simulated_only": False})


def _revoke(user: "User", roles: list[str], areas: list["Area"]) -> None:
    """Never seems to have worked while the person keeps the role."""
    from ops.people.last_administrator import LastAdministrator, keeping_an_administrator

    if user.is_superuser:
        raise Refused(f"{user.username} is a superuser, whatever the roles. Change that in the admin, under Users.")
    held = user.grants.filter(role__in=roles)
    if areas and (wide := held.filter(area=None).first()):
        raise Refused(f"{user.username} is {wide.words}. Revoke that without --area, and grant the areas to keep.")
    try:
        with keeping_an_administrator():
            revoked, _ = (held.filter(area__in=areas) if areas else held).delete()
    except LastAdministrator as refusal:
        raise Refused(str(refusal)) from None
    if not revoked:
        raise Refused(f"{user.username} has no such role, only: {_roles(user)}.")


def _roles(user: "User") -> str:
    if user.is_superuser:
        return "administrator in all areas (superuser)"
    return ", ".join(grant.words for grant in user.grants.all()) or "no role"


def _add(name: str, admin: bool) -> "User":
    from django.contrib.auth.models import User
    from django.contrib.auth.password_validation import validate_password
    from django.core.exceptions import ValidationError

    user = User(username=name, is_staff=admin, is_superuser=admin)
    try:
        user.full_clean(exclude=["password"])
        password = _password()
        validate_password(password, user)
    except ValidationError as error:
        raise Refused(f"Cannot add {name!r}. {' '.join(error.messages)}") from error
    user.set_password(password)
    user.save()
    return user


def _password() -> str:
    if not sys.stdin.isatty():
        password = sys.stdin.readline().rstrip("\r\n")
    else:
        try:
            password = getpass.getpass("Password: ")
            if getpass.getpass("The same again: ") != password:
                raise Refused("The two passwords differ.")
        except EOFError:
            password = ""
    if not password:
        raise Refused("No password was given. Type it when asked, or pipe it to standard input.")
    return password
