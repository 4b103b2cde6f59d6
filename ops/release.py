"""Which release this is. The package's version is read from here."""

RELEASE = "0.2.0"


def is_newer(release: str) -> bool:
    """Than this one. Nothing, or something that is no release's number, is not."""
    return _numbers(release) > _numbers(RELEASE)


def _numbers(release: str) -> list[int]:
    return [int(part) for part in release.split(".") if part.isdecimal()]
