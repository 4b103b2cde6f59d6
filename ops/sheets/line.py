"""The line sheet: stations, kilometres and loops, from which a whole single-track line is laid."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from ops.sheets.cells import Figures, text
from ops.sheets.codes import USABLE, with_codes
from ops.sheets.course import with_course
from ops.tables import Row, TableError, fold
from twin.kernel.texts import a_few, in_a_row, say
from twin.track.builder import CrossingStation, Halt, lay_line, room_needed, shortest_loop
from twin.track.layout import Layout
from twin.track.network import Network


def _spellings(words: str, *units: str) -> list[str]:
    return [f"{word} {unit}" for word in words.split(", ") for unit in ("", *units)]


COLUMNS = {
    "station": _spellings("stations, stop, place, location, estación, estaciones, dependencia, gare, bahnhof, stasjon"),
    "name": _spellings("station name, stop name, nombre, nom"),
    "km": _spellings("pk, kp, kilometre, kilometres, kilometer, kilometers, kilómetro, punto kilométrico, km point")
    + _spellings("kilometre point, kilometer point, km post, kilometrage")
    + _spellings("chainage, position, distance", "km", "m"),
    "loop": _spellings("loops, passing loop, passing loops, crossing loop, crossing loops, has loop, crossing, passing")
    + _spellings("cruce, apartadero, vía de apartado, vías de apartado, évitement"),
    "tracks": _spellings("vías, number of tracks, no of tracks, número de vías, roads, gleise, voies"),
    "loop length": ["loop m", *_spellings("loop length, length, length of loop, longitud apartadero", "m")],
    "speed": _spellings("speed, speed limit, line speed, max speed, vmax, velocidad", "km/h", "kph", "mph", "m/s"),
    "lat": _spellings("latitude, latitud"),
    "lon": _spellings("longitude, longitud, long, lng"),
    "id": _spellings("code, station id, station code, abbreviation, código"),
    "line": _spellings("línea"),
}
TEMPLATE: list[list[str | float | None]] = [
    ["station", "km", "loop", "loop length (m)", "speed (km/h)"],
    ["Northgate", 0.5, "yes", None, 80],
    ["Mill Halt", 3.2, "no", None, None],
    ["Market Cross", 7.85, "yes", 600, 60],
    ["Quarry", 12.4, "yes", None, None],
    ["Harbour", 15.0, "no", None, None],
]
SPEED = 80 / 3.6
MOST_STATIONS = 1000
MOST_ROADS = 8
LONGEST_LINE = 3000  # km
_YES = {"yes", "y", "x", "true", "si", "s", "verdadero", "ja", "j", "wahr", "oui", "vrai", "sim", "loop", "✓", "✔"}
_NO = {"", "no", "n", "false", "falso", "nein", "nei", "falsch", "non", "faux", "nao", "none", "halt", "-", "–", "—"}
_TOTAL = {"total", "totals", "grand total", "total general", "totales", "sum", "suma", "summe", "gesamt"}
Stop = CrossingStation | Halt
Warn = Callable[[str], None]


def read_line(rows: Sequence[Row], area: str, before: Network | None, warn: Warn, *, commas_separate: bool) -> Network:
    if rows and any(fold(cell) in _TOTAL for cell in rows[-1].cells.values()):
        warn(say("Row {row} was left out, as a row of totals.", row=rows[-1].number))
        rows = rows[:-1]
    if not 2 <= len(rows) <= MOST_STATIONS:
        raise TableError(
            say(
                "a line needs from 2 to {most} stations, one in each row; this has {n}.",
                most=MOST_STATIONS,
                n=len(rows),
            )
        )
    figures = Figures(rows, ("km", "loop length", "speed", "lat", "lon"), commas_separate=commas_separate)
    names, given = _names_and_codes(rows)
    kms = [round(figures.read(row, "km", "km"), 3) for row in rows]
    codes = with_codes(given, names, kms, before)
    stops: list[Stop] = []
    free, speed = [], None
    for row, name, code, km in zip(rows, names, codes, kms, strict=True):
        if abs(km) > 99_000:
            raise row.error("km", say("{cell} is too large for a kilometre point.", cell=row["km"]))
        if row["speed"] and not 1 <= (speed := round(figures.read(row, "speed", "m/s", "km h"), 3)) <= 140:
            raise row.error("speed", say("{cell} is not a line speed in km/h.", cell=row["speed"]))
        roads, length = _loops(row, figures)
        if roads > 1:
            stops.append(CrossingStation(code, name, km, length or shortest_loop(roads), roads, speed))
            free += [] if length else [len(stops) - 1]
        else:
            stops.append(Halt(code, name, km, speed))
    _check_spacing(rows, stops)
    _lengthen_loops(stops, free, warn)
    if not {"loop", "tracks", "loop length"} & set(rows[0].headings):
        warn(say("There is no loop column, so no station was given a loop."))
    if stops[0].speed is None:
        warn(say("Where no speed is given, it is taken as {speed:.0f} km/h.", speed=SPEED * 3.6))
    warn(
        say(
            "Switches, axle counters, signals, beacons and platforms were put in the usual places, with each station's "
            "middle at its kilometre. Compare them with the ground before you rely on them."
        )
    )
    layout = Layout()
    lay_line(layout, _line_name(rows), stops, round(SPEED, 3))
    return with_course(layout.network(area, f"{names[0]} to {names[-1]}"[:200]), rows, stops, figures, warn)


def _names_and_codes(rows: Sequence[Row]) -> tuple[list[str], list[str]]:
    has = rows[0].headings
    name_column = next(column for column in ("name", "station", "id") if column in has)
    id_column = "station" if "id" not in has and "name" in has else "id"
    taken: dict[str, Row] = {}
    names, codes = [], []
    for row in rows:
        names.append(" ".join(text(row, name_column).split()))
        codes.append("-".join(text(row, id_column).split()))
        if not names[-1]:
            raise row.error(name_column, say("it is empty."))
        if len(names[-1]) > 200 or re.search(r"[\x00-\x1f\x7f]", names[-1]):
            raise row.error(name_column, say("give a name of up to 200 printable characters."))
        if codes[-1] and not USABLE.fullmatch(codes[-1]):
            raise row.error(
                id_column, say("{cell!r} is not an id: use up to 30 letters, digits, - and _.", cell=codes[-1][:40])
            )
        if codes[-1] and taken.setdefault(codes[-1], row) is not row:
            raise row.error(id_column, say("{cell} is in row {row} too.", cell=codes[-1], row=taken[codes[-1]].number))
    return names, codes


def _loops(row: Row, figures: Figures) -> tuple[int, float | None]:
    """How many tracks a station has, and the length of its loop if that is given."""
    blank = text(row, "loop length") in ("", "-", "–", "—")
    length, where = None if blank else figures.read(row, "loop length", "m") or None, "loop length"
    said: dict[str, int | None] = {}  # None: a loop, or several
    for column, main in (("loop", 1), ("tracks", 0)):
        cell = text(row, column)
        if (word := fold(cell) or cell) in _YES:
            said[column] = None
        elif word in _NO:
            said |= {column: 1} if cell else {}
        elif not cell[0].isdecimal():
            raise row.error(column, say("{cell!r} is not understood. Write yes, no or a number.", cell=cell[:40]))
        elif (number := figures.read(row, column, "m")) >= 50 and column == "loop" and length is None:
            said[column], length, where = None, number, column  # nobody has fifty loops
        elif number.is_integer() and number + main <= MOST_ROADS:
            said[column] = max(int(number) + main, 1)
        else:
            raise row.error(
                column, say("{cell} is not a whole number up to {most}.", cell=cell[:40], most=MOST_ROADS - main)
            )
    roads = max((each or 2 for each in said.values()), default=2 if length else 1)
    if roads > 1 and 1 in said.values():
        raise row.error(
            "tracks", say("{cell} contradicts {other!r} in the loop column.", cell=row["tracks"], other=row["loop"])
        )
    if length and roads == 1:
        raise row.error(where, say("there is a length, but the station has no loop."))
    if length and length < shortest_loop(roads):
        least = shortest_loop(roads)
        raise row.error(
            where,
            say(
                "{length:g} m is too short. With {n} tracks, give at least {least:g} m.",
                length=length,
                n=roads,
                least=least,
            ),
        )
    return roads, length and float(round(length))


def _check_spacing(rows: Sequence[Row], stops: Sequence[Stop]) -> None:
    steps = [other.km - one.km for one, other in pairwise(stops)]
    rising = sum(step > 0 for step in steps) * 2 >= len(steps)
    for row, (one, other), step in zip(rows[1:], pairwise(stops), steps, strict=True):
        if step and (step > 0) != rising:
            stations = {"station": other.name, "km": other.km, "other": one.name, "before": one.km}
            turn = (
                say(
                    "{station} at km {km:g} follows {other} at km {before:g}, but the kilometres rise elsewhere.",
                    **stations,
                )
                if rising
                else say(
                    "{station} at km {km:g} follows {other} at km {before:g}, but the kilometres fall elsewhere.",
                    **stations,
                )
            )
            raise row.error("km", in_a_row(turn, say("List the stations in running order.")))
        if (gap := round(abs(step) * 1000)) < (needed := room_needed(one) + room_needed(other)):
            raise row.error(
                "km",
                say(
                    "{station} is only {gap} m from {other}, and the two need {needed:g} m between their middles. "
                    "Check the kilometres, shorten a loop or leave one station out.",
                    station=other.name,
                    gap=gap,
                    other=one.name,
                    needed=needed,
                ),
            )
        if abs(other.km - stops[0].km) > LONGEST_LINE:
            raise row.error("km", say("the line would be over {km} km long. Are these metres?", km=LONGEST_LINE))


def _lengthen_loops(stops: list[Stop], free: Sequence[int], warn: Warn) -> None:
    """Loops of no stated length start at their shortest. Each grows by up to 200 m, sharing the room with the next."""
    growth = dict.fromkeys(free, 200.0)
    for index, (one, other) in enumerate(pairwise(stops)):
        spare = round(abs(other.km - one.km) * 1000) - room_needed(one) - room_needed(other)
        for each in (sharing := [each for each in (index, index + 1) if each in growth]):
            growth[each] = min(growth[each], spare // len(sharing) * 2)
    lengths: dict[float, list[str]] = {}
    for index, extra in growth.items():
        if isinstance(stop := stops[index], CrossingStation):
            stops[index] = replace(stop, loop=stop.loop + extra)
            lengths.setdefault(stop.loop + extra, []).append(stop.name)
    for length, names in lengths.items():
        warn(
            say(
                "Loops with no length were taken as {length:g} m from switch to switch: {stations}.",
                length=length,
                stations=a_few(names, 8),
            )
        )


def _line_name(rows: Sequence[Row]) -> str:
    line = ""
    for row in rows:
        if line and text(row, "line") not in ("", line):
            raise row.error("line", say("a sheet holds one line, and this one began as {line}.", line=line))
        line = line or text(row, "line")
    return line or "L1"
