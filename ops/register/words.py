"""An entry's step and text, as a person reads them."""

from ops.language.sentences import sentence
from ops.language.stored import recognised
from ops.register.refusals import COMMANDS, REASONS
from twin.installed import ALARM_KINDS
from twin.kernel.holds import lying
from twin.kernel.texts import by_english, capital, carried, say, word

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


_STEPS = by_english(
    say("emergency mode"),
    say("normal mode"),
    say("roll call answered"),
    say("warrant proposed"),
    say("warrant sent"),
    say("warrant received"),
    say("warrant read"),
    say("warrant in force"),
    say("warrant completed"),
    say("warrant superseded"),
    say("warrant cancelling"),
    say("warrant cancelled"),
    say("notice sent"),
    say("notice received"),
    say("notice read"),
    say("notice dictated"),
    say("possession taken"),
    say("possession given up"),
    say("alarm raised"),
    say("alarm cleared"),
    say("alarm flickering"),
    say("alarm acknowledged"),
    say("alarm shelved"),
    say("alarm unshelved"),
    say("block declared clear"),
    say("train placed"),
    say("train removed"),
    say("reservations revoked"),
    say("sensor set to push"),
    say("sensor set to query"),
    say("signed on"),
    say("signed off"),
    say("shift taken"),
    say("shift note"),
    say("shift ended"),
    say("templates changed"),
    say("clock set back"),
    say("events lost"),
)


def plain(name: str) -> str:
    """A step, a kind of alarm or the name of a fact."""
    if name.startswith("refused "):
        command = name.removeprefix("refused ")
        return capital(say("refused to {command}", command=COMMANDS.get(command) or _spaced(command)))
    return capital(_STEPS.get(_spaced(name)) or word(_spaced(name), None))


def fact(name: str, value: str) -> str:
    """In the active language, if it is a code."""
    match name:
        case "reason":
            return sentence(REASONS.get(value) or _spaced(value))
        case "alarm":
            return sentence(plain(value))
        case "position":
            return sentence(lying(value))
    return value


def is_quoted(step: str) -> bool:
    return step in _QUOTED or (step.startswith(_QUOTED_KINDS) and step not in _TOLD_BY_THE_TWIN)


def told(step: str, text: str, screen: object) -> str:
    """In the active language, unless it is a quotation: the register is evidence of what was said."""
    if is_quoted(step):
        return text
    # `screen` is outside the hashes, so it is believed only where it reads as the text.
    return sentence(recognised(text) if screen is None else carried(text, {"screen": screen}, "text") or text)


def subject_in_words(alarm: str, subject: str) -> str:
    return ALARM_KINDS[alarm].named(subject) if alarm in ALARM_KINDS else subject


def _spaced(code: str) -> str:
    return code.replace("_", " ").replace(".", " ")
