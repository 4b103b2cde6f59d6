"""What an importer has to say about a file: a refusal, or notes on what it guessed and left out."""

from collections.abc import Callable

Warn = Callable[[str], None]
Progress = Callable[[float, str], None]  # the fraction done, and what is being done
_NAMED = 8


class TrackFileError(ValueError):
    """The file cannot be used. The message is a sentence naming the place and the cause."""


class Notes:
    """Gathers warnings by kind, so that a fault repeated a thousand times is still one line."""

    def __init__(self) -> None:
        self._subjects: dict[str, dict[str, None]] = {}

    def add(self, finding: str, *subjects: str) -> None:
        self._subjects.setdefault(finding, {}).update(dict.fromkeys(subjects))

    def tell(self, warn: Warn) -> None:
        for finding, subjects in self._subjects.items():
            more = f" and {len(subjects) - _NAMED} more" if len(subjects) > _NAMED else ""
            warn(f"{finding}: {', '.join(list(subjects)[:_NAMED])}{more}." if subjects else f"{finding}.")
