"""Ids that can be shown on a diagram and spoken over the radio."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

_USABLE = re.compile(r"\w[\w ./+-]{0,15}")


class Names:
    """Hands out ids that are unique within one kind of element."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._repeats: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        # Colons and at-signs would be mistaken for those of "t1:end" and "t1@500", and slashes break addresses.
        return self.unique(re.sub(r"[^\w.+-]+", "-", unicodedata.normalize("NFC", wanted)).strip("-")[:60] or "unnamed")

    def unique(self, base: str) -> str:
        name = base
        while name in self._taken:
            self._repeats[base] += 1
            name = f"{base}-{self._repeats[base] + 1}"
        self._taken.add(name)
        return name

    def choose(self, candidates: Sequence[Sequence[str]]) -> list[str]:
        """For each element, the first of its candidates that is short and its alone, or else the last one."""
        users = Counter(name for names in candidates for name in set(names))
        return [
            self.claim(next((name for name in names if users[name] == 1 and _USABLE.fullmatch(name)), names[-1]))
            for names in candidates
        ]


def readable(name: str, instead: str) -> str:
    """An id from a file, unless it is a UUID or the like, which nobody could say."""
    return instead if not name or len(name) > 30 or re.search(r"[0-9a-fA-F]{12}", name) else name


def slug(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return re.sub(r"[^a-z0-9_]+", "-", plain)[:50].strip("-") or "area"
