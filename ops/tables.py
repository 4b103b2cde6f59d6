"""Tables as spreadsheets save them: any common encoding and separator, blank rows, and a title above the header."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice

from twin.kernel.texts import say, say_n

Columns = Mapping[str, Collection[str]]  # each column's name, and its other spellings

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 30  # rows
_OPENING = 65_536  # bytes
_REMARK = re.compile(r"[(（\[][^(（)）\[\]]*[)）\]]")  # in a heading, such as "length (m)"


class TableError(Exception):
    """Its text is a sentence for the user."""


@dataclass(frozen=True)
class Row:
    number: int  # as a spreadsheet shows it
    cells: dict[str, str]
    headings: Mapping[str, str] = field(default_factory=dict)  # each column's name as the file has it

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, column: str, problem: str) -> TableError:
        return TableError(say("row {row}, column {column}: {problem}", row=self.number, column=column, problem=problem))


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
            raise TableError(say("the text is damaged. Save the file again as CSV in UTF-8.")) from None
        if _mostly_utf8(data):
            line = data[: error.start].count(b"\n") + 1
            raise TableError(
                say("line {line} has a byte that is not UTF-8, unlike the rest. Type it again.", line=line)
            ) from None
        warn(say("The text is not UTF-8, and was read as Windows-1252. If letters look wrong, save it as UTF-8."))
        text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise TableError(say("this is not a text file. Save the sheet as CSV."))
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def has_header(data: bytes, columns: Columns, wanted: Collection[str]) -> bool:
    """Whether a file starts like a table with these columns."""
    return set(wanted) <= set(find_header(opening_rows(data, columns), columns)[1])


def opening_rows(data: bytes, columns: Columns) -> list[list[str]]:
    """The rows among which the header must be, however damaged the rest of the file is."""
    text = data[:_OPENING].decode(json.detect_encoding(data), "replace")
    if "\ufffd" in text and json.detect_encoding(data) == "utf-8" and not _mostly_utf8(data[:_OPENING]):
        text = data[:_OPENING].decode("cp1252", "replace")
    return _opening(text, find_separator(text, columns))


def read_table(
    data: bytes, columns: Columns, required: Collection[str], warn: Callable[[str], None] = lambda warning: None
) -> Iterator[Row]:
    """The rows of a text file that hold anything, with their cells trimmed."""
    text = decode(data, warn)
    yield from read_rows(split(text, find_separator(text, columns)), columns, required, warn)


def read_rows(
    grid: Iterable[Sequence[str]], columns: Columns, required: Collection[str], warn: Callable[[str], None]
) -> Iterator[Row]:
    """The rows under the header that hold anything. Other columns are left out, with a warning."""
    rest = iter(grid)
    opening = list(islice(rest, _HEADER_WITHIN))
    start, header = find_header(opening, columns)
    if missing := [name for name in required if name not in header]:
        n, names = len(missing), ", ".join(missing)
        if any(header):
            raise TableError(
                say_n(
                    "row {row}: the header lacks the column {name}.",
                    "row {row}: the header lacks the columns {name}.",
                    n,
                    row=start,
                    name=names,
                )
            )
        raise TableError(
            say_n(
                "there is no header row with the column {name}.",
                "there is no header row with the columns {name}.",
                n,
                name=names,
            )
        )
    if twice := next((name for name in header if name and header.count(name) > 1), None):
        raise TableError(say("row {row}: the column {name} is there twice.", row=start, name=twice))
    titles = list(zip(header, map(_trim, opening[start - 1] if start else ()), strict=True))
    if others := [title for name, title in titles if title and not name]:
        warn(say("Columns that were not read: {names}.", names=", ".join(others)))
    headings = {name: title for name, title in titles if name}
    for number, cells in enumerate(chain(opening[start:], rest), start + 1):
        if cells and cells[0].startswith("#") and not any(cells[1:]):
            continue
        if any(cell.strip() for cell in cells[len(header) :]):
            raise TableError(
                say("row {row} has more cells than the header. Put text with a separator in quotes.", row=number)
            )
        row = Row(number, {name: _trim(cell) for name, cell in zip(header, cells, strict=False) if name}, headings)
        again = all(fold(cell) in (fold(name), fold(headings[name])) for name, cell in row.cells.items())
        if any(row.cells.values()) and not again:
            yield row


def split(text: str, separator: str) -> Iterator[list[str]]:
    number = 0
    try:
        for cells in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True):
            number += 1
            yield cells
    except csv.Error as error:
        raise TableError(
            say("row {row} cannot be read ({reason}). Check its quotation marks.", row=number + 1, reason=error)
        ) from None


def find_separator(text: str, columns: Columns) -> str:
    """The one that gives the most known columns."""
    return max(_SEPARATORS, key=lambda each: len(set(find_header(_opening(text, each), columns)[1]) - {""}))


def find_header(grid: Iterable[Sequence[str]], columns: Columns) -> tuple[int, list[str]]:
    """The number of the row with the most known columns, and the name of each of its columns or ''."""
    names = {_key(spelling): name for name, others in columns.items() for spelling in (name, *others)}
    best: tuple[int, list[str]] = (0, [])
    for number, cells in enumerate(islice(grid, _HEADER_WITHIN), 1):
        header = [names.get(_key(cell)) or names.get(_key(_REMARK.sub("", cell)), "") for cell in cells]
        if len(set(header) - {""}) > len(set(best[1]) - {""}):
            best = (number, header)
    return best


def _key(heading: str) -> str:
    return fold(heading[:100]).replace(" ", "")


def _trim(cell: str) -> str:
    trimmed = cell.strip() if cell.isascii() else re.sub("[\u200b\ufeff]", "", cell).strip()
    return cell if trimmed == cell else trimmed  # a workbook's cell keeps its type


def _opening(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(TableError):
        rows.extend(islice(split(text[:_OPENING], separator), _HEADER_WITHIN))
    return rows
