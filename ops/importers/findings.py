"""What an importer has to say about a file: a refusal, or notes on what it guessed and left out."""

from collections.abc import Callable
from pathlib import Path

from twin.kernel.texts import a_few, joined, say

Warn = Callable[[str], None]
Progress = Callable[[float, str], None]  # the fraction done, and what is being done
_NAMED = 8


class TrackFileError(ValueError):
    """The file cannot be used. The message is a sentence naming the place and the cause."""

    problem = ""  # the same without the file's path, if it has that


def in_file(path: Path, error: Exception) -> TrackFileError:
    refusal = TrackFileError(say("{file}: {problem}", file=path, problem=error))
    refusal.problem = say("{problem}", problem=error)
    return refusal


class Notes:
    """Gathers warnings by kind, so that a fault repeated a thousand times is still one line."""

    def __init__(self) -> None:
        self._subjects: dict[str, dict[str, None]] = {}

    def add(self, finding: str, *subjects: str) -> None:
        self._subjects.setdefault(finding, {}).update(dict.fromkeys(subjects))

    def tell(self, warn: Warn) -> None:
        for finding, subjects in self._subjects.items():
            cases = joined(": ", (finding, a_few(subjects, _NAMED))) if subjects else finding
            warn(say("{text}.", text=cases))


def signals_of(kind: str) -> str:
    known = {
        "distant": say("distant signals"),
        "shunting": say("shunting signals"),
        "repeater": say("repeater signals"),
    }
    return known.get(kind) or say("{kind} signals", kind=kind)
