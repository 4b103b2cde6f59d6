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

    decided = ("works_shifts", "on_duty", "shift_notes")
    written = ("on_duty",)
