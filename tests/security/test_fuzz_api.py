"""Generated requests against a server of its own: no 500, no answer outside the OpenAPI description, no stuck area."""

import json
import re
import subprocess
import sys
import time
from urllib.parse import quote

import pytest

from tests.api.auth.test_people import log_in
from tests.api.wiring import LINE, axles, lone_train
from tests.ops.people.test_routes import routes

pytestmark = pytest.mark.long

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
CONFIG = """
[checks.not_a_server_error]
expected-statuses = ["2xx", "3xx", "4xx", "503"]
[parameters]
"path.area" = "{area}"
"path.token" = "{token}"
[headers]
Authorization = "Bearer {token}"
Cookie = "{cookies}"
X-CSRFToken = "{csrf}"
"""
# By a part of the address.
QUERIES = {
    "/positions": "train from to after limit",
    "/playback/state": "at",
    "/playback/report": "from to at",
    "/playback/marks": "from to",
    "/services": "day",
    "/graph/data": "line day hours",
    "/history": "train start end after",
    "/statistics": "start end",
    "/register/": "start end step page",
    "/yard/data": "watch",
    "/places": "km offset lat",
}


@pytest.fixture
def running(own_stack):
    area = own_stack.start().add_area(LINE)
    token, session = own_stack.add_gateway(area, "field", "--timetable"), log_in(own_stack, own_stack.add_user())
    own_stack.send(area, token, lone_train())
    yield area, token, session
    assert own_stack.send(area, own_stack.add_gateway(area, "last"), [axles("B", 12)])["rejected"] == []
    own_stack.state(area, token, lambda state: state["blocks"]["B"]["axles"] == 12)
    assert "Traceback" not in own_stack.log()


def test_schemathesis(own_stack, running):
    area, token, session = running
    cookies = "; ".join(f"{cookie.name}={cookie.value}" for cookie in session.cookies)
    config = CONFIG.format(area=area, token=token, cookies=cookies, csrf=session.cookies["csrftoken"])
    (own_stack.folder / "schemathesis.toml").write_text(config)
    spec = own_stack.request("/api/v1/openapi.json")[1]
    assert not spec.get("servers")  # nothing may lead away from the server under test
    (own_stack.folder / "openapi.json").write_text(json.dumps(spec))
    options = f"--url {own_stack.url} --checks {CHECKS} --seed 1 --max-examples 50 --max-redirects 0"
    options += " --phases examples,fuzzing --suppress-health-check all --request-timeout 60"
    done = subprocess.run(
        [sys.executable, "-m", "schemathesis.cli", "--no-color", "run", "openapi.json", *options.split()],
        cwd=own_stack.folder,
        env={**own_stack.environment, "NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
    )
    print(done.stdout, done.stderr)
    assert done.returncode == 0
    assert "Authentication failed" not in done.stdout


def test_odd_queries_on_every_page_and_route_of_an_area(own_stack, running):
    """Generated text seldom passes for a time or a train, so here all but one parameter are sound."""
    area, _, session = running
    odd = ["", "\0", "²", "nan", "-1", "1e308", str(2**63), "9" * 5000, "0001-01-01", "9999-12-31", "9999-12-31T23:59"]
    failed = []
    for address, method, _ in routes():
        if method != "GET" or not re.search("slug>|area>", address):
            continue
        address = re.sub("<.*?>", "1", re.sub(r"<(slug:)?(slug|area)>", area, address))
        sound = {"train": "901", "from": time.time() - 60, "to": time.time(), "at": time.time()}
        sound |= {"line": "L", "track": "t", "lon": 10} if "/places" in address else {}
        for name in next((names for part, names in QUERIES.items() if part in address), "").split():
            for value in odd:
                query = "&".join(f"{key}={quote(str(each))}" for key, each in (sound | {name: value}).items())
                if session.get(f"{own_stack.url}{address}?{query}", allow_redirects=False).status_code == 500:
                    failed.append((address, name, value[:30]))
    assert not failed
