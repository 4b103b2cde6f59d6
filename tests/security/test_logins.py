"""Guessing passwords gets slow, and locks nobody else out."""

import pytest
from django.contrib.auth.models import User
from django.test import Client

from ops.people import throttle
from ops.people.models import FailedLogin

RIGHT = "points-and-crossings"


@pytest.fixture(autouse=True)
def clock(db, settings, monkeypatch):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    User.objects.create_superuser("ana", password=RIGHT)

    class Clock:
        now = 1e9

        def time(self):
            return self.now

    monkeypatch.setattr(throttle, "time", Clock())
    return throttle.time


def attempt(password="wrong", name="ana", address="192.0.2.1", page="/login/", browser=None, **headers):
    form = {"username": name, "password": password}
    return (browser or Client()).post(page, form, REMOTE_ADDR=address, headers=headers)


def use_up(tries=throttle.FREE_TRIES, **source):
    assert [attempt(**source).status_code for _ in range(tries)] == [200] * tries


@pytest.mark.parametrize("name", ["ana", "nobody"])
def test_both_pages_share_a_wait_that_doubles_up_to_a_minute(clock, name):
    use_up(name=name, page="/admin/login/")
    for seconds in (5, 10, 20, 40, 60, 60):
        for page in ("/login/", "/admin/login/"):  # asking while held back adds nothing to the wait
            held = attempt(RIGHT, name, page=page)
            assert (held.status_code, held["Retry-After"]) == (429, str(seconds))
            assert f"Try again in {seconds} s" in held.text
        clock.now += seconds
        use_up(1, name=name)
    assert name not in str(list(FailedLogin.objects.values_list("name")))


def test_the_right_password_after_the_wait_wipes_the_slate(clock):
    use_up()
    clock.now += throttle.FIRST_WAIT
    assert attempt(RIGHT).status_code == 302
    use_up()


def test_nobody_can_lock_a_dispatcher_out():
    desk = Client()
    assert attempt(RIGHT, browser=desk).status_code == 302
    desk.post("/logout/")
    for number in range(1, 11):  # the first is the desk's own address
        use_up(address=f"192.0.2.{number}")
    use_up(1, address="192.0.2.99")
    assert attempt(address="192.0.2.99").status_code == 429  # by now each address gets one try
    assert attempt(RIGHT, address="192.0.2.100").status_code == 302
    use_up(2, browser=desk)
    assert attempt(RIGHT, browser=desk).status_code == 302


def test_a_known_browser_has_no_more_tries_than_others_and_none_for_other_names():
    User.objects.create_user("ben", password=RIGHT)
    browser = Client()
    attempt(RIGHT, "ben", browser=browser)
    cookie = next(cookie for name, cookie in browser.cookies.items() if name.startswith("known-"))
    browser.cookies[throttle._cookie(throttle._digest("ana"))] = cookie.value
    use_up()
    assert attempt(RIGHT, browser=browser).status_code == 429
    use_up(name="ben", browser=browser)
    assert attempt(RIGHT, "ben", browser=browser).status_code == 429


def test_one_address_cannot_try_every_name():
    for number in range(throttle.MANY):
        use_up(1, name=f"driver{number}", address=f"2001:db8::{number}")
    assert attempt(RIGHT, address="2001:db8::ffff").status_code == 429


def test_a_forwarded_address_counts_only_from_our_proxy(settings):
    use_up()
    assert attempt(RIGHT, X_Forwarded_For="198.51.100.1").status_code == 429
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    assert attempt(RIGHT, X_Forwarded_For="198.51.100.1, 192.0.2.1").status_code == 429
    assert attempt(RIGHT, X_Forwarded_For="192.0.2.1, 198.51.100.1").status_code == 302
