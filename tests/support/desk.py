"""A dispatcher at the REST routes, and the small railway that such tests run on."""

import json
from http.cookiejar import CookieJar
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from tests.support.stack import Stack

LOOPS = json.loads((Path(__file__).parents[1] / "twin/scenarios/networks/loops.json").read_text())
# 901 at A and 902 at B face each other across one single line, with no detection.
FACING = [
    {"type": "mode", "mode": "emergency", "note": "CTC down"},
    {"type": "place", "train": "901", "front": {"track": "a1", "offset": 350}, "direction": "up"},
    {"type": "place", "train": "902", "front": {"track": "b2", "offset": 150}, "direction": "down"},
]


def proposal(warrant: str, train: str = "901") -> dict[str, Any]:
    to = {"901": "B1U", "902": "A2D"}[train]
    return {"type": "warrant.propose", "warrant": warrant, "train": train, "to": to, "accept_unknown": True}


# Each makes one entry in the register. The fifth is refused.
LINE_OF_STEPS = [
    *FACING,
    proposal("w1"),
    proposal("w2", "902"),
    {"type": "warrant.send", "warrant": "w1", "voice": True},
    {"type": "warrant.read_back", "warrant": "w1", "train": "901", "to": "B1U"},
]


class Desk:
    def __init__(self, stack: Stack, area: str, login: tuple[str, str]) -> None:
        self._url, self._cookies = f"{stack.url}/api/v1/areas/{area}", CookieJar()
        self._open = build_opener(ProxyHandler({}), HTTPCookieProcessor(self._cookies)).open
        self._open(f"{stack.url}/login/", timeout=60).close()
        form = {"username": login[0], "password": login[1], "csrfmiddlewaretoken": self._csrf(), "next": "/clock/"}
        self._open(f"{stack.url}/login/", urlencode(form).encode(), 60).close()

    def command(self, event: dict[str, Any]) -> dict[str, Any]:
        return self._post("commands", event)

    def ask(self, question: object) -> dict[str, Any]:
        return self._post("questions", question)

    def read(self, address: str) -> str:
        with self._open(address, timeout=60) as answer:
            return answer.read().decode()

    def _csrf(self) -> str:
        return next(cookie.value or "" for cookie in self._cookies if cookie.name.startswith("csrf"))

    def _post(self, route: str, body: object) -> dict[str, Any]:
        headers = {"Content-Type": "application/json", "X-CSRFToken": self._csrf()}
        with self._open(Request(f"{self._url}/{route}", json.dumps(body).encode(), headers), timeout=60) as answer:
            return json.load(answer)
