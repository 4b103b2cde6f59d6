"""What is said on the radio: in the area's language, whatever the page's, so that both ends have the same words."""

from collections.abc import Iterator
from functools import cache

from django.conf import settings
from django.utils import translation
from msgspec.structs import replace

from ops.language.locales import ENGLISH as PAGES_ENGLISH
from ops.language.sentences import sentence
from twin.features.radio_block.events import Template
from twin.features.radio_block.wording import ENGLISH, TERMS
from twin.kernel.texts import english

CONTEXT = "radio"
# The pages prompt people to say these.
PHRASES = {
    "emergency": "All trains: emergency working is in force. Stop, and move only on a warrant.",
    "roll_call": (
        "Train {train}, stop and stay where you are. "
        "Give me the kilometre point of your front, your track, and the way you face."
    ),
    "arrival": "Train {train}, tell me when you stand at {limit} with your train complete.",
    "read_back": "“Train {train}, limit {limit}”",
}


def texts() -> Iterator[str]:
    """Those that a catalogue must have, besides what the simulated drivers say."""
    yield from (text for template in ENGLISH for text in (template.text, template.title) if text)
    yield from (*TERMS["en"], *PHRASES.values())


def languages() -> dict[str, str]:
    """Each with its name in itself."""
    return {"en" if code == PAGES_ENGLISH else code: name for code, name in settings.LANGUAGES}


def spoken(said: str, language: str) -> str:
    with _speaking(language):
        return english(sentence(said))


def templates(language: str) -> list[Template]:
    """What an area in this language starts with."""
    with _speaking(language):
        return [replace(it, language=language, text=_said(it.text), title=_said(it.title)) for it in ENGLISH]


def terms(language: str) -> dict[str, str]:
    with _speaking(language):
        return {word: _said(word) for word in TERMS["en"]}


@cache
def phrases() -> dict[str, dict[str, str]]:
    """By language."""
    found = {}
    for language in languages():
        with _speaking(language):
            found[language] = {name: _said(text) for name, text in PHRASES.items()}
    return found


def _speaking(language: str) -> translation.override:
    return translation.override(language if language in dict(settings.LANGUAGES) else PAGES_ENGLISH)


def _said(text: str) -> str:
    return text and translation.pgettext(CONTEXT, text)
