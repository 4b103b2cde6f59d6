"""Reading a workbook's cells as text, within limits."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from ops.tables import TableError
from twin.kernel.texts import say

LARGEST_UNPACKED = 60 * 2**20
MOST_CELLS = 3_000_000  # a blank row counts as one
MOST_SHEETS = 100


class Number(str):
    """A cell that the workbook holds as a number, so that its point is surely a decimal point."""


class Date(str):
    """A cell that the workbook holds as a date or time."""


class Unusable(str):
    """A cell with no value. The text says why."""


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\3\4"):
        return False
    return b"xl/workbook" in data  # the names in a zip file are not compressed


def is_workbook_file(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            start = file.read(65_536)
            file.seek(max(path.stat().st_size - 65_536, 0))
            return is_workbook(start + file.read())
    except OSError:
        return False


def read_workbook(data: bytes) -> dict[str, list[list[str]]]:
    """Each visible sheet's rows. A formula gives the value that was saved with it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more of a part than its stated size.
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                raise TableError(say("the workbook unpacks to more than {size} MB.", size=LARGEST_UNPACKED >> 20))
            parts = (archive.read(part) for part in archive.infolist())
            has_formulas = any(re.search(rb"<(\w+:)?f[ >/]", part) for part in parts)
        sheets = _grids(data, values=True)
        if has_formulas:
            for name, grid in _grids(data, values=False).items():
                for formulas, cells in zip(grid, sheets[name], strict=True):
                    cells[:] = [cell or formula for cell, formula in zip(cells, formulas, strict=True)]
    except TableError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part happens to cause
        raise TableError(say("the workbook is damaged, or declares XML entities. Save it again as XLSX.")) from error
    for grid in sheets.values():
        width = max((place for row in grid for place, cell in enumerate(row, 1) if cell), default=0)
        if width * len(grid) > MOST_CELLS:
            raise _too_many()
        for row in grid:
            row[:] = (row + [""] * width)[:width]
    return sheets


def _grids(data: bytes, *, values: bool) -> dict[str, list[list[str]]]:
    import openpyxl  # slow to load, and most commands have no use for it

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it leaves out
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
    if len(book.worksheets) > MOST_SHEETS:
        raise TableError(say("the workbook has more than {n} sheets.", n=MOST_SHEETS))
    left = MOST_CELLS

    def rows(sheet: Any) -> Iterator[list[str]]:
        nonlocal left
        sheet.reset_dimensions()  # some programs state a size that is wrong
        for row in sheet.iter_rows():
            if (left := left - max(len(row), 1)) < 0:
                raise _too_many()
            yield [_text(cell) if values else _formula(cell) for cell in row]

    return {sheet.title: list(rows(sheet)) for sheet in book.worksheets if sheet.sheet_state == "visible"}


def _too_many() -> TableError:
    return TableError(say("the workbook has more than {n:,} cells. Delete what is not track data.", n=MOST_CELLS))


def _formula(cell: Any) -> str:
    return (
        Unusable(say("its formula was saved without a value. Open the file and save it."))
        if cell.data_type == "f"
        else ""
    )


def _text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return " " if cell.data_type == "str" else ""  # a formula whose value is empty text has a value
        case bool():
            return "yes" if value else "no"
        case int() | float() if re.fullmatch(r'[#0]+["\\]?\+"?000', cell.number_format or "") and value >= 0:
            return f"{int(value // 1000)}+{value % 1000:07.3f}"  # metres, shown as a kilometre point
        case int() | float():
            return Number(repr(value).removesuffix(".0"))
        case date() | time() | timedelta():
            return Date(str(value).removesuffix(" 00:00:00"))
    return (
        Unusable(say("it shows the error {error}.", error=value))
        if cell.data_type == "e"
        else unicodedata.normalize("NFC", str(value))
    )
