"""A table's rows as checked values, and what they do to the rows already there."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from zoneinfo import available_timezones

import msgspec
from msgspec import inspect

from ops.sheets.cells import Figures, text
from ops.sheets.schema import UNIT, Record, Table
from ops.tables import Row, TableError, fold
from twin.track.checks import SLACK
from twin.track.network import in_plain_words

_TOGETHER = {
    "tracks": ("km_start", "km_end"),
    "switches": ("track", "end", "other_track", "other_end"),
    "stations": ("track", "offset"),
}
_NAMES = {"track": "track", "other_track": "track", "switch": "switch", "other_switch": "switch", "station": "station"}
_HOMES = {"track": "tracks", "switch": "switches", "station": "stations"}


def read_records(table: Table, rows: Sequence[Row], *, commas_separate: bool) -> list[Record]:
    """One record for each row, with the columns that the file has. An empty cell is None."""
    types = table.types
    kinds = {column: _kind(annotation) for column, annotation in types.items()}
    numeric = [column for column, kind in kinds.items() if isinstance(kind, inspect.FloatType | inspect.IntType)]
    figures = Figures(rows, numeric, commas_separate=commas_separate)

    def value(row: Row, column: str) -> Any:
        found: Any = text(row, column)
        kind = kinds[column]
        if not found:
            if column in table.required:
                raise row.error(column, "it is empty.")
            return None
        if column in numeric:
            found = figures.read(row, column, UNIT.get(column, ""))
            if isinstance(kind, inspect.IntType) and not found.is_integer():
                raise row.error(column, f"{row[column]} is not a whole number.")
        elif isinstance(kind, inspect.LiteralType):
            choices = {fold(str(choice)): choice for choice in kind.values}
            if fold(found) not in choices:
                raise row.error(column, f"{found[:40]!r} is not one of {', '.join(map(str, kind.values))}.")
            return choices[fold(found)]
        elif isinstance(kind, inspect.TupleType):
            found = re.split(r"[\s,;]+", found.strip("[]() "))
        elif column == "timezone" and found not in available_timezones():
            raise row.error(column, f"{found[:40]!r} is not an IANA zone such as Europe/Madrid.")
        try:
            return msgspec.convert(found, types[column], strict=False)
        except msgspec.ValidationError as error:
            problem = re.sub(r"Expected `(float|int)`", "it must be", in_plain_words(error))
            raise row.error(column, f"{row[column][:40]!r} will not do: {problem}.") from None

    records = [{column: value(row, column) for column in row.headings} for row in rows]
    first: dict[tuple[Any, ...], tuple[Row, Record]] = {}
    for row, record in zip(rows, records, strict=True):
        earlier, its = first.setdefault(_key(table, record), (row, record))
        if earlier is not row and table.one_row_each:
            raise row.error(table.key[-1], f"{row[table.key[-1]]} is in row {earlier.number} too.")
        if its.get("detection") != record.get("detection"):
            raise row.error("detection", f"row {earlier.number} gives this block {its['detection']}.")
        together = _TOGETHER.get(table.name, ())
        if 0 < len(empty := [column for column in together if record.get(column) is None]) < len(together):
            raise row.error(empty[0], f"it is empty. Give all of {', '.join(together)}, or none.")
    if table.name == "area" and len(records) != 1:
        raise TableError("the area's table must have one row under its header.")
    return records


def merge(
    table: Table, old: list[Record], new: list[Record], replace: bool, warn: Callable[[str], None]
) -> list[Record]:
    """An element in the file takes the place of the one with its id. A column that the file lacks keeps its values."""
    if table.name == "area":
        return [old[0] | new[0]]
    before, after = _by_key(table, old), _by_key(table, new)
    if table.one_row_each:
        after = {key: [before.get(key, [{}])[0] | rows[0]] for key, rows in after.items()}
    if not replace and (kept := len(before.keys() - after.keys())):
        warn(f"The file leaves out {kept} of the area's {table.title}. They are kept.")
    return [row for rows in (after if replace else before | after).values() for row in rows]


def check_names(rows: Sequence[Row], records: Sequence[Record], tables: Mapping[str, list[Record]]) -> None:
    """The commonest slips, while their rows are known. The whole network is checked afterwards."""
    known = {noun: {record[noun]: record for record in tables[home]} for noun, home in _HOMES.items()}
    for row, record in zip(rows, records, strict=True):
        for column, noun in _NAMES.items():
            if (name := record.get(column)) is not None and name not in known[noun]:
                alike = next((f" Did you mean {other}?" for other in known[noun] if fold(other) == fold(name)), "")
                raise row.error(column, f"there is no {noun} {name}.{alike}")
        for column in ("offset", "from", "to"):
            if record.get(column) and record[column] > (length := known["track"][record["track"]]["length"]) + SLACK:
                raise row.error(column, f"{row[column]} is beyond track {record['track']}, which is {length:g} m long.")


def drop_orphans(tables: dict[str, list[Record]], warn: Callable[[str], None]) -> None:
    """A station that is removed takes its platforms with it, and so on."""
    for name, noun in (("platforms", "station"), ("flanks", "switch"), ("km_breaks", "track"), ("geometry", "track")):
        owners = {record[noun] for record in tables[_HOMES[noun]]}
        if gone := list(dict.fromkeys(record[noun] for record in tables[name] if record[noun] not in owners)):
            tables[name] = [record for record in tables[name] if record[noun] in owners]
            warn(f"Removed with their {noun}: the {name.replace('_', ' ')} of {', '.join(gone[:8])}.")


def _kind(annotation: Any) -> inspect.Type:
    kind = inspect.type_info(annotation)
    return kind.types[0] if isinstance(kind, inspect.UnionType) else kind


def _key(table: Table, record: Record) -> tuple[Any, ...]:
    return tuple(record[column] for column in table.key)


def _by_key(table: Table, records: list[Record]) -> dict[tuple[Any, ...], list[Record]]:
    groups: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        groups.setdefault(_key(table, record), []).append(record)
    return groups
