"""Events about what trains are made of."""

from collections.abc import Container

from twin.railway.events import Command, Ids, need
from twin.track.graph import Graph
from twin.track.network import Id


class Couple(Command, tag="couple"):
    """Vehicles are added behind the train."""

    train: Id
    vehicles: Ids

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train, *self.vehicles), vehicles)


class Uncouple(Command, tag="uncouple"):
    """Vehicles are taken off the end of the train."""

    train: Id
    vehicles: Ids

    def check_names(self, graph: Graph, vehicles: Container[str]) -> None:
        need("vehicle", (self.train, *self.vehicles), vehicles)
