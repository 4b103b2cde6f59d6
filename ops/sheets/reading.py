"""A CSV file or workbook as a network. Each sheet is known by its header."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from msgspec import structs

from ops import tables
from ops.sheets import line
from ops.sheets.cells import take_units
from ops.sheets.records import check_names, drop_orphans, merge, read_records
from ops.sheets.schema import TABLES, from_tables, to_tables
from ops.sheets.xlsx import is_workbook, is_workbook_file, read_workbook
from ops.tables import Columns, Row, TableError, find_header, fold, read_rows
from twin.kernel.texts import chained, say
from twin.track.file import NetworkError, load_network
from twin.track.network import FORMAT, Network

LARGEST = 20 * 2**20
LINE = "line"
_KINDS: dict[str, Columns] = {LINE: line.COLUMNS, **{name: table.columns for name, table in TABLES.items()}}
_ANY_COLUMN: Columns = {
    spelling: () for columns in _KINDS.values() for name, others in columns.items() for spelling in (name, *others)
}
_OLD_OR_OPEN = (b"\xd0\xcf\x11\xe0", b"opendocument.spreadsheet")
_HEADERS = say("A line needs the columns station, km and loop. For any other table, export it to see its header.")
Warn = Callable[[str], None]


def is_spreadsheet(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            start = file.read(65_536)
    except OSError:
        return False  # the track reader says what is wrong with it
    if is_workbook_file(path) or any(mark in start[:100] for mark in _OLD_OR_OPEN):
        return True
    opening = start.decode(json.detect_encoding(start), "replace").lstrip("\ufeff \t\r\n")
    if opening[:1] in ("{", "<", "") or start.startswith((b"PK\3\4", b"\x1f\x8b")):
        return False
    return path.suffix.lower() in (".csv", ".tsv") or _kind(tables.opening_rows(start, _ANY_COLUMN)) is not None


class Spreadsheet:
    """A file's sheets, read but not yet applied to anything."""

    def __init__(self, path: Path, warn: Warn) -> None:
        self._warn = warn
        self._sheets: dict[str, tuple[str, list[Row]]] = {}  # each kind's title and rows
        self._commas = False
        with path.open("rb") as file:
            data = file.read(LARGEST + 1)
        if len(data) > LARGEST:
            raise TableError(say("a spreadsheet may be up to {size} MB, and this is larger.", size=LARGEST >> 20))
        if any(mark in data[:100] for mark in _OLD_OR_OPEN):
            raise TableError(say("this is an XLS or ODS file, or one with a password. Save it as plain XLSX or CSV."))
        if is_workbook(data):
            grids = read_workbook(data)
        else:
            text = tables.decode(data, warn)
            separator = tables.find_separator(text, _ANY_COLUMN)
            grids, self._commas = {"": list(tables.split(text, separator))}, separator == ","
        for title, grid in grids.items():
            with _on_sheet(title):
                self._add(title, grid, _kind(grid, f"{title} {path.stem if len(grids) == 1 else ''}"))
        if not self._sheets:
            raise TableError(say("there is no header row that Blockpost knows. {headers}", headers=_HEADERS))

    @property
    def has_tracks(self) -> bool:
        return "tracks" in self._sheets

    @property
    def area(self) -> str | None:
        """The id in its table of the area, if it has one."""
        return next((row["area"].removeprefix("'") for row in self._sheets.get("area", ("", []))[1]), None)

    @property
    def is_whole(self) -> bool:
        """Whether it holds every table, as an exported workbook does."""
        return set(TABLES) <= set(self._sheets)

    @property
    def is_line(self) -> bool:
        return LINE in self._sheets

    def network(self, area: str, base: Network | None = None, *, replace: bool = False) -> Network:
        """`base` with these sheets applied. With `replace`, what a table leaves out is removed."""
        if self.is_line:
            title, rows = self._sheets[LINE]
            with _on_sheet(title):
                laid = line.read_line(rows, area, base, self._warn, commas_separate=self._commas)
            base = structs.replace(with_local_knowledge(laid, base), name=base.name or laid.name) if base else laid
        elif base is None and not self.has_tracks:
            names = chained(TABLES[kind].title for kind in self._sheets)
            raise TableError(
                say(
                    "a table of {tables} is not a whole network. Import it into an area that has its tracks.",
                    tables=names,
                )
            )
        base = base or Network(FORMAT, area, ())
        merged, read = to_tables(base), []
        for kind, (title, rows) in self._sheets.items():
            if kind != LINE:
                with _on_sheet(title):
                    records = read_records(TABLES[kind], rows, commas_separate=self._commas)
                merged[kind] = merge(TABLES[kind], merged[kind], records, replace or self.is_whole, self._warn)
                read.append((title, rows, records))
        for title, rows, records in read:
            with _on_sheet(title):
                check_names(rows, records, merged)
        drop_orphans(merged, self._warn)
        tracks = {record["track"] for record in merged["tracks"]}
        diagram = base.diagram and {track: shifts for track, shifts in base.diagram.items() if track in tracks}
        try:
            return load_network({"format": FORMAT, "diagram": diagram, **from_tables(merged)}, self._warn)
        except NetworkError as error:
            raise TableError(str(error)) from None

    def _add(self, title: str, grid: list[list[str]], kind: str | None) -> None:
        if kind is None:
            if title and fold(title) in map(fold, TABLES):
                raise TableError(say("there is no header row that Blockpost knows. {headers}", headers=_HEADERS))
            if title and any(map(any, grid)):
                self._warn(say("Sheet {title} was not read: its header is not known.", title=title))
            return
        if kind in self._sheets:
            raise TableError(
                say("sheet {title} holds the same table. Keep only one of them.", title=self._sheets[kind][0])
            )
        required = list(TABLES[kind].required) if kind != LINE else ["km"]
        if kind == LINE and not {"name", "id"} & set(find_header(grid, line.COLUMNS)[1]):
            required.insert(0, "station")
        self._sheets[kind] = title, take_units(list(read_rows(grid, _KINDS[kind], required, self._warn)))


