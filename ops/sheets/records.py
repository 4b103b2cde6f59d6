"""A table's rows as checked values, and what they do to the rows already there."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from zoneinfo import available_timezones

import msgspec
from msgspec import inspect

from ops import track_words as words
from ops.sheets.cells import Figures, text
from ops.sheets.schema import UNIT, Record, Table
from ops.tables import Row, TableError, fold
from twin.kernel.texts import in_a_row, say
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
                raise row.error(column, say("it is empty."))
            return None
        if column in numeric:
            found = figures.read(row, column, UNIT.get(column, ""))
            if isinstance(kind, inspect.IntType) and not found.is_integer():
                raise row.error(column, say("{cell} is not a whole number.", cell=row[column]))
        elif isinstance(kind, inspect.LiteralType):
            choices = {fold(str(choice)): choice for choice in kind.values}
            if fold(found) not in choices:
                raise row.error(
                    column,
                    say("{cell!r} is not one of {values}.", cell=found[:40], values=", ".join(map(str, kind.values))),
                )
            return choices[fold(found)]
        elif isinstance(kind, inspect.TupleType):
            found = re.split(r"[\s,;]+", found.strip("[]() "))
        elif column == "timezone" and found not in available_timezones():
            raise row.error(column, say("{cell!r} is not an IANA zone such as Europe/Madrid.", cell=found[:40]))
        try:
            return msgspec.convert(found, types[column], strict=False)
        except msgspec.ValidationError as error:
            problem = in_plain_words(error)
            if bound := re.match(r"Expected `(?:float|int)` (.*)", problem):
                problem = say("it must be {bound}", bound=bound[1])
            raise row.error(
                column, say("{cell!r} will not do: {problem}.", cell=row[column][:40], problem=problem)
            ) from None

    records = [{column: value(row, column) for column in row.headings} for row in rows]
    first: dict[tuple[Any, ...], tuple[Row, Record]] = {}
    for row, record in zip(rows, records, strict=True):
        earlier, its = first.setdefault(_key(table, record), (row, record))
        if earlier is not row and table.one_row_each:
            raise row.error(
                table.key[-1], say("{cell} is in row {row} too.", cell=row[table.key[-1]], row=earlier.number)
            )
        if its.get("detection") != record.get("detection"):
            raise row.error(
                "detection",
                say("row {row} gives this block {detection}.", row=earlier.number, detection=its["detection"]),
            )
        together = _TOGETHER.get(table.name, ())
        if 0 < len(empty := [column for column in together if record.get(column) is None]) < len(together):
            raise row.error(empty[0], say("it is empty. Give all of {columns}, or none.", columns=", ".join(together)))
    if table.name == "area" and len(records) != 1:
        raise TableError(say("the area's table must have one row under its header."))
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
        warn(say("The file leaves out {n} of the area's {table}. They are kept.", n=kept, table=table.title))
    return [row for rows in (after if replace else before | after).values() for row in rows]


def check_names(rows: Sequence[Row], records: Sequence[Record], tables: Mapping[str, list[Record]]) -> None:
    """The commonest slips, while their rows are known. The whole network is checked afterwards."""
    known = {noun: {record[noun]: record for record in tables[home]} for noun, home in _HOMES.items()}
    for row, record in zip(rows, records, strict=True):
        for column, noun in _NAMES.items():
            if (name := record.get(column)) is not None and name not in known[noun]:
                alike = (say("Did you mean {name}?", name=other) for other in known[noun] if fold(other) == fold(name))
                missing = {
                    "track": say("there is no track {name}.", name=name),
                    "switch": say("there is no switch {name}.", name=name),
                    "station": say("there is no station {name}.", name=name),
                }
                raise row.error(column, in_a_row(missing[noun], next(alike, None)))
        for column in ("offset", "from", "to"):
            if record.get(column) and record[column] > (length := known["track"][record["track"]]["length"]) + SLACK:
                raise row.error(
                    column,
                    say(
                        "{cell} is beyond track {track}, which is {length:g} m long.",
                        cell=row[column],
                        track=record["track"],
                        length=length,
                    ),
                )


def drop_orphans(tables: dict[str, list[Record]], warn: Callable[[str], None]) -> None:
    """A station that is removed takes its platforms with it, and so on."""
    for name, noun in (("platforms", "station"), ("flanks", "switch"), ("km_breaks", "track"), ("geometry", "track")):
        owners = {record[noun] for record in tables[_HOMES[noun]]}
        if gone := list(dict.fromkeys(record[noun] for record in tables[name] if record[noun] not in owners)):
            tables[name] = [record for record in tables[name] if record[noun] in owners]
            warn(
                say(
                    "Removed with their {owner}: the {table} of {names}.",
                    owner=words.noun(noun),
                    table=words.noun(name),
                    names=", ".join(gone[:8]),
                )
            )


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
