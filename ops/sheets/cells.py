"""One cell's text or figure, as people write them. An error names the row and column."""

import math
import re
import unicodedata
from collections.abc import Collection, Sequence

from ops.sheets.xlsx import Date, Number, Unusable
from ops.tables import Row, fold
from twin.kernel.texts import in_a_row, say

# For each unit that the twin uses, what one of each other unit is worth in it.
UNITS = {
    "m": {"m": 1.0, "metres": 1.0, "meters": 1.0, "metros": 1.0, "km": 1000.0},
    "km": {"km": 1.0, "m": 0.001, "metres": 0.001, "meters": 0.001, "metros": 0.001},
    "m/s": {"m s": 1.0, "mps": 1.0, "km h": 1 / 3.6, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704},
}
_UNIT_WORDS = {word for words in UNITS.values() for word in words} | {"s", "m s2", "deg", "degrees", "yes no"}
_FOREIGN = re.compile(r"\b(ft|feet|yd|yds|yards|mi|miles|chains|cm|mm)$")
_FIGURE = re.compile(r"(?i)(?:(?:km|p\.?k\.?)\s*)?([-+]?[\d.,][\d.,+'’\s]*(?:e[-+]?\d+)?)\s*°?\s*([a-z/]*)")
_GROUPED = r"[-+]?[1-9]\d{0,2}(%s\d{3})+"
_PLAIN_SIGNS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("\N{MINUS SIGN}"): ord("-")}
_FORMULA = r"""(?=[\s"']*[-=+@＝＋－＠])"""
_CELL_START = r"(^|[;\t\r\n])"


def escape(value: str, *, csv: bool) -> str:
    """Text in a form that `text` gives back exactly, and that no spreadsheet takes for a formula."""

    def coded(found: re.Match[str]) -> str:
        return "".join(f"\\u{ord(letter):04x}" for letter in found[0])

    # What a reader would trim or tidy, or XML cannot hold.
    value = re.sub(r"\\(?=u[0-9a-f]{4})|^\s|\s\Z|[\x00-\x08\x0b-\x1f\xa0\u200b\ufeff\ufffe\uffff]", coded, value)
    if not unicodedata.is_normalized("NFC", value):
        value = re.sub(r"[\x80-\uffff]", coded, value)
    if csv:
        return re.sub(_CELL_START + _FORMULA, r"\1'", value)
    return re.sub(f"{_CELL_START}(?='){_FORMULA}", r"\1'", value)  # a workbook marks text as such


def text(row: Row, column: str) -> str:
    if isinstance(cell := row[column], Unusable):
        raise row.error(column, cell)
    plain = re.sub(f"{_CELL_START}'{_FORMULA}", r"\1", cell.replace("\N{NO-BREAK SPACE}", " "))
    return re.sub(r"\\u(?!d[89a-f]|0000)([0-9a-f]{4})", lambda found: chr(int(found[1], 16)), plain)


def take_units(rows: list[Row]) -> list[Row]:
    """A row of units under the header is read as part of it."""
    units = {column: cell for column, cell in rows[0].cells.items() if fold(cell)} if rows else {}
    if not units or any(fold(cell) not in _UNIT_WORDS for cell in units.values()):
        return rows
    headings = {column: f"{heading} {units.get(column, '')}" for column, heading in rows[0].headings.items()}
    return [Row(row.number, row.cells, headings) for row in rows[1:]]


class Figures:
    """Reads a table's numbers. Whether 1,200 is over a thousand is settled by how its other numbers are written."""

    def __init__(self, rows: Sequence[Row], columns: Collection[str], *, commas_separate: bool) -> None:
        self._decimal_marks: set[str] = set()
        for row in rows:
            for column in columns:
                found = _FIGURE.fullmatch(row[column])
                if found and not isinstance(row[column], Number) and (mark := _sure_mark(found[1].strip())):
                    self._decimal_marks.add(mark)
        if commas_separate and not self._decimal_marks:
            self._decimal_marks.add(".")

    def read(self, row: Row, column: str, unit: str = "", usual: str = "") -> float:
        """In `unit`. The figure is in the unit that its cell or heading names, else in `usual`, else in `unit`."""
        cell = text(row, column).translate(_PLAIN_SIGNS)
        if isinstance(row[column], Date):
            raise row.error(
                column,
                say("the spreadsheet has made this a date ({cell}). Format it as a number and retype it.", cell=cell),
            )
        if not (found := _FIGURE.fullmatch(cell)):
            raise row.error(column, say("{cell!r} is not a number.", cell=cell[:40]) if cell else say("it is empty."))
        figure, known = found[1].strip(), UNITS.get(unit, {})
        heading = fold(row.headings.get(column, ""))
        named = fold(found[2]) or next((each for each in known if f" {heading}".endswith(f" {each}")), "")
        if foreign := _FOREIGN.search(heading):
            named = foreign[1]
        if named and named not in known and named != fold(unit):
            unknown = say("the unit {unit} is not understood.", unit=found[2] or named)
            raise row.error(column, in_a_row(unknown, unit and say("Use {unit}.", unit=unit)))
        if unit == "km" and (point := re.fullmatch(r"(-?)(\d{1,6})\s*\+\s*(\d{3}(?:[.,]\d+)?)", figure)):
            return round(float(f"{point[1]}1") * (int(point[2]) + float(point[3].replace(",", ".")) / 1000), 9)
        if unit == "km" and "+" in figure[1:] and "e" not in figure.lower():
            raise row.error(
                column, say("{cell!r} is ambiguous. Give three digits of metres, as in 12+050.", cell=cell[:40])
            )
        factor = known.get(named or usual, 1.0)
        if not isinstance(row[column], Number):
            figure = self._plain(row, column, figure, fine=unit == "°" or (unit == "km" and factor == 1))
        try:
            value = float(figure) * factor
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise row.error(column, say("{cell!r} is not a number.", cell=cell[:40]))
        return value if factor == 1 else round(value, 6)

    def _plain(self, row: Row, column: str, figure: str, *, fine: bool) -> str:
        """`fine`: three decimals are the usual thing here."""
        figure = re.sub(r"(?<=\d)['’\s](?=\d{3}(?!\d))", "", figure)
        mark = _sure_mark(figure)
        if mark is None and re.fullmatch(r"[^.,]*[.,][^.,]*", figure):
            own = "," if "," in figure else "."
            marks = self._decimal_marks
            if marks == {own} or (fine and (own in marks or not marks)):
                mark = own
            elif fine or len(marks) != 1:
                whole = figure.replace(own, "")
                raise row.error(
                    column,
                    say("{cell} is ambiguous. Write {whole} or {cell}0, whichever is meant.", cell=figure, whole=whole),
                )
        whole, _, decimals = figure.rpartition(mark) if mark else (figure, "", "")
        if re.fullmatch(_GROUPED % "[.,]", whole) and not (mark and mark in whole):
            whole = re.sub("[.,]", "", whole)
        return f"{whole}.{decimals}" if mark else whole


def _sure_mark(figure: str) -> str | None:
    """The decimal mark, if the figure has one that cannot be a thousands separator."""
    if any(re.fullmatch(_GROUPED % mark, figure) for mark in (",", r"\.")):
        return None
    marks = re.findall("[.,]", figure)
    return marks[-1] if marks else None
