"""A column of the admin that gives a time as the clocks of the row's area showed it."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib import admin


def in_areas_zone(field: str, description: Any) -> Any:
    """`field` holds a datetime or Unix seconds."""

    @admin.display(description=description, ordering=field)
    def column(page: Any, row: Any) -> str:
        if (moment := getattr(row, field)) is None:
            return str(page.get_empty_value_display())
        seconds = moment.timestamp() if isinstance(moment, datetime) else moment
        return f"{datetime.fromtimestamp(seconds, ZoneInfo(row.area.timezone)):%Y-%m-%d %H:%M:%S %Z}"

    return column
