"""Roles on the sockets, and what closes them."""

import pytest
import requests
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.api.wiring import next_frame, open_socket


def log_in(stack, login):
    session = requests.Session()
    session.trust_env = False
    session.get(f"{stack.url}/login/")
    form = {"username": login[0], "password": login[1], "csrfmiddlewaretoken": session.cookies["csrftoken"]}
    session.post(f"{stack.url}/login/", form, allow_redirects=False)
    return session


def connect(stack, session, path):
    return open_socket(stack, path, None, Cookie="; ".join(f"{c.name}={c.value}" for c in session.cookies))


def closing_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        next_frame(socket, "none")
    return closed.value.rcvd.code


def test_each_role_opens_only_its_own_sockets(stack, line, shared_line):
    def opens(session, path):
        try:
            with connect(stack, session, path):
                return True
        except InvalidStatus:
            return False

    paths = {"gateway": "/ws/v1/gateway/"}
    for where, area in (("", line[0]), ("other ", shared_line[0])):
        paths[f"{where}screen"] = f"/ws/v1/areas/{area}/"
        paths[f"{where}cab"] = f"/ws/v1/areas/{area}/cab/?train=901&device=a"
    screen = ["screen"]
    expected = {"viewer": screen, "dispatcher": screen, "engineer": screen, "driver": ["cab"]}
    for role, allowed in (expected | {"administrator": ["screen", "cab"]}).items():
        session = log_in(stack, stack.add_user(f"socket-{role}", role=role, area=line[0]))
        assert [name for name, path in paths.items() if opens(session, path)] == allowed, role


def test_losing_a_role_or_logging_out_or_being_disabled_closes_sockets(stack, shared_line):
    screen = f"/ws/v1/areas/{shared_line[0]}/"
    login = stack.add_user("leaver")
    desk, phone = log_in(stack, login), log_in(stack, login)
    with connect(stack, phone, f"{screen}cab/?train=901&device=a") as cab, connect(stack, desk, screen) as watching:
        phone.post(f"{stack.url}/logout/", {"csrfmiddlewaretoken": phone.cookies["csrftoken"]})
        assert closing_code(cab) == 4401
        assert "now has: dispatcher in all areas." in stack.run("user", "revoke", "leaver", "--role", "driver").stdout
        assert closing_code(watching) == 4403
    with connect(stack, desk, screen) as watching:
        stack.run("shell", "-c", "User.objects.filter(username='leaver').update(is_active=False)")
        assert closing_code(watching) == 4401
    assert "leaver\tdisabled" in stack.run("user", "list").stdout


def test_a_new_password_or_a_deleted_login_closes_sockets(stack, shared_line):
    screen = f"/ws/v1/areas/{shared_line[0]}/"
    sessions = [log_in(stack, stack.add_user(name)) for name in ("changed", "deleted")]
    with connect(stack, sessions[0], screen) as changed, connect(stack, sessions[1], screen) as deleted:
        people = "User.objects.filter(username='%s')"
        stack.run("shell", "-c", f"{people % 'changed'}.update(password='other'); {people % 'deleted'}.delete()")
        assert (closing_code(changed), closing_code(deleted)) == (4401, 4401)


def test_a_role_held_everywhere_is_not_revoked_in_one_area(stack, shared_line):
    name, _ = stack.add_user()
    done = stack.run("user", "revoke", name, "--role", "driver", "--area", shared_line[0], check=False)
    assert done.returncode == 1
    assert "driver in all areas" in done.stderr
