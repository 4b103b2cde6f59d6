"""Shows a sentence in the active language. js/core/i18n.js does the same in the browser."""

from typing import Any

from django.utils.formats import get_format
from django.utils.translation import gettext, ngettext, pgettext

from twin.kernel.texts import CHANGES, Sentence, count, to_json


def sentence(said: object) -> str:
    """Takes a sentence, an exception that holds one, or its JSON."""
    if isinstance(said, dict):
        return _filled(said)
    text = "" if said is None else str(said)
    return _filled(to_json(text)) if isinstance(text, Sentence) else text


def _filled(data: Any) -> str:
    if not isinstance(data, dict):
        return str(data)
    if "number" in data:
        marks = {".": get_format("DECIMAL_SEPARATOR"), ",": get_format("THOUSAND_SEPARATOR")}
        return str(data["number"]).translate(str.maketrans(marks))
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
