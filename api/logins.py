"""Closing a person's sockets when their login ends or a role is taken away."""

import asyncio
from contextlib import suppress
from typing import NamedTuple

from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import Error as DatabaseError
from django.utils import timezone

from api.refusals import Refused
from api.threads import in_thread
from ops.people.access import access_of_users
from ops.people.roles import Right

CHECK_EVERY = 0.5  # seconds


class Login(NamedTuple):
    """As it stood when the socket opened."""

    user: int
    password: str  # its hash
    session: str
    area: str | None
    rights: frozenset[Right]


def _ended(logins: set[Login]) -> dict[Login, tuple[int, str, str]]:
    users = User.objects.filter(pk__in={login.user for login in logins})
    access, passwords = access_of_users(users), {user.pk: user.password for user in users}
    sessions = Session.objects.filter(pk__in={login.session for login in logins}, expire_date__gt=timezone.now())
    running = set(sessions.values_list("pk", flat=True))
    ended = {}
    for login in logins:
        if login.session not in running or login.user not in access or passwords[login.user] != login.password:
            ended[login] = (401, "unauthorised", "This login has ended.")
        elif not login.rights <= access[login.user].rights_in(login.area):
            ended[login] = (403, "forbidden", "One of your roles in this area has been taken away.")
    return ended


class _Logins:
    """One look at the database for all of a process's sockets, so a change made by any process is noticed."""

    def __init__(self) -> None:
        self._watched: dict[asyncio.Future[Refused], Login] = {}
        self._task: asyncio.Task[None] | None = None

    async def watch(self, login: Login) -> None:
        ending: asyncio.Future[Refused] = asyncio.Future()
        self._watched[ending] = login
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._poll())
        try:
            raise await ending
        finally:
            del self._watched[ending]

    async def _poll(self) -> None:
        while watched := dict(self._watched):
            with suppress(DatabaseError):
                ended = await in_thread(_ended, set(watched.values()))
                for ending, login in watched.items():
                    if login in ended and not ending.done():
                        ending.set_result(Refused(*ended[login]))
            await asyncio.sleep(CHECK_EVERY)


logins = _Logins()
