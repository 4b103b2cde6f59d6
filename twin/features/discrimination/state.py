"""The occupancies that are being followed."""

from twin.kernel.parts import Part


class Stray(Part):
    """An occupancy that is no known train."""

    since: float
    blocks: list[str]

    aged = ("since",)


class Strays(Part):
    strays: dict[str, Stray] = {}  # by the subject of its alarm
