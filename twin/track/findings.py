"""What a check has found: the element, what is wrong with it, and the mend."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from twin.kernel.texts import a_few, in_a_row, say

_NAMED = 8


class Finding(NamedTuple):
    kind: str  # a heading that findings of one sort share
    table: str  # the element's list in the network file, or "rules"
    subject: str  # its id
    text: str
    mend: str
    place: tuple[str, float] | None = None  # track and offset

    def __str__(self) -> str:
        return in_a_row(self.text, self.mend)


def by_kind(findings: Iterable[Finding]) -> dict[str, list[Finding]]:
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.kind, []).append(finding)
    return groups


def in_brief(findings: Iterable[Finding]) -> Iterator[str]:
    """One line for each kind, so that a fault repeated a thousand times does not bury the rest."""
    for first, *rest in by_kind(findings).values():
        names = list(dict.fromkeys(finding.subject for finding in rest))
        yield in_a_row(str(first), say("Likewise {names}.", names=a_few(names, _NAMED)) if rest else "")
