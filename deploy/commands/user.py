"""blockpost user"""

import argparse
import getpass
import sys

from deploy.database import database
from deploy.errors import Refused
from deploy.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    add = actions.add_parser("add", help="make a login", description="Asks for the password, or reads it from a pipe.")
    add.add_argument("name", metavar="NAME")
    add.add_argument("--admin", action="store_true", help="may also manage track data, gateways and people")
    actions.add_parser("list", help="show who may log in")


def run(options: argparse.Namespace) -> None:
    with database(DataFolder.from_environment()):
        if options.action == "add":
            _add(options.name, options.admin)
        else:
            _list()


def _add(name: str, admin: bool) -> None:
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
    print(f"{user.username} can now log in as {'an administrator' if admin else 'a dispatcher'}.")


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


def _list() -> None:
    from django.contrib.auth.models import User

    for user in User.objects.order_by("username"):
        role = "administrator" if user.is_superuser else "dispatcher"
        print(f"{user.username}\t{role if user.is_active else 'disabled'}")
