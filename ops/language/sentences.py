"""Shows a sentence in the active language. js/core/i18n.js does the same in the browser."""

from typing import Any

from django.utils.formats import get_format
from django.utils.translation import get_language, gettext, ngettext, pgettext

from ops.language.locales import ENGLISH
from ops.language.stored import recognised
from twin.kernel.texts import CHANGES, Sentence, count, to_json

# Whether bare English is matched against the patterns wherever it is shown, and not only where 0.1.0 stored it.
MATCH_ANY_ENGLISH = True


def sentence(said: object) -> str:
    """Takes a sentence, an exception that holds one, or its JSON."""
    if isinstance(said, dict):
        return _filled(said)
    text = "" if said is None else str(said)
    if MATCH_ANY_ENGLISH and get_language() not in (None, ENGLISH):
        text = recognised(text)
    return _filled(to_json(text)) if isinstance(text, Sentence) else text


def _filled(data: Any) -> str:
    if not isinstance(data, dict):
        return str(data)
    if "number" in data:
        marks = {".": get_format("DECIMAL_SEPARATOR"), ",": get_format("THOUSAND_SEPARATOR")}
        return str(data["number"]).translate(str.maketrans(marks))
    if MATCH_ANY_ENGLISH and isinstance(problem := data["values"].get("problem"), str):
        data = data | {"values": data["values"] | {"problem": to_json(recognised(problem))}}
    values = {
        name: data["joint"].join(map(_filled, value)) if isinstance(value, list) else _filled(value)
        for name, value in data["values"].items()
    }
    text = _translated(data).format_map(values)
    return CHANGES[data["change"]](text) if "change" in data else text


def _translated(data: Any) -> str:
    match data:
        case {"template": one, "plural": many}:
            return ngettext(one, many, count(data))
        case {"template": template, "context": context}:
            return pgettext(context, template)
    return gettext(data["template"])
