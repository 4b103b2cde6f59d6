"""Seeded damage to sound input. Most of it keeps the syntax, so that it gets past the parser to the code behind."""

import copy
import io
import json
import re
import zipfile
from contextlib import suppress

NUMBERS = [0, -1, 1, 0.5, -0.0, 1e-9, 1e-320, 90, 180, 1e6, 1e9, 1e18, 1e308, -1e308, 2**53, 2**63, 10**400]
TEXTS = ["", " ", "\0", "\n", "é" * 300, "²", "٣", "{0}", "%s", "t:end", "a@1", "a/b", "nan", "inf", "99:99:99"]
VALUES = [*NUMBERS, *TEXTS, "\ud800", float("nan"), float("inf"), None, True, False, [], {}, [[]], [None], {"": {}}]
_WORDS = re.compile(rb'(?<==")[^"]*(?=")|(?<=>)[^<>\n]+(?=<)')  # of XML
_CELLS = re.compile(rb"[^,\r\n]+")
_PARTS = re.compile(rb"<[^<>]*/>|<(\w+)[ >].*?</\1>|(?<= )\w+=\"[^\"]*\"|^[^<\n]+\n", re.MULTILINE | re.DOTALL)


def spoil_value(rng, value):
    """A copy of a JSON value in which something is changed, missing or there twice."""
    root = [json.loads(json.dumps(value))]
    places, waiting = [], [root]
    while waiting:
        holder = waiting.pop()
        for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            if isinstance(holder[key], list | dict):
                waiting.append(holder[key])
    holder, key = rng.choice(places)
    how = rng.random()
    if how < 0.15 and holder is not root:
        del holder[key]
    elif how < 0.25 and isinstance(holder, list):
        holder.append(copy.deepcopy(holder[key]))
    elif how < 0.45:
        holder[key] = copy.deepcopy(rng.choice([h[k] for h, k in places if type(h[k]) is type(holder[key])]))
    else:
        holder[key] = copy.deepcopy(rng.choice(NUMBERS if how < 0.7 and type(holder[key]) in (int, float) else VALUES))
    return root[0]


def spoil_bytes(rng, data):
    at = rng.randrange(len(data) + 1)
    new = rng.choice([b"", rng.randbytes(1), rng.randbytes(4), b"[" * 2000, b'"', data[rng.randrange(at + 1) : at]])
    return data[:at] + new + rng.choice([data[at:], data[at + 1 :], data[at + len(new) :], b""])


def spoil_file(rng, data):
    if rng.random() < 0.1:
        return spoil_bytes(rng, data)
    with suppress(Exception):  # it is neither of these, or no longer
        if data.startswith(b"PK"):
            return _spoil_member(rng, data)
        return json.dumps(spoil_value(rng, json.loads(data))).encode()
    return _spoil_text(rng, data)


def _spoil_member(rng, data):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        chosen = rng.choice([name for name in source.namelist() if "theme" not in name])
        for name in source.namelist():
            target.writestr(name, spoil_file(rng, source.read(name)) if name == chosen else source.read(name))
    return file.getvalue()


def _spoil_text(rng, data):
    how = rng.random()
    if how < 0.25:
        found = list(_PARTS.finditer(data, rng.randrange(len(data) + 1)))
    else:
        found = list((_WORDS if data.startswith(b"<") else _CELLS).finditer(data))
    if not found:
        return spoil_bytes(rng, data)
    part = rng.choice(found)
    if how < 0.25:
        new = rng.choice([b"", part[0] * 2])
    else:
        new = rng.choice(found)[0] if how < 0.5 else str(rng.choice(NUMBERS + TEXTS)).encode()
    return data[: part.start()] + new + data[part.end() :]
