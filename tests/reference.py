"""Writes the tables of docs/reference from the product's own types: `python -m tests.reference`.

A table stands between `<!-- generated: NAME -->` and `<!-- end -->`. A last column headed with one of `WRITTEN` says
what no type does: it is written on the page, and kept from one run to the next.
"""

import argparse
import os
import re
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import django
import msgspec
from msgspec import inspect as types

from deploy.cli import COMMANDS
from twin import wire
from twin.events import EVENTS
from twin.installed import ALARM_KINDS
from twin.railway.events import Event
from twin.track.network import Network, Rules

PAGES = sorted((Path(__file__).parents[1] / "docs/reference").glob("*.md"))
BLOCK = re.compile(r"(?s)<!-- generated: ([\w -]+) -->\n(.*?)<!-- end -->")
WRITTEN = ("raised when", "sets", "notes")
# events.md describes these once.
SHAPES = {
    frozenset({"track", "from", "to"}): "spans",
    frozenset({"track", "offset"}): "location",
    frozenset({"track", "offset", "line", "km", "lat", "lon"}): "location",
}


def line(text):
    return " ".join((text or "").split())


def inner(kind):
    """The one type inside a list, a table by id or a nullable value."""
    match kind:
        case types.Metadata():
            return inner(kind.type)
        case types.CollectionType():
            return inner(kind.item_type)
        case types.DictType():
            return inner(kind.value_type)
        case types.UnionType() if len(others := [t for t in kind.types if not isinstance(t, types.NoneType)]) == 1:
            return inner(others[0])
    return kind


def fields(kind, without=(), depth=1):
    """Names, in brackets if optional, each with its choices or its own fields."""
    shown = []
    for field in kind.fields:
        if field.encode_name in (*without, wire.SCREEN):
            continue
        text, holds = f"`{field.encode_name}`", inner(field.type)
        if isinstance(holds, types.LiteralType) and field.encode_name != "direction":
            text += f" ({'/'.join(map(str, holds.values))})"
        elif depth and hasattr(holds, "fields"):
            names = {each.encode_name for each in holds.fields}
            text += f" ({SHAPES.get(frozenset(names)) or fields(holds, depth=depth - 1)})"
        shown.append(text if field.required else f"[{text}]")
    return ", ".join(shown)


def events(*senders):
    yield "type", "fields", "meaning"
    for name, kind in EVENTS.items():
        if kind.sender in senders:
            yield f"`{name}`", fields(types.type_info(kind), Event.__struct_fields__), line(kind.__doc__)


def messages():
    yield "type", "to a", "fields", "meaning"
    for name, kind in wire.MESSAGES.items():
        to = wire.addressee({"type": name})
        yield f"`{name}`", to, fields(types.type_info(kind), ("type", "to")), line(kind.__doc__)


def state():
    yield "key", "is", "holds", "meaning"
    for field in types.type_info(wire.State).fields:
        holds = inner(field.type)
        if hasattr(holds, "fields") and field.name != wire.SCREEN:
            shape = {types.DictType: "by id", types.ListType: "a list"}.get(type(field.type), "one")
            yield f"`{field.name}`", shape, fields(holds), line(holds.cls.__doc__)


def state_values():
    yield "key", "notes"
    for field in types.type_info(wire.State).fields:
        if not hasattr(inner(field.type), "fields"):
            yield (f"`{field.name}`",)


def alarms():
    yield "kind", "about", "priority", "can be shelved", "raised when"
    for name, kind in sorted(ALARM_KINDS.items(), key=lambda k: ("high", "medium", "low").index(k[1].priority)):
        yield f"`{name}`", kind.about, kind.priority, "no" if kind.collision else "yes"


def network():
    yield "key", "fields", "notes"
    for field in types.type_info(Network).fields:
        holds = inner(field.type)
        own = fields(holds) if hasattr(holds, "fields") and holds.cls is not Rules else ""
        yield f"`{field.name}`" if field.required else f"[`{field.name}`]", own


def rules():
    yield "rule", "default", "sets"
    for field in msgspec.structs.fields(Rules):
        yield f"`{field.name}`", "from the fleet" if field.default is None else f"{field.default:g}"


def usage(parser, name, summary):
    """A row for the command, or for each of its actions, and one for each argument that has help."""
    actions = [a for a in parser._actions if not isinstance(a, argparse._HelpAction) and a.help != argparse.SUPPRESS]
    for action in actions:
        if isinstance(action, argparse._SubParsersAction):
            for choice in action._choices_actions:
                yield from usage(action.choices[choice.dest], f"{name} {choice.dest}", choice.help)
            return
    needed, helped = [], []
    for action in actions:
        value = f"{{{','.join(action.choices)}}}" if action.choices else action.metavar or action.dest.upper()
        text = " ".join([*action.option_strings[-1:], *([] if action.nargs == 0 else [value])])
        if action.choices and action.help and ", ".join(action.choices) in action.help:
            text = text.replace(value, "NAME")
        if action.required:
            needed.append(text)
        if action.help or not action.required:
            helped.append(f"`{text}`: {line(action.help % vars(action))}" if action.help else f"`{text}`")
    yield f"`{' '.join([name, *needed])}`", summary, "<br>".join(helped)


def commands():
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.support.settings")
    django.setup()
    yield "command", "does", "arguments"
    for name, (module, summary) in COMMANDS.items():
        parser = argparse.ArgumentParser()
        import_module(f"deploy.commands.{module}").add_arguments(parser)
        yield from usage(parser, name, summary)


TABLES = {
    "field events": lambda: events("field"),
    "shared events": lambda: events("either"),
    "dispatcher events": lambda: events("dispatcher"),
    "server events": lambda: events("server"),
    "messages": messages,
    "state": state,
    "state values": state_values,
    "alarms": alarms,
    "network": network,
    "rules": rules,
    "commands": commands,
}


def table(block):
    name, before = block.groups()
    heading, *rows = TABLES[name]()
    if heading[-1] in WRITTEN:
        cells = [row[2:-2].split(" | ") for row in before.splitlines()]
        written = defaultdict(str, {row[0].strip("[`]"): row[-1] for row in cells})
        rows = [(*row, written[row[0].strip("[`]")]) for row in rows]
    lines = [f"| {' | '.join(row)} |" for row in (heading, *rows)]
    lines.insert(1, "|---" * len(heading) + "|")
    return "\n".join([f"<!-- generated: {name} -->", *lines, "<!-- end -->"])


def fresh(page):
    return BLOCK.sub(table, page.read_text())


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(fresh(page))
