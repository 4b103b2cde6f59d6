"""A twin with one dispatcher at it."""

import copy

from tests.support.desk import LOOPS
from twin.core import Twin
from twin.track.file import load_network


class Line:
    """The line with two loops, in emergency mode and with no detection. Each event is one second after the last."""

    def __init__(self, lengths=None):
        network = copy.deepcopy(LOOPS)
        for vehicle in network["vehicles"]:
            vehicle["length"] = (lengths or {}).get(vehicle["id"], vehicle["length"])
        self.twin = Twin(load_network(network))
        self.do("mode", mode="emergency")

    def attempt(self, type, **fields):
        return self.twin.apply({"type": type, "at": self.twin.now + 1, "by": "ana", **fields})

    def do(self, type, **fields):
        outcome = self.attempt(type, **fields)
        assert outcome.ok, outcome.detail
        return outcome

    def place(self, train, track, offset, direction="up", **more):
        return self.do("place", train=train, front={"track": track, "offset": offset}, direction=direction, **more)

    def dictate(self, warrant, train, to, **more):
        self.do("warrant.propose", warrant=warrant, train=train, to=to, accept_unknown=True, **more)
        self.do("warrant.send", warrant=warrant, voice=True)

    def give(self, warrant, train, to, **more):
        self.dictate(warrant, train, to, **more)
        self.do("warrant.read_back", warrant=warrant, train=train, to=to)

    def notify(self, template, *trains):
        notice = self["next_notice"]
        return self.do("notice.send", notice=notice, template=template, trains=trains, everyone=not trains)

    def __getitem__(self, key):
        return self.twin.state()[key]
