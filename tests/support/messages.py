"""Every text marked for translation. `python -m tests.support.messages [PATH…]` prints those that lack Spanish."""

import ast
import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polib

from ops.language import labels
from ops.language.catalogue import texts

ROOT = Path(__file__).parents[2]
PACKAGES = ("ops", "api", "frontend", "deploy")

# What a function's leading arguments are.
_SIGNATURES = {
    **dict.fromkeys(("t", "_", "gettext", "gettext_lazy", "gettext_noop"), ("text",)),
    **dict.fromkeys(("tx", "pgettext", "pgettext_lazy"), ("context", "text")),
    **dict.fromkeys(("tn", "ngettext", "ngettext_lazy"), ("text", "plural")),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), ("context", "text", "plural")),
}
_JS_STRING = r'"(?:[^"\\\n]|\\.)*"'
_PYTHON_STRING = rf"u?(?:{_JS_STRING}|'(?:[^'\\\n]|\\.)*')"


class Message(NamedTuple):
    text: str
    context: str | None = None
    plural: str | None = None


def of_entry(entry: polib.POEntry) -> Message:
    return Message(entry.msgid, entry.msgctxt, entry.msgid_plural or None)


def _calls(source: str, names: str, string: str) -> Iterator[tuple[str, list[str]]]:
    for call in re.finditer(rf"(?<![\w.$])(?:\.\.\.)?({names})\(((?:\s*{string}\s*,?)*)", source):
        yield call[1], re.findall(string, call[2])


def _in_script(source: str) -> Iterator[tuple[str, list[str]]]:
    if "i18n.js" in source:
        for name, strings in _calls(source, "t|tx|tn", _JS_STRING):
            if len(strings) < len(_SIGNATURES[name]):
                raise ValueError(f"{name}() needs its text written out in double quotes, or it cannot be found.")
            yield name, [json.loads(string) for string in strings]


def _in_template(source: str) -> Iterator[tuple[str, list[str]]]:
    from django.utils.translation import templatize

    for name, strings in _calls(templatize(source), "_|n?p?gettext", _PYTHON_STRING):
        yield name, [ast.literal_eval(string) for string in strings]


def _in_python(source: str) -> Iterator[tuple[str, list[str]]]:
    if "gettext" in source:
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call) and (name := getattr(node.func, "id", "")) in _SIGNATURES:
                leading = node.args[: len(_SIGNATURES[name])]
                if all(isinstance(argument, ast.Constant) for argument in leading):
                    yield name, [argument.value for argument in leading]


def _in_admin() -> Iterator[tuple[Message, str]]:
    """The labels of the models that have a page there."""
    from django.contrib import admin
    from django.utils import translation

    pages = admin.site._registry.values()
    models = {page.model for page in pages} | {inline.model for page in pages for inline in page.inlines}
    with translation.override(None):
        for model in sorted(filter(labels.is_ours, models), key=str):
            texts = [getattr(thing, name) for thing, name in labels.labelled(model)]
            texts += [label for field in model._meta.fields for _, label in field.choices or ()]
            yield from [
                (Message(str(text), labels.CONTEXT), model.__module__.replace(".", "/")) for text in texts if text
            ]


def marked() -> dict[Message, str]:
    """Each with a file that uses it."""
    readers = {".js": _in_script, ".html": _in_template, ".py": _in_python}
    found = {}
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*") if path.suffix in readers):
        try:
            for name, strings in readers[path.suffix](path.read_text()):
                found.setdefault(
                    Message(**dict(zip(_SIGNATURES[name], strings, strict=False))), str(path.relative_to(ROOT))
                )
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    return found | dict(_in_admin())


def lacking(language: str) -> dict[Message, str]:
    have = set(map(of_entry, texts(language)))
    return {message: path for message, path in marked().items() if message not in have}


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.support.settings"
    django.setup()
    for (text, context, plural), path in lacking("es").items():
        if path.startswith(tuple(sys.argv[1:]) or ""):
            forms = {"msgid_plural": plural, "msgstr_plural": {0: "", 1: ""}} if plural else {}
            print(polib.POEntry(msgid=text, msgctxt=context, **forms).__unicode__(wrapwidth=0))
