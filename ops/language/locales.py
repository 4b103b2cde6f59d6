"""Which languages there are: one for each catalogue. The settings read this, so it needs none."""

import re
from collections.abc import Iterable
from pathlib import Path

from django.utils.translation import to_language

BUILT_IN = Path(__file__).parent / "locale"
ENGLISH = "en-gb"
_TEAM = re.compile(rb'^"Language-Team: *([^<\\"]*)', re.MULTILINE)


def path_of(folder: Path, locale: str) -> Path:
    return folder / locale / "LC_MESSAGES" / "django.po"


def files(folders: Iterable[Path | str]) -> dict[str, list[Path]]:
    """By language. Where two files have an entry, the first counts."""
    found: dict[str, list[Path]] = {}
    for folder in folders:
        for path in sorted(Path(folder).glob(str(path_of(Path(), "*")))):
            found.setdefault(to_language(path.parents[1].name), []).append(path)
    return found


def languages(folders: Iterable[Path | str]) -> list[tuple[str, str]]:
    """Each with its name in itself, from the header Language-Team."""
    named = {code: next(filter(None, map(_name, paths)), code) for code, paths in sorted(files(folders).items())}
    return list(({ENGLISH: ""} | named | {ENGLISH: "English"}).items())


def _name(path: Path) -> str:
    try:
        team = _TEAM.search(path.read_bytes())
    except OSError:
        return ""  # loading it says why
    return team[1].decode(errors="replace").strip() if team else ""
