"""Tables as spreadsheets save them: any common encoding and separator, blank rows, and a title above the header."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

Columns = Mapping[str, Collection[str]]  # each column's name, and its other spellings

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 30  # rows


class TableError(Exception):
    """Its text is a sentence for the user."""


@dataclass(frozen=True)
class Row:
    number: int  # as a spreadsheet shows it
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, column: str, problem: str) -> TableError:
        return TableError(f"row {self.number}, column {column}: {problem}")


def fold(text: str) -> str:
    """For comparing names: lower case, no accents, and single spaces for all punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.translate(_PLAIN_LETTERS)))


_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "\u0131": "i"})


def decode(data: bytes, warn: Callable[[str], None]) -> str:
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise TableError("the text is damaged. Save the file again as CSV in UTF-8.") from None
        if _mostly_utf8(data):
            line = data[: error.start].count(b"\n") + 1
            raise TableError(f"line {line} has a byte that is not UTF-8, unlike the rest. Type it again.") from None
        warn("The text is not UTF-8, and was read as Windows-1252. If letters look wrong, save it as UTF-8.")
        text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise TableError("this is not a text file. Save the sheet as CSV.")
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def has_header(data: bytes, columns: Columns, wanted: Collection[str]) -> bool:
    """Whether a file starts like a table with these columns."""
    text = data[:65_536].decode(json.detect_encoding(data), "replace")
    return set(wanted) <= set(_find_header(text, columns)[2])


def read_table(
    data: bytes, columns: Columns, required: Collection[str], warn: Callable[[str], None] = lambda warning: None
) -> Iterator[Row]:
    """The rows that hold anything, with their cells trimmed. Other columns are left out, with a warning."""
    text = decode(data, warn)
    separator, start, header = _find_header(text, columns)
    if missing := [name for name in required if name not in header]:
        where = f"row {start}: the header lacks" if any(header) else "there is no header row with"
        raise TableError(f"{where} the column{'s' * (len(missing) > 1)} {', '.join(missing)}.")
    if twice := next((name for name in header if name and header.count(name) > 1), None):
        raise TableError(f"row {start}: the column {twice} is there twice.")
    number = 0
    try:
        for number, cells in enumerate(_reader(text, separator), 1):
            if number == start:
                if others := [
                    cell.strip() for cell, name in zip(cells, header, strict=True) if cell.strip() and not name
                ]:
                    warn(f"Columns that were not read: {', '.join(others)}.")
            elif number > start and not (cells and cells[0].startswith("#") and not any(cells[1:])):
                row = Row(number, {name: _trim(cell) for name, cell in zip(header, cells, strict=False) if name})
                if any(cell.strip() for cell in cells[len(header) :]):
                    raise TableError(
                        f"row {number} has more cells than the header. Put text with {separator} in quotes."
                    )
                if any(row.cells.values()) and not all(fold(cell) == fold(name) for name, cell in row.cells.items()):
                    yield row
    except csv.Error as error:
        raise TableError(f"row {number + 1} cannot be read ({error}). Check its quotation marks.") from None


def _trim(cell: str) -> str:
    return cell.strip() if cell.isascii() else re.sub("[\u200b\ufeff]", "", cell).strip()


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _find_header(text: str, columns: Columns) -> tuple[str, int, list[str]]:
    """The separator and the row that give the most known columns, and the name of each column or ''."""
    names = {fold(spelling): name for name, others in columns.items() for spelling in (name, *others)}
    best: tuple[str, int, list[str]] = (",", 0, [])
    for separator in _SEPARATORS:
        try:
            for number, cells in enumerate(islice(_reader(text[:65_536], separator), _HEADER_WITHIN), 1):
                header = [names.get(fold(cell), "") for cell in cells]
                if len(set(header) - {""}) > len(set(best[2]) - {""}):
                    best = (separator, number, header)
        except csv.Error:
            continue
    return best
