"""Every text marked for translation, and a catalogue of them: Django's makemessages without the gettext tools."""

import ast
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polib
from django.contrib import admin
from django.utils import translation

from ops.language import labels, radio
from ops.language.catalogue import TWO_FORMS, fits, read
from ops.language.stored import patterns
from twin.installed import FEATURES
from twin.kernel.texts import parsed

ROOT = Path(__file__).parents[2]
PACKAGES = ("twin", "ops", "api", "frontend", "deploy")
STORED = "ops/language/stored.txt"

# What a function's leading arguments are.
_SIGNATURES = {
    **dict.fromkeys(("say", "t", "_", "gettext", "gettext_lazy", "gettext_noop"), ("text",)),
    **dict.fromkeys(("say_as", "tx", "pgettext", "pgettext_lazy"), ("context", "text")),
    **dict.fromkeys(("say_n", "tn", "ngettext", "ngettext_lazy"), ("text", "plural")),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), ("context", "text", "plural")),
}
_JS_STRING = r'"(?:[^"\\\n]|\\.)*"'
_PYTHON_STRING = rf"u?(?:{_JS_STRING}|'(?:[^'\\\n]|\\.)*')"
Calls = Iterator[tuple[str, list[str]]]


class Message(NamedTuple):
    text: str
    context: str | None = None
    plural: str | None = None


def of_entry(entry: polib.POEntry) -> Message:
    return Message(entry.msgid, entry.msgctxt, entry.msgid_plural or None)


def _calls(source: str, names: str, string: str) -> Calls:
    for call in re.finditer(rf"(?<![\w.$])(?:\.\.\.)?({names})\(((?:\s*{string}\s*,?)*)", source):
        yield call[1], re.findall(string, call[2])


def _in_script(source: str) -> Calls:
    if "i18n.js" in source:
        for name, strings in _calls(source, "t|tx|tn", _JS_STRING):
            if len(strings) < len(_SIGNATURES[name]):
                raise ValueError(f"{name}() needs its text written out in double quotes, or it cannot be found.")
            yield name, [json.loads(string) for string in strings]


def _in_template(source: str) -> Calls:
    for name, strings in _calls(translation.templatize(source), "_|n?p?gettext", _PYTHON_STRING):
        yield name, [ast.literal_eval(string) for string in strings]


def in_python(source: str) -> Calls:
    says = "twin.kernel.texts" in source or "class Sentence(" in source
    if not says and "gettext" not in source:
        return
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and (name := getattr(node.func, "id", "")) in _SIGNATURES:
            leading = node.args[: len(_SIGNATURES[name])]
            strings = [str(each.value) for each in leading if isinstance(each, ast.Constant)]
            if not name.startswith("say"):
                if len(strings) == len(leading):
                    yield name, strings
            elif says and len(strings) == len(leading):
                yield from _said(name, strings, node)
            elif says and all(each.arg for each in node.keywords):  # with **values, its template is marked elsewhere
                raise ValueError(f"line {node.lineno}: {name}() needs its template written out, or it cannot be found.")


def _said(name: str, strings: list[str], call: ast.Call) -> Calls:
    """A wrong blank would otherwise show only when the sentence is said, and some are said very seldom."""
    given = {each.arg for each in call.keywords} | ({"n"} if name == "say_n" else set())
    wanted = {blank for string in strings for blank, _, _ in parsed(string)[1]}
    if None not in given and wanted - given:
        raise ValueError(f"line {call.lineno}: no value for {', '.join(sorted(wanted - given))}.")
    if any(len({each for each in parsed(string)[1] if each[0] == blank}) > 1 for string in strings for blank in wanted):
        raise ValueError(f"line {call.lineno}: a blank that is written in two ways needs two names.")
    bare = [parsed(string)[0] for string in strings]
    if re.search(r"[^\W\d]", re.sub(r"\{\w+\}", "", bare[-1])):  # punctuation needs no translation
        yield name, bare


def _in_admin() -> Iterator[tuple[Message, str]]:
    """The labels of the models that have a page there."""
    pages = admin.site._registry.values()
    models = {page.model for page in pages} | {inline.model for page in pages for inline in page.inlines}
    with translation.override(None):
        for model in sorted(filter(labels.is_ours, models), key=str):
            texts = [getattr(thing, name) for thing, name in labels.labelled(model)]
            texts += [label for field in model._meta.fields for _, label in field.choices or ()]
            yield from [
                (Message(str(text), labels.CONTEXT), model.__module__.replace(".", "/")) for text in texts if text
            ]


def _declared() -> Iterator[Message]:
    """The names of the features' kinds, which are said with `word`, and the wording for the radio."""
    yield from (Message(text, radio.CONTEXT) for text in radio.texts())
    for kind in FEATURES.alarms:
        yield from (Message(kind, "part"), Message(kind.replace("_", " ")))
    yield from (Message(kind, "grant") for kind in FEATURES.grants)


def marked() -> dict[Message, str]:
    """Each with a file that uses it."""
    readers = {".js": _in_script, ".html": _in_template, ".py": in_python}
    found: dict[Message, str] = {}
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*") if path.suffix in readers):
        try:
            for name, strings in readers[path.suffix](path.read_text(encoding="utf-8")):
                message = Message(**dict(zip(_SIGNATURES[name], strings, strict=False)))
                found.setdefault(message, str(path.relative_to(ROOT)))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    stored = {Message(pattern.template, pattern.context or None): STORED for pattern in patterns()}
    found = stored | dict.fromkeys(_declared(), "twin/installed.py") | found | dict(_in_admin())
    # To gettext, a plural's entry is also that of its singular.
    singulars = {Message(text, context) for text, context, plural in found if plural}
    return {message: path for message, path in found.items() if message not in singulars}


def update(path: Path, texts: dict[Message, str]) -> list[str]:
    """Sorted, and with no line numbers, so that two people's changes merge."""
    name = path.parents[1].name
    file = read(path) if path.exists() else polib.POFile(wrapwidth=0)
    fresh = {"Language": name, "Language-Team": translation.to_language(name), "Plural-Forms": TWO_FORMS}
    file.metadata = fresh | file.metadata | {"Content-Type": "text/plain; charset=UTF-8"}
    plurals = int(file.metadata["Plural-Forms"].partition(";")[0].partition("=")[2])
    had = {of_entry(entry): entry for entry in sorted(file, key=polib.POEntry.translated)}
    lines = [f"{name}: dropped {message.text!r}" for message in had if message not in texts]
    file.clear()
    for message in sorted(texts, key=lambda each: (each.text.lower(), each.text, each.context or "")):
        entry = had.get(message)
        if entry is None or not (entry.msgstr or any(entry.msgstr_plural.values())):
            entry = polib.POEntry(msgid=message.text, msgctxt=message.context)
            if message.plural:
                entry.msgid_plural, entry.msgstr_plural = message.plural, dict.fromkeys(range(plurals), "")
        file.append(entry)
        if not entry.translated() or not fits(entry):
            fault = "other blanks in" if entry.translated() else "lacks"
            lines.append(f"{name}: {fault} {message.text!r} ({texts[message]})")
    path.parent.mkdir(parents=True, exist_ok=True)
    file.save(str(path))
    return lines
