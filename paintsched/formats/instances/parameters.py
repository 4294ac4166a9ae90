"""The `parameters` table, which also says how the times of all tables are to be read."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...day.calendar import Interval
from ..periods import read_periods
from ..tables.headers import loose
from ..tables.name_value import NameValueTable
from ..tables.numerals import Numerals, read_truth, truth_of
from ..tables.table import Sheet
from ..times import Numbers, TimeReader, read_day_start
from .vocabulary import (
    ADD_PUMPS,
    DAY_START,
    DEADLINE,
    OBJECTIVE,
    OBJECTIVES,
    PARAMETERS,
)


class DayStarts(NamedTuple):
    """Minutes after midnight. `given` replaces what sheets state, and `default` yields to it."""

    given: int | None = None
    default: int | None = None


def read_parameters(
    sheet: Sheet, starts: DayStarts
) -> tuple[dict[str, Any], NameValueTable, TimeReader]:
    """The parameters, their table, and how the times of all tables are to be read."""
    named = NameValueTable(sheet, PARAMETERS)
    stated = named.get(DAY_START, read_day_start)
    if None not in (stated, starts.given) and stated != starts.given:
        sheet.notice(
            f"its {DAY_START} is replaced by the one given; other clock times are unchanged"
        )
    times, numerals = time_reader(starts, stated), named.table.numerals("value")
    if stated is not None:
        named.get(DAY_START, times.at(named.table, named.rows[DAY_START], "value").note_date)
    values: dict[str, Any] = {"breaks": _breaks(named, numerals, times) or None}
    for key in (key for key in named.rows if key not in (DAY_START, "breaks")):
        reader: Callable[[str], Any]
        if key == ADD_PUMPS:
            reader = read_truth
        elif key == OBJECTIVE:
            reader = read_objective
        elif key == DEADLINE:
            at = times.at(named.table, named.rows[key], "value")
            reader = (replace(at, numbers=Numbers.MINUTES) if named.unit(key) else at).deadline
        elif key == "efficiency":
            reader = partial(_efficiencies, named.number_reader(numerals, key))
        else:
            reader = named.number_reader(numerals, key)
        values[key] = named.get(key, reader)
    return {key: value for key, value in values.items() if value is not None}, named, times


def read_objective(cell: str) -> str:
    for objective, words in OBJECTIVES.items():
        if loose(cell) in map(loose, words):
            return objective
    raise ValueError(f"should be makespan, cost or both, got {cell!r:.60}")


def time_reader(starts: DayStarts, stated: int | None = None) -> TimeReader:
    known = (start for start in (starts.given, stated, starts.default) if start is not None)
    return TimeReader.of_file(next(known, None), is_stated=stated is not None)


def _breaks(named: NameValueTable, numerals: Numerals, times: TimeReader) -> list[Interval]:
    """They may be spread over several rows, such as `lunch` and `coffee break`."""
    table, rows = named.table, named.all_rows.get("breaks", [])
    cells = {row: table.optional("value", table.cell(row, "value")) for row in rows}
    if rows:
        read_number = named.number_reader(numerals, "breaks")
        times = replace(times, read_number=read_number).among(cells.values())

    def read(row: int, cell: str) -> list[Interval]:
        if truth_of(cell):
            raise ValueError(f"should be periods such as 12:00-12:30, got {cell!r:.60}")
        return read_periods(times.at(table, row, "value"), cell)

    found = (table.read(row, "value", partial(read, row), cell) for row, cell in cells.items())
    return [period for periods in found for period in periods or ()]


def _efficiencies(read_number: Callable[[str], float], cell: str) -> list[float]:
    """Five numbers. Bare commas separate them only if nothing else does."""
    cell = re.sub(r"\s+%", "%", cell.strip("[]()"))
    items = re.split(r",\s+|[;/\s\uff0c\uff1b\u3001]+", cell)
    if len(items) != 5:
        items = re.split(r"[,;\s]+", cell)
    if len(items) != 5:
        raise ValueError(f"should be five numbers, for levels 1 to 5, got {cell!r:.60}")
    return [read_number(item) for item in items]
