"""Refusals of a whole request or frame."""

from typing import Any

from twin.kernel.texts import say, spread


class Refused(Exception):
    def __init__(self, status: int, reason: str, detail: str, retry_after: int | None = None) -> None:
        super().__init__(detail)
        self.status = status
        self.reason = reason
        self.detail = detail
        self.retry_after = retry_after

    def to_json(self, for_a_page: bool) -> dict[str, Any]:
        plain = {"reason": self.reason, "detail": self.detail}
        return spread(plain) if for_a_page else plain


def revoked() -> Refused:
    return Refused(401, "revoked", say("This gateway's token has been revoked."))


def unpublished() -> Refused:
    return Refused(409, "not_published", say("This area's track data has not been published yet."))
