"""What became of an event."""

from typing import Any

from msgspec import Struct

Json = dict[str, Any]


class Refusal(Exception):
    """An event that the rules do not allow: a stable code, and a sentence naming the cause."""

    def __init__(self, reason: str, detail: str, **about: Any) -> None:
        super().__init__(detail)
        self.reason = reason
        self.detail = detail
        self.about = about  # what is in the way, for a screen to show


class Outcome(Struct):
    ok: bool = True
    reason: str | None = None
    detail: str | None = None
    about: Json | None = None
    repeat: bool = False  # the gateway had sent it before, so it was not applied again
    messages: list[Json] = []
    records: list[Json] = []  # decisions worth keeping

    def refuse(self, refusal: Refusal) -> None:
        self.ok, self.reason, self.detail, self.about = False, refusal.reason, refusal.detail, refusal.about or None

    def to_json(self) -> Json:
        plain: Json = {"ok": self.ok}
        if not self.ok:
            plain |= {"reason": self.reason, "detail": self.detail}
        if self.about:
            plain["about"] = self.about
        if self.repeat:
            plain["repeat"] = True
        return plain | {"messages": self.messages}
