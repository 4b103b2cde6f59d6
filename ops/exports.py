"""CSV for spreadsheets. Every export goes through here, so that no user's text can become a formula."""

import csv
import io
import re
from collections.abc import AsyncIterator, Iterable, Iterator, Sequence
from datetime import datetime

from asgiref.sync import sync_to_async
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

Cell = str | float | bool | datetime | None

# A spreadsheet set up for semicolons or tabs starts a cell after those too.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@＝＋－＠])""")


def csv_text(rows: Iterable[Sequence[Cell]]) -> str:
    """Numbers stay numbers, so pass them as such. Times keep their own offset."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def csv_response(name: str, header: Sequence[str], pages: Iterator[Sequence[Sequence[Cell]]]) -> StreamingHttpResponse:
    """A download that is read from the database a page at a time, as it goes out."""

    def next_text() -> str | None:
        rows = next(pages, None)
        return None if rows is None else csv_text(rows)

    # Under ASGI, Django would gather a plain iterator into a list first.
    async def stream() -> AsyncIterator[str]:
        yield "\N{BYTE ORDER MARK}" + csv_text([header])  # or Excel guesses at the encoding
        while (text := await sync_to_async(next_text)()) is not None:
            yield text

    disposition = content_disposition_header(True, re.sub(r"[^\w-]+", "_", name) + ".csv")
    headers = {"Content-Disposition": disposition, "Cache-Control": "no-store"}
    return StreamingHttpResponse(stream(), content_type="text/csv; charset=utf-8", headers=headers)


def _cell(value: Cell) -> str | float | None:
    match value:
        case str():
            return _FORMULA.sub(r"\1'", value)
        case bool():
            return "yes" if value else "no"
        case datetime():
            return value.isoformat(timespec="milliseconds")
    return value
