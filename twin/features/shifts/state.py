"""Who is on duty, and their notes."""

from twin.kernel.parts import Part


class ShiftNote(Part):
    text: str
    at: float

    written = ("at",)


class Shifts(Part):
    works_shifts: bool = False  # somebody has been on duty here
    on_duty: dict[str, float] = {}  # dispatcher: since when
    shift_notes: dict[str, ShiftNote] = {}  # by author
    tried: dict[str, float] = {}  # a digest of an order that was refused lately: when

    decided = ("works_shifts", "on_duty", "shift_notes")
    aged = ("tried",)
    written = ("on_duty",)
