"""An entry's step and text, as a person reads them."""

from ops.language.sentences import sentence

# Their text is somebody's note, or what was read out to a driver.
_QUOTED = (
    "emergency mode",
    "normal mode",
    "block declared clear",
    "shift note",
    "templates changed",
    "reservations revoked",
)
_QUOTED_KINDS = ("warrant ", "notice ", "possession ", "sensor set ")
_TOLD_BY_THE_TWIN = ("warrant superseded", "warrant completed")


def plain(name: str) -> str:
    return name.replace("_", " ").capitalize()


def is_quoted(step: str) -> bool:
    return step in _QUOTED or (step.startswith(_QUOTED_KINDS) and step not in _TOLD_BY_THE_TWIN)


def told(step: str, text: str) -> str:
    """In the active language, unless it is a quotation: the register is evidence of what was said."""
    return text if is_quoted(step) else sentence(text)
