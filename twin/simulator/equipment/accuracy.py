"""How well trains know where they are: each `position` as it is sent, against the ground truth."""

import math
from statistics import median

from twin.simulator.equipment.fitment import Event
from twin.simulator.world.body import Body


class Accuracy:
    def __init__(self) -> None:
        self.errors: list[float] = []  # from the reported front to the true one
        self.margins: list[float] = []  # `ahead`
        self.outside = 0  # reports whose margins about the front left the true front out

    def observe(self, report: Event, body: Body) -> None:
        track, offset = report["front"]["track"], report["front"]["offset"]
        leads = (body.head.front - leg.chainage(offset) for leg in body.route.legs if leg.track == track)
        lead = min(leads, key=abs, default=math.inf)
        self.errors.append(abs(lead))
        self.margins.append(report["ahead"])
        self.outside += not -report["behind"] <= lead <= report["ahead"]

    def add(self, other: "Accuracy") -> None:
        self.errors += other.errors
        self.margins += other.margins
        self.outside += other.outside

    def __str__(self) -> str:
        return (
            f"the true front was outside the margins in {self.outside} of {len(self.errors)} reports. "
            f"Error: median {median(self.errors):.1f} m, worst {max(self.errors):.1f} m. "
            f"Margin ahead: median {median(self.margins):.0f} m, worst {max(self.margins):.0f} m."
        )
