"""Refusals of a whole request or frame."""


class Refused(Exception):
    def __init__(self, status: int, reason: str, detail: str, retry_after: int | None = None) -> None:
        super().__init__(detail)
        self.status = status
        self.reason = reason
        self.detail = detail
        self.retry_after = retry_after

    def to_json(self) -> dict[str, str]:
        return {"reason": self.reason, "detail": self.detail}


def revoked() -> Refused:
    return Refused(401, "revoked", "This gateway's token has been revoked.")


def unpublished() -> Refused:
    return Refused(409, "not_published", "This area's track data has not been published yet.")
