"""Track data as a CSV file or a workbook that reads back exactly."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from ops.exports import csv_text
from ops.sheets.cells import escape
from ops.sheets.line import TEMPLATE
from ops.sheets.schema import TABLES, UNIT, Record, Table, to_tables
from twin.track.network import Network

Grid = Sequence[Sequence[Any]]
MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def export(network: Network, form: str, table: str | None = None) -> bytes:
    """One table, or every table. Only a workbook holds more than one."""
    records = to_tables(network)
    return _file({name: _grid(TABLES[name], records[name]) for name in ([table] if table else TABLES)}, form)


def template(form: str) -> bytes:
    """A made-up line to write over."""
    return _file({"line": TEMPLATE}, form)


def _grid(table: Table, records: list[Record]) -> Grid:
    header = [f"{c} ({UNIT[c]})" if UNIT.get(c, "km") not in ("km", "°") else c for c in table.types]
    return [header, *([_plain(record.get(column)) for column in table.types] for record in records)]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _escaped(row: Sequence[Any], *, csv: bool) -> list[Any]:
    cells = [escape(cell, csv=csv) if isinstance(cell, str) else cell for cell in row]
    if cells[0].startswith("#") and all(cell in (None, "") for cell in cells[1:]):
        cells[0] = "\\u0023" + cells[0][1:]  # or the row would be taken for a comment
    return cells


def _file(sheets: Mapping[str, Grid], form: str) -> bytes:
    if form == "csv":
        (grid,) = sheets.values()
        return csv_text(_escaped(row, csv=True) for row in grid).encode("utf-8-sig")
    book = Workbook(write_only=True)
    for title, grid in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*grid[:200], strict=True), 1):
            widest = max(len(str(cell or "")) for cell in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(widest + 3, 40)
        for number, row in enumerate(grid):
            sheet.append([_cell(sheet, value, heading=number == 0) for value in _escaped(row, csv=False)])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _cell(sheet: Any, value: Any, *, heading: bool) -> Any:
    if value in (None, ""):
        return None
    # Left to itself, openpyxl makes a formula of "=…" and drops a number's seventeenth digit.
    cell = WriteOnlyCell(sheet, str(value))
    cell.data_type = "s" if isinstance(value, str) else "n"
    if heading:
        cell.font = Font(bold=True)
    elif isinstance(value, str):
        cell.number_format = "@"  # so that it stays text when somebody edits it
    return cell
