"""The fingerprints of a gateway's latest events, by their numbers."""

from msgspec import Struct

_SIZE = 4  # bytes


class Digests(Struct, omit_defaults=True):
    """Oldest first. Packed, because as dictionaries a large fleet's would be most of every snapshot."""

    runs: list[list[int]] = []  # of consecutive numbers: the first, and how many. Nearly always there is one
    packed: bytearray = bytearray()

    def __len__(self) -> int:
        return len(self.packed) // _SIZE

    def numbers(self) -> set[int]:
        return {seq for first, count in self.runs for seq in range(first, first + count)}

    def get(self, seq: int) -> int | None:
        start = 0
        for first, count in self.runs:
            if first <= seq < first + count:
                start += (seq - first) * _SIZE
                return int.from_bytes(self.packed[start : start + _SIZE])
            start += count * _SIZE
        return None

    def add(self, seq: int, digest: int) -> None:
        """The number must not be there already."""
        if self.runs and sum(self.runs[-1]) == seq:
            self.runs[-1][1] += 1
        else:
            self.runs.append([seq, 1])
        self.packed += digest.to_bytes(_SIZE)

    def remove(self, seq: int) -> None:
        start = 0
        for index, (first, count) in enumerate(self.runs):
            if first <= seq < first + count:
                start += (seq - first) * _SIZE
                del self.packed[start : start + _SIZE]
                parts = [first, seq - first], [seq + 1, first + count - seq - 1]
                self.runs[index : index + 1] = [part for part in parts if part[1]]
                return
            start += count * _SIZE

    def drop_oldest(self) -> int:
        """Returns its number."""
        first, count = self.runs[0]
        self.runs[:1] = [[first + 1, count - 1]] if count > 1 else []
        del self.packed[:_SIZE]
        return first
