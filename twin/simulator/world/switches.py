"""The true switches. A machine does as it is told, whatever stands on it: keeping that safe is others' business."""

from twin.track.graph import Graph

THROW_TIME = 4.0


class Switches:
    def __init__(self, graph: Graph) -> None:
        self.lie: dict[str, str | None] = {name: min(switch.positions) for name, switch in graph.switches.items()}
        self.changed: list[str] = []  # those with something to report, until the world collects them
        self.thrown: list[str] = []  # those that have started to move, likewise
        self.failed: set[str] = set()  # stuck part-way
        self._jammed: set[str] = set()
        self._throws: dict[str, tuple[float, str]] = {}

    def throw(self, switch: str, position: str, now: float) -> None:
        """One that lies that way already only says so again."""
        self.changed.append(switch)
        under_way = switch in self._throws and self._throws[switch][1] == position
        if self.lie[switch] != position and not under_way:
            self.lie[switch] = None
            self.thrown.append(switch)
            self._throws[switch] = (now + THROW_TIME, position)

    def jam(self, switch: str) -> None:
        """It will stick part-way through its next throw."""
        self._jammed.add(switch)

    def mend(self, switch: str) -> None:
        """It stays part-way until it is thrown again."""
        self._jammed.discard(switch)
        if switch in self.failed:
            self.failed.discard(switch)
            self.changed.append(switch)

    def advance(self, now: float) -> None:
        for switch, (done, position) in list(self._throws.items()):
            if now >= done:
                del self._throws[switch]
                self.changed.append(switch)
                if switch in self._jammed:
                    self.failed.add(switch)
                else:
                    self.lie[switch] = position
