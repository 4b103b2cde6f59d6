"""Somebody must stay able to manage people, or nobody could give the role back."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q

from ops.people.access import access_of_users
from ops.people.roles import MAY
from ops.track.models import Area
from twin.kernel.texts import say

_ROLES = [role for role, rights in MAY.items() if "manage" in rights]


class LastAdministrator(Exception):
    """Its text is a sentence for the user."""


@contextmanager
def keeping_an_administrator() -> Iterator[None]:
    """Undoes whatever is done meanwhile if it leaves an area, or the whole, without the administrator that it had."""
    with transaction.atomic():
        before = _managed()
        yield
        if before - _managed():
            raise LastAdministrator(
                say("Nothing was changed: that would leave no administrator who can log in. First appoint another.")
            )


def _managed() -> set[str | None]:
    """None stands for all areas. The lock keeps the last two from each removing the other."""
    chosen = User.objects.filter(Q(is_superuser=True) | Q(grants__role__in=_ROLES))
    people = User.objects.select_for_update(no_key=True).filter(pk__in=chosen).order_by("pk")
    able = access_of_users([user for user in people if user.has_usable_password()]).values()
    places = [None, *Area.objects.filter(simulated=False).values_list("slug", flat=True)]
    return {place for place in places if any(access.may("manage", place) for access in able)}
