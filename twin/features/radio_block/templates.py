"""The operator's wording. A warrant's text comes from here and from its own data, never from typing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from twin.features.radio_block import events
from twin.features.radio_block.events import Template
from twin.features.radio_block.state import RadioBlock
from twin.features.radio_block.wording import BUILT_IN, ENGLISH, TERMS
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway


class Blanks(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


# The parts of a warrant, and the words said around it.
WARRANT_BLANKS = {
    "warrant": Blanks(("warrant", "train", "limit", "cautions"), ("origin", "blocks")),
    "signal": Blanks(("signal",), ("place",)),
    "track_end": Blanks(("end",), ("place",)),
    "via": Blanks(("blocks",)),
    "change_ends": Blanks(()),
    "replaces": Blanks(("warrant",)),
    "unknown_blocks": Blanks(("blocks",)),
    "undetected_switches": Blanks(("switches",)),
    "on_sight_train": Blanks(("trains",), ("blocks",)),
    "on_sight_occupancy": Blanks(("blocks",)),
    "ask_read_back": Blanks(("train", "warrant")),
    "in_force": Blanks(("train", "warrant", "limit")),
    "cancel": Blanks(("train", "warrant")),
}
_BLANK = re.compile(r"\{([a-z][a-z0-9_]*)\}")


def blanks(text: str) -> list[str]:
    return list(dict.fromkeys(_BLANK.findall(text)))


def fill(text: str, values: Mapping[str, str]) -> str:
    """One pass, so that a value which looks like a blank stays as it is."""
    return " ".join(_BLANK.sub(lambda blank: values[blank[1]], text).split())


def problems(template: Template) -> Iterator[str]:
    """Why a template must not be used."""
    if not template.text.strip():
        yield say("The text is empty.")
    if {"{", "}"} & set(_BLANK.sub("", template.text)):
        yield say("Write a blank as a lower-case name in braces, such as {example}.", example="{train}")
    found = blanks(template.text)
    if template.kind == "notice":
        allowed = Blanks(("train",), tuple(found))
    elif template.name in WARRANT_BLANKS:
        allowed = WARRANT_BLANKS[template.name]
    else:
        yield say(
            "A warrant has no part called {name}. Its parts are {names}.",
            name=template.name,
            names=", ".join(WARRANT_BLANKS),
        )
        return
    if template.kind == "notice" and template.name == "stop" and set(found) - {"train", "notice"}:
        yield say("The stop order goes out in one action, so it cannot have blanks to fill in.")
    for name in allowed.required:
        if name not in found:
            yield say("The text must include {blank}.", blank=f"{{{name}}}")
    for name in found:
        if name not in (*allowed.required, *allowed.optional):
            yield say("There is no {blank} to fill in here.", blank=f"{{{name}}}")


def in_use(railway: Railway) -> dict[tuple[str, str], Template]:
    """By kind and name: the operator's own in the area's language, or else the built-in ones, or else English."""
    memory = railway.parts[RadioBlock]
    known = (t for t in (*BUILT_IN, *memory.templates) if t.language == memory.language)
    return {(t.kind, t.name): t for t in (*ENGLISH, *known)}


def read_out(railway: Railway, part: str, **values: str) -> str:
    return fill(in_use(railway)["warrant", part].text, values)


def term(railway: Railway, word: str) -> str:
    memory = railway.parts[RadioBlock]
    return memory.terms.get(word) or TERMS.get(memory.language, {}).get(word, word)


def replace_all(railway: Railway, event: events.SetTemplates) -> None:
    for template in event.templates:
        for problem in problems(template):
            raise Refusal(
                "invalid",
                say(
                    "Template {name} ({language}): {problem}",
                    name=template.name,
                    language=template.language,
                    problem=problem,
                ),
            )
    enter(railway, event)


def enter(railway: Railway, event: events.SetTemplates) -> None:
    old, new = _by_label(railway.parts[RadioBlock].templates), _by_label(event.templates)
    lines = [f"Language: {event.language}"]
    lines += [f"{label}: {new.get(label, 'removed')}" for label in old | new if old.get(label) != new.get(label)]
    railway.parts[RadioBlock].language, railway.parts[RadioBlock].templates = event.language, list(event.templates)
    railway.parts[RadioBlock].terms = dict(event.terms)
    railway.record("register", "templates", step="templates changed", by=railway.by, text="\n".join(lines))


def _by_label(own: Iterable[Template]) -> dict[str, str]:
    return {
        f"{t.kind} {t.name} ({t.language})": f"{t.title} – {t.text}" if t.title else t.text for t in (*BUILT_IN, *own)
    }
