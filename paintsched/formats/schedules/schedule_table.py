"""One table of a schedule, with times in minutes or on the clock."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...day.clock import day_start_text, time_text
from ...day.origin import Origin, Terms
from ...errors import InputError, listing
from ...schedule import Assignment, Schedule
from ...validation.documents import without_header
from ...validation.limits import MAX_TASKS
from ..instances.parameters import read_objective
from ..native import SCHEDULE_FORMAT, SCHEDULE_VERSION
from ..tables.headers import ColumnSpec, names
from ..tables.names import is_blank, read_name, split
from ..tables.numerals import TIME, read_truth
from ..tables.table import Sheet, Table
from ..times import Numbers, TimeReader, read_day_start

DECISIONS = ("worker", "start", "end", "mixes")
ACTUAL = {"start": "actual start", "end": "actual end"}
COLUMNS = {
    "task": ColumnSpec(
        names("task, task id, id, task no, task name, job, 任务, 任务编号, 任务号, 任务名称")
    ),
    "worker": ColumnSpec(
        names(
            "worker, worker id, worker name, assigned to, painter, employee, "
            "工人, 人员, 员工, 工号, 姓名"
        )
    ),
    "start": ColumnSpec(
        names("start, start time, planned start, begin, from, 开始, 开始时间, 开工时间"), TIME
    ),
    "end": ColumnSpec(
        names(
            "end, end time, finish, finish time, planned end, to, until, 结束, 结束时间, 完工时间"
        ),
        TIME,
    ),
    "actual start": ColumnSpec(
        names(
            "actual start, actual start time, real start, start (actual), started, started at, "
            "实际开始, 实际开始时间, 实际开工时间"
        ),
        TIME,
        r"(actual|real)\b.*(start|beg)|实际开",
    ),
    "actual end": ColumnSpec(
        names(
            "actual end, actual end time, actual finish, real end, end (actual), ended, ended at, "
            "finished at, 实际结束, 实际结束时间, 实际完工时间"
        ),
        TIME,
        r"(actual|real)\b.*(end|fin)|实际[结完]",
    ),
    "mixes": ColumnSpec(
        names("mixes, mix, mixing, mixes paint, mix paint, 调漆, 配漆, 是否调漆, 是否配漆"),
        hints=r"\bmix|[调配]漆",
    ),
    "day_start": ColumnSpec(["day_start"]),
    "now": ColumnSpec(["now"]),
    "day_deadline": ColumnSpec(["day_deadline"]),
    "day_objective": ColumnSpec(["day_objective"]),
    "day_carries_over": ColumnSpec(["day_carries_over"]),
    "version": ColumnSpec(["version"]),
}
HEADERS = [name for spec in COLUMNS.values() for name in spec.names]


@dataclass
class TaskRow:
    """What one row says about a task, and in which of its `columns`."""

    task: str
    decisions: dict[str, Any]
    columns: dict[str, str]
    table: Table
    row: int

    def place(self, key: str | None = None) -> str:
        return self.table.place(self.row, self.columns.get(key or ""))


def read_single_table(sheet: Sheet, day_start: int | None) -> Schedule:
    """A schedule that is one table, with a row per task."""
    try:
        table = Table(sheet, COLUMNS)
    except InputError as error:
        raise InputError(f"{sheet.source}: {error}") from None
    tidy(table)
    table.require("worker", "start", "end")
    for version in (versions := _stated(table, "version", read_name)):
        without_header({"version": version}, SCHEDULE_FORMAT, SCHEDULE_VERSION, sheet.source)
    stated = _common(table, "day_start", read_day_start)
    times = choose_day_start(sheet, stated, day_start, is_ours=bool(versions))
    now = _common(table, "now", times.moment)
    terms = Terms(
        _common(table, "day_deadline", times.deadline),
        _common(table, "day_objective", read_objective),
        _common(table, "day_carries_over", lambda cell: tuple(map(read_name, split(cell)))) or (),
    )
    found = list(entries(table, times))
    if table.problems:
        raise InputError(listing(sheet.source, table.problems))
    assignments = tuple(Assignment(entry.task, **entry.decisions) for entry in found)
    cells = {("task", entry.task): f"row {entry.row + 1}" for entry in found}
    origin = Origin(sheet.source, cells, day_start_text(times.day_start), terms)
    return Schedule(assignments, now=now or 0)._read_from(origin)


def tidy(table: Table, title_rows: int = 0) -> None:
    """Leave out lines of notes, fill in ditto marks, and tell of what is not read."""
    table.drop_notes(bool)
    table.fill_ditto_marks()
    table.report(title_rows)


def choose_day_start(
    sheet: Sheet, stated: int | None, given: int | None, is_ours: bool
) -> TimeReader:
    """The reader of a plan's times. One that we wrote without a day start is in minutes."""
    if stated is not None and given not in (None, stated):
        sheet.notice(f"its times are read from its own day start, {time_text(0, stated)}")
    times = TimeReader.of_file(given if stated is None else stated, stated is not None)
    numbers = Numbers.MINUTES if is_ours and stated is None else times.numbers
    return replace(times, numbers=numbers, place=f"{sheet.source}: {sheet.place}")


def entries(table: Table, times: TimeReader) -> Iterator[TaskRow]:
    """The rows. Cells that cannot be read go to the table's problems."""
    if len(table.rows) > 2 * MAX_TASKS:
        table.problems.append(f"{table.sheet.place}: has more than {2 * MAX_TASKS:,} rows")
        return
    times = times.in_columns(table, *ACTUAL, *ACTUAL.values())
    if table.columns.keys() & ACTUAL.values():
        table.sheet.notice("actual times replace the planned ones; where there is none, those stay")
    for row in table.rows:
        task = _required(table, row, "task", read_name)
        columns = {key: key for key in ("worker", *ACTUAL) if key in table.columns}
        columns |= {
            key: real for key, real in ACTUAL.items() if not is_blank(table.cell(row, real))
        }
        decisions: dict[str, Any] = {}
        for key in filter(columns.__contains__, ("worker", "end", "start")):
            time = partial(times.at(table, row, columns[key]).time, before=decisions.get("end"))
            decisions[key] = _required(
                table, row, columns[key], time if key in ACTUAL else read_name
            )
        if "mixes" in table.columns:
            cell = table.optional("mixes", table.cell(row, "mixes"))
            decisions["mixes"] = bool(table.read(row, "mixes", read_truth, cell))
            columns["mixes"] = "mixes"
        if task is not None:
            yield TaskRow(task, decisions, columns, table, row)


def _required(table: Table, row: int, key: str, reader: Callable[[str], Any]) -> Any:
    if not (cell := table.cell(row, key)):
        advice = "; to have it replanned, type a time from now on" * (key == "start")
        table.problems.append(f"{table.place(row, key)}: is missing{advice}")
    return table.read(row, key, reader, cell)


def _common(table: Table, key: str, reader: Callable[[str], Any]) -> Any:
    """The one value of a column, or None if it is empty."""
    if len(values := _stated(table, key, reader)) > 1:
        table.problems.append(f"{table.sheet.place}: the rows differ in their {key}")
    return next(iter(values), None)


def _stated(table: Table, key: str, reader: Callable[[str], Any]) -> set[Any]:
    """The values in a column that should say the same in every row."""
    return {table.read(row, key, reader, table.cell(row, key)) for row in table.rows} - {None}
