"""Tells the twin which service of the made-up timetable each simulated train is working."""

from collections.abc import Iterator

from twin.kernel.outcome import Json
from twin.simulator.equipment.field import Field
from twin.simulator.people.cab import Cab
from twin.simulator.world.timetable import DAY, made_up_timetable


class Roster:
    def __init__(self, field: Field, midnight: float) -> None:
        self._cabs = {train: cab for train, cab in field.automatic.items() if isinstance(cab, Cab)}
        self._midnight = midnight
        # A journey is known by when it ends, which stays the same however much of it is left.
        workings = made_up_timetable(field.world.graph) if self._cabs else []
        self._workings = {(working.train, working.calls[-1][2]): working for working in workings}
        self._told: dict[str, float] = {}

    def assignments(self) -> Iterator[tuple[int, Json]]:
        """The command for each train that has taken up a new journey, after its day: 0 is that of `midnight`."""
        for train, cab in self._cabs.items():
            calls = cab.controller.itinerary.remaining
            if not calls or (ends := calls[-1].depart) < self._midnight or self._told.get(train) == ends:
                continue
            self._told[train] = ends
            day, seconds = divmod(round(ends - self._midnight) - 1, DAY)
            if working := self._workings.get((train, seconds + 1)):
                yield day, working.assignment(self._midnight + day * DAY)
