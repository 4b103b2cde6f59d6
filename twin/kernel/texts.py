"""A sentence is its English, and remembers the template and values that a translation needs (docs/languages.md)."""

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from numbers import Integral, Real
from string import Formatter
from typing import Any, Literal, NotRequired, TypedDict, cast

Change = Literal["capital", "small", "unstopped"]
CHANGES: dict[Change, Callable[[str], str]] = {
    "capital": lambda text: text[:1].upper() + text[1:],
    "small": lambda text: text if text[:2].isupper() and text[1:2].isalpha() else text[:1].lower() + text[1:],
    "unstopped": lambda text: text.removesuffix("."),
}
_FORMATTER = Formatter()


class NumberJson(TypedDict):
    number: str  # as English writes it, since JSON would lose the zero of 1.50


class SentenceJson(TypedDict):
    template: str
    values: dict[str, "str | int | dict[str, Any] | list[str | int | dict[str, Any]]"]  # a dict: a sentence or number
    plural: NotRequired[str]  # the template unless the value `n` is 1
    context: NotRequired[str]
    joint: NotRequired[str]  # between the items of a list
    change: NotRequired[Change]  # to the filled template


class Number(str):
    """A number that is already written out in English. It gets the language's decimal mark."""

    __slots__ = ()


class Sentence(str):
    """Made by `say` and its kin. Whatever a `str` does to it (`+`, a slice, an f-string) gives bare English."""

    __slots__ = ("as_json", "manner", "template", "values")
    template: str
    values: dict[str, Any]
    manner: dict[str, Any] | None  # the optional keys of SentenceJson
    as_json: SentenceJson  # once it has been `shown`

    def __str__(self) -> str:
        return self  # so that `str(error)` is still a sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return from_json, (to_json(self),)

    def __deepcopy__(self, memo: object) -> "Sentence":
        return self


def _made(text: str, template: str, values: dict[str, Any], manner: dict[str, Any] | None = None) -> Sentence:
    made = Sentence(text)
    made.template, made.values, made.manner = template, values, manner
    return made


def say(template: str, /, **values: object) -> Sentence:
    """Reads as the f-string would: `say("Train {train} is {gap:.0f} m off.", train=train.id, gap=gap)`."""
    return _made(template.format_map(values), template, values)


def say_as(context: str, template: str, /, **values: object) -> Sentence:
    """For words that have several translations."""
    return _made(template.format_map(values), template, values, {"context": context})


def say_n(one: str, many: str, /, n: int, **values: object) -> Sentence:
    values["n"] = n
    return _made((one if n == 1 else many).format_map(values), one, values, {"plural": many})


def verbatim(text: str) -> Sentence:
    """A name or somebody's own words, where a sentence is needed."""
    return text if isinstance(text, Sentence) else say("{text}", text=text)


def word(code: str, context: str | None = "part") -> Sentence:
    """The name of a kind that the features declare, such as an alarm's. The catalogue finds those by itself."""
    return _made(code, code.replace("{", "{{").replace("}", "}}"), {}, {"context": context} if context else None)


def by_english(*sentences: Sentence) -> dict[str, Sentence]:
    """For codes that are stored as their English."""
    return {english(each): each for each in sentences}


def joined(joint: str, items: Iterable[str]) -> Sentence:
    """`joint.join(items)`, for a joint of punctuation."""
    items = list(items)
    return _made(joint.join(items), "{items}", {"items": items}, {"joint": joint})


def in_a_row(*sentences: str | None) -> Sentence:
    """Those that are not empty."""
    return joined(" ", filter(None, sentences))


def listed(items: Iterable[str], last: Literal["and", "or"] = "and") -> Sentence:
    """a, b and c"""
    items = list(items)
    if len(items) < 2:
        return joined(", ", items)
    if last == "or":
        return say("{items} or {last}", items=joined(", ", items[:-1]), last=items[-1])
    return say("{items} and {last}", items=joined(", ", items[:-1]), last=items[-1])


def chained(items: Iterable[str], joint: Literal["and", "or"] = "and") -> Sentence:
    """a and b and c"""
    first, *rest = [*items] or [""]
    return reduce(lambda so_far, item: listed((so_far, item), joint), rest, verbatim(first))


def a_few(items: Iterable[str], most: int) -> Sentence:
    """a, b and 7 more"""
    items = list(items)
    named = joined(", ", items[:most])
    return say("{items} and {n} more", items=named, n=len(items) - most) if len(items) > most else named


def changed(change: Change, text: str) -> Sentence:
    return _made(CHANGES[change](text), "{text}", {"text": text}, {"change": change})


def capital(text: str) -> Sentence:
    return changed("capital", text)


@lru_cache(maxsize=4096)
def parsed(template: str) -> tuple[str, tuple[tuple[str, str, str | None], ...]]:
    """The template as a catalogue has it, with bare blanks; and each blank's name, format and conversion."""
    bare, blanks = "", []
    for words, name, spec, conversion in _FORMATTER.parse(template):
        bare += words.replace("{", "{{").replace("}", "}}")
        if name is not None:
            bare += f"{{{name}}}"
            blanks.append((name, spec or "", conversion))
    return bare, tuple(blanks)


