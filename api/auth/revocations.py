"""Closing sockets when a token is revoked, a login ends or a role is taken away."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import Error as DatabaseError
from django.utils import timezone

from api.models import Gateway
from api.refusals import Refused, revoked
from api.threads import in_thread
from ops.people.access import access_of_users
from ops.people.roles import Right
from twin.kernel.texts import say

CHECK_EVERY = 0.5  # seconds

Credential = TypeVar("Credential")


class Login(NamedTuple):
    """As it stood when the socket opened."""

    user: int
    password: str  # its hash
    session: str
    area: str | None
    rights: frozenset[Right]


def _ended(logins: set[Login]) -> dict[Login, Refused]:
    users = User.objects.filter(pk__in={login.user for login in logins})
    access, passwords = access_of_users(users), {user.pk: user.password for user in users}
    sessions = Session.objects.filter(pk__in={login.session for login in logins}, expire_date__gt=timezone.now())
    running = set(sessions.values_list("pk", flat=True))
    ended = {}
    for login in logins:
        if login.session not in running or login.user not in access or passwords[login.user] != login.password:
            ended[login] = Refused(401, "unauthorised", say("This login has ended."))
        elif not login.rights <= access[login.user].rights_in(login.area):
            ended[login] = Refused(403, "forbidden", say("One of your roles in this area has been taken away."))
    return ended


def _revoked(gateways: set[int]) -> dict[int, Refused]:
    valid = Gateway.objects.filter(revoked_at=None).values_list("pk", flat=True)
    return {gateway: revoked() for gateway in gateways.difference(valid)}


class _Watcher(Generic[Credential]):
    """One look at the database for all of a process's sockets, so a change made by any process is noticed."""

    def __init__(self, find_ended: Callable[[set[Credential]], dict[Credential, Refused]]) -> None:
        self._find_ended = find_ended
        self._watched: dict[asyncio.Future[Refused], Credential] = {}
        self._task: asyncio.Task[None] | None = None

    async def watch(self, credential: Credential) -> None:
        """Raises Refused once it has ended."""
        ending: asyncio.Future[Refused] = asyncio.Future()
        self._watched[ending] = credential
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._poll())
        try:
            raise await ending
        finally:
            del self._watched[ending]

    async def _poll(self) -> None:
        while watched := dict(self._watched):
            with suppress(DatabaseError):
                ended = await in_thread(self._find_ended, set(watched.values()))
                for ending, credential in watched.items():
                    if credential in ended and not ending.done():
                        ending.set_result(ended[credential])
            await asyncio.sleep(CHECK_EVERY)


logins, tokens = _Watcher(_ended), _Watcher(_revoked)
