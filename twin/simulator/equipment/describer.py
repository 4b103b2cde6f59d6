"""A CTC's train describer: which train it shows in each block."""

from collections import Counter
from collections.abc import Mapping

from twin.simulator.world.world import World


class Describer:
    def __init__(self, world: World, fitments: Mapping[str, str]) -> None:
        """`fitments` has the kind of each train. Other vehicles have no description."""
        self._graph = world.graph
        self._fitments = fitments
        self._axles = {train: Counter(world.bodies[train].axle_blocks()) for train in fitments}

    def move(self, vehicle: str, block: str, axles: int) -> bool:
        """Count axles in or out, and say whether the block's description has changed."""
        before = self.train_in(block)
        if vehicle in self._axles:
            self._axles[vehicle][block] += axles
        return self.train_in(block) != before

    def train_in(self, block: str) -> str | None:
        # An `occupancy` drops the block's count, and so would cost a train with a unit its discrimination.
        counts = self._graph.blocks[block].detection == "axle_counter"
        inside = (train for train, axles in self._axles.items() if axles[block])
        return next((train for train in inside if not (counts and self._fitments[train] == "unit")), None)