def english(text: object) -> str:
    """A bare `str`. As msgspec's `enc_hook`, it writes each sentence as its English."""
    if not isinstance(text, str):
        raise TypeError(f"Encoding objects of type {type(text).__name__} is unsupported")
    return str.__str__(text)


def to_json(sentence: Sentence) -> SentenceJson:
    """As msgspec's `enc_hook`, it writes each sentence whole."""
    if not isinstance(sentence, Sentence):
        raise TypeError(f"Encoding objects of type {type(sentence).__name__} is unsupported")
    template, blanks = parsed(sentence.template)
    manner, values = dict(sentence.manner or ()), {}
    if "plural" in manner:
        manner["plural"], more = parsed(manner["plural"])
        blanks = (("n", "", None), *blanks, *more)
    for name, spec, conversion in blanks:
        value = sentence.values[name]
        if "joint" in manner:
            values[name] = [_value_json(item) for item in value]
        else:
            values[name] = _value_json(_FORMATTER.convert_field(value, conversion), spec)
    return cast(SentenceJson, {"template": template, "values": values, **manner})


def shown(text: str) -> SentenceJson:
    """`to_json` for a view, which shows the same sentence again and again. What it gives must not be changed."""
    sentence = verbatim(text)
    if not hasattr(sentence, "as_json"):
        sentence.as_json = to_json(sentence)
    return sentence.as_json


def _value_json(value: object, spec: str = "") -> Any:
    text = value if isinstance(value, str) and not spec else format(value, spec)
    if isinstance(text, Sentence):
        return to_json(text)
    if isinstance(value, Number | Real) and not isinstance(value, bool):
        is_plain = isinstance(value, Integral) and text == str(value) and len(text) < 16  # JavaScript's are short
        return int(text) if is_plain else {"number": english(text)}
    return english(text)


def from_json(data: Any) -> Sentence:
    """Text that was stored without its template is taken as it is."""
    if isinstance(data, str):
        return verbatim(data)
    manner = {key: data[key] for key in ("plural", "context", "joint", "change") if key in data}
    values = {name: _value(value) for name, value in data["values"].items()}
    template = data["template"]
    if "joint" in manner:
        return joined(manner["joint"], values["items"])
    text = (manner["plural"] if "plural" in manner and count(data) != 1 else template).format_map(values)
    return _made(CHANGES[manner["change"]](text) if "change" in manner else text, template, values, manner)


def carried(text: str, document: Any, key: str) -> Sentence | None:
    """The sentence that `spread` left in a document that cannot be trusted, if it does read as this text."""
    try:
        found = from_json(document["screen"][key])
    except (AttributeError, LookupError, TypeError, ValueError):
        return None
    return found if found == text else None


def _value(data: Any) -> Any:
    if isinstance(data, dict):
        return Number(data["number"]) if "number" in data else from_json(data)
    return list(map(_value, data)) if isinstance(data, list) else data


def count(data: Any) -> int:
    """What chooses the plural's form."""
    n = data["values"]["n"]
    return int(n["number"].replace(",", "") if isinstance(n, dict) else n)


def revive(kind: type, data: Any) -> Any:
    """msgspec's `dec_hook`, for a field whose type is `Sentence`."""
    if kind is not Sentence:
        raise NotImplementedError(kind)
    try:
        return from_json(data)
    except (AttributeError, LookupError) as error:
        raise ValueError("Expected a sentence") from error


def spread(document: Any) -> Any:
    """Plain JSON: each sentence leaves its English in its place, and the rest under its key in the dict's `screen`."""
    if isinstance(document, dict):
        plain = {key: spread(value) for key, value in document.items()}
        if screen := {key: _mirror(value) for key, value in document.items() if _speaks(value)}:
            plain["screen"] = plain.get("screen", {}) | screen
        return plain
    if isinstance(document, list | tuple):
        return list(map(spread, document))
    return english(document) if isinstance(document, Sentence) else document


def _speaks(value: object) -> bool:
    return isinstance(value, Sentence) or (isinstance(value, list | tuple) and any(map(_speaks, value)))


def _mirror(value: object) -> Any:
    if isinstance(value, list | tuple):
        return list(map(_mirror, value))
    return to_json(value) if isinstance(value, Sentence) else None if isinstance(value, dict) else value


def gather(document: Any) -> Any:
    """Undoes `spread`."""
    if isinstance(document, list):
        return list(map(gather, document))
    if not isinstance(document, dict):
        return document
    whole = {key: gather(value) for key, value in document.items()}
    if isinstance(screen := document.get("screen"), dict):
        whole |= {key: _unmirror(whole[key], screen[key]) for key in screen.keys() & whole.keys()}
        whole["screen"] = {key: value for key, value in screen.items() if key not in document}
        if not whole["screen"]:
            del whole["screen"]
    return whole


def _unmirror(value: Any, mirror: Any) -> Any:
    if isinstance(value, list) and isinstance(mirror, list):
        return list(map(_unmirror, value, mirror))
    return from_json(mirror) if isinstance(value, str) and isinstance(mirror, dict) else value
