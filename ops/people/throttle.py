"""Slowing down whoever guesses passwords, without letting them lock the real person out.

Nobody ever waits for another source's failures alone. A source is a browser that has logged in under this name before,
or else a network address.
"""

import ipaddress
import logging
import math
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from django.conf import settings
from django.db.models import Count, Max, Q
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import salted_hmac

from ops.people.models import FailedLogin

log = logging.getLogger(__name__)

FREE_TRIES = 5  # for one name from one source
MANY = 50  # for one name from anywhere, or for any names from one source
# All in seconds.
FIRST_WAIT, LONGEST_WAIT = 5, 60
REMEMBERED = 3600
BROWSER_KNOWN = 400 * 86_400  # the longest that a browser keeps a cookie

_turns = [threading.Lock() for _ in range(256)]


class MustWait(Exception):
    def __init__(self, seconds: int) -> None:
        self.seconds = seconds


class Attempt(NamedTuple):
    name: str  # a digest, since people type their password there by mistake
    source: str
    known: bool

    @classmethod
    def of(cls, request: HttpRequest, username: str) -> "Attempt":
        name = _digest(username)
        browser = request.get_signed_cookie(_cookie(name), None, salt=name, max_age=BROWSER_KNOWN)
        return cls(name, browser or _address(request), bool(browser))

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Raises MustWait. One at a time from a source, or many guesses could start before the first has failed."""
        self._check()
        with _turns[hash(self.source) % len(_turns)]:
            self._check()
            yield

    def failed(self) -> None:
        FailedLogin.objects.filter(at__lt=time.time() - REMEMBERED).delete()
        FailedLogin.objects.create(**self._asdict(), at=time.time())
        log.warning("A login failed, from %s.", "a browser known for that name" if self.known else self.source)

    def succeeded(self) -> None:
        FailedLogin.objects.filter(name=self.name, source=self.source).delete()

    def _check(self) -> None:
        now, name, source = time.time(), Q(name=self.name), Q(source=self.source)
        recent = FailedLogin.objects.filter(name | source, known=self.known, at__range=(now - REMEMBERED, now))
        found = recent.aggregate(
            own=Count("pk", filter=name & source),
            own_last=Max("at", filter=name & source),
            of_name=Count("pk", filter=name),
            of_source=Count("pk", filter=source),
            source_last=Max("at", filter=source),
        )
        until = 0.0
        if found["of_source"] >= MANY:
            until = found["source_last"] + LONGEST_WAIT
        elif found["own"] and found["of_name"] >= MANY:
            until = found["own_last"] + LONGEST_WAIT
        elif found["own"] >= FREE_TRIES:
            until = found["own_last"] + min(FIRST_WAIT * 2 ** (found["own"] - FREE_TRIES), LONGEST_WAIT)
        if until > now:
            raise MustWait(math.ceil(until - now))


def remember_browser(response: HttpResponse, username: str) -> None:
    name = _digest(username)
    response.set_signed_cookie(
        _cookie(name),
        secrets.token_hex(8),
        salt=name,
        max_age=BROWSER_KNOWN,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _digest(username: str) -> str:
    return salted_hmac("login", username, algorithm="sha256").hexdigest()[:32]


def _cookie(name: str) -> str:
    return f"known-{name[:12]}"


def _address(request: HttpRequest) -> str:
    given = str(request.META.get("REMOTE_ADDR", ""))
    if settings.SECURE_PROXY_SSL_HEADER:  # the last is our proxy's word; any before it are the sender's
        given = request.headers.get("X-Forwarded-For", given).rpartition(",")[2].strip()
    with suppress(ValueError):
        address = ipaddress.ip_address(given)
        if isinstance(address, ipaddress.IPv6Address):  # whoever has one has the whole /64
            return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
        return str(address)
    return "an unknown address"