def with_local_knowledge(network: Network, before: Network) -> Network:
    """A new export from a planning tool must not wipe what only the admin pages or a network file can say."""
    return structs.replace(
        network,
        rules=before.rules,
        timezone=before.timezone if network.timezone == "UTC" else network.timezone,
        vehicles=network.vehicles or before.vehicles,
    )


def _kind(grid: Sequence[Sequence[str]], name: str | None = None) -> str | None:
    """The table whose columns the header has most of. Its name settles between those that fit equally."""
    found = {kind: set(find_header(grid, columns)[1]) - {""} for kind, columns in _KINDS.items()}
    if "km" in found[LINE] and len(found[LINE]) > 1 and not any("track" in found[kind] for kind in ("links", "blocks")):
        return LINE

    def fit(kind: str) -> tuple[int, bool, bool, int]:
        complete = set(TABLES[kind].required) <= found[kind] if kind != LINE else "km" in found[kind]
        if kind == "stations" and found[LINE] & {"loop", "tracks"}:
            return 0, False, False, 0  # a line whose km column is misspelt
        named = f" {fold(kind)} " in f" {fold(name or '')} "
        return len(found[kind]), named, complete, -len(_KINDS[kind])

    best = max(_KINDS, key=fit)
    if len(found[best]) < 2:
        return None
    rivals = [kind for kind in TABLES if fit(kind)[:3] == fit(best)[:3] and fit(best)[2]]
    if name is not None and len(rivals) > 1 and best != "buffer_stops":
        raise TableError(
            say("this could be {tables}. Give the file or sheet the table's name.", tables=chained(rivals, "or"))
        )
    return best


@contextmanager
def _on_sheet(title: str) -> Iterator[None]:
    try:
        yield
    except TableError as error:
        raise TableError(say("sheet {title}, {problem}", title=title, problem=error) if title else str(error)) from None
