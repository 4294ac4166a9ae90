"""One table of a schedule, with times in minutes or on the clock."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...day.clock import DAY, clock_minutes, parse_day_start, time_text
from ...errors import InputError, listing
from ...schedule import Assignment, Schedule
from ...validation.documents import without_header
from ...validation.limits import MAX_TASKS, MAX_TIME
from ..native import SCHEDULE_FORMAT, SCHEDULE_VERSION
from ..tables.headers import ColumnSpec, names
from ..tables.names import read_name
from ..tables.numerals import TIME, read_truth
from ..tables.table import Sheet, Table

DECISIONS = ("worker", "start", "end", "mixes")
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
    "start": ColumnSpec(names("start, start time, begin, from, 开始, 开始时间, 开工时间"), TIME),
    "end": ColumnSpec(
        names("end, end time, finish, finish time, to, until, 结束, 结束时间, 完工时间"), TIME
    ),
    "mixes": ColumnSpec(
        names("mixes, mix, mixing, mixes paint, mix paint, 调漆, 配漆, 是否调漆, 是否配漆"),
        hints=r"\bmix|[调配]漆",
    ),
    "day_start": ColumnSpec(["day_start"]),
    "version": ColumnSpec(["version"]),
}
HEADERS = [name for spec in COLUMNS.values() for name in spec.names]


class TimedSchedule(NamedTuple):
    """A schedule, and the minutes after midnight at which it starts, if that is known."""

    schedule: Schedule
    day_start: int | None


@dataclass
class TaskRow:
    """What one row says about a task."""

    task: str
    decisions: dict[str, Any]
    table: Table
    row: int


@dataclass(frozen=True)
class DayStart:
    """When minute 0 is. In a plan that states this, `8` could mean 08:00, so it is refused."""

    minutes: int | None
    clock_only: bool

    def from_clock(self, clock: int, cell: str) -> int:
        if self.minutes is None:
            raise ValueError(
                f"{cell!r} is a clock time, but the day's start is unknown; give --day-start"
            )
        minute = clock - self.minutes
        if minute >= 0:
            return minute
        if minute + DAY <= DAY // 2:  # A night shift has passed midnight.
            return minute + DAY
        raise ValueError(
            f"{cell!r} is before the day starts at {time_text(0, self.minutes)}; "
            f"for the next day, write {time_text(clock + DAY, 0)}"
        )


def read_single_table(sheet: Sheet, day_start: int | None) -> TimedSchedule:
    """A schedule that is one table, with a row per task."""
    try:
        table = Table(sheet, COLUMNS)
    except InputError as error:
        raise InputError(f"{sheet.source}: {error}") from None
    tidy(table)
    table.require("worker", "start", "end")
    for version in _stated(table, "version", read_name):
        without_header({"version": version}, SCHEDULE_FORMAT, SCHEDULE_VERSION, sheet.source)
    stated = _stated(table, "day_start", parse_day_start)
    if len(stated) > 1:
        table.problems.append(f"{sheet.place}: the rows differ in their day_start")
    start = choose_day_start(sheet, next(iter(stated), None), day_start)
    found = list(entries(table, start))
    if table.problems:
        raise InputError(listing(sheet.source, table.problems))
    assignments = tuple(Assignment(entry.task, **entry.decisions) for entry in found)
    return TimedSchedule(Schedule(assignments), start.minutes)


def tidy(table: Table, title_rows: int = 0) -> None:
    """Leave out lines of notes, fill in ditto marks, and tell of what is not read."""
    table.drop_notes(bool)
    table.fill_ditto_marks()
    table.report(title_rows)


def choose_day_start(sheet: Sheet, stated: int | None, given: int | None) -> DayStart:
    if stated is not None and given not in (None, stated):
        sheet.notice(f"its times are read from its own day start, {time_text(0, stated)}")
    return DayStart(given if stated is None else stated, clock_only=stated is not None)


def entries(table: Table, day_start: DayStart) -> Iterator[TaskRow]:
    """The rows. Cells that cannot be read go to the table's problems."""
    if len(table.rows) > 2 * MAX_TASKS:
        table.problems.append(f"{table.sheet.place}: has more than {2 * MAX_TASKS:,} rows")
        return
    read_minute = table.number_reader(table.numerals("start", "end"), "start")

    def time(cell: str) -> int:
        if (clock := clock_minutes(cell)) is not None:
            return day_start.from_clock(clock, cell)
        if day_start.clock_only:
            raise ValueError(f"should be a clock time such as 08:15, got {cell!r:.60}")
        minute = read_minute(cell)
        if not isinstance(minute, int) or abs(minute) > MAX_TIME:
            raise ValueError(f"should be whole minutes, at most {MAX_TIME:,}, got {cell!r:.60}")
        return minute

    readers: dict[str, Callable[[str], object]] = {"worker": read_name, "start": time, "end": time}
    for row in table.rows:
        task = _required(table, row, "task", read_name)
        decisions = {
            key: _required(table, row, key, reader)
            for key, reader in readers.items()
            if key in table.columns
        }
        if "mixes" in table.columns:
            cell = table.optional("mixes", table.cell(row, "mixes"))
            decisions["mixes"] = bool(table.read(row, "mixes", read_truth, cell))
        if task is not None:
            yield TaskRow(task, decisions, table, row)


def _required(table: Table, row: int, key: str, reader: Callable[[str], Any]) -> Any:
    if not (cell := table.cell(row, key)):
        table.problems.append(f"{table.place(row, key)}: is missing")
    return table.read(row, key, reader, cell)


def _stated(table: Table, key: str, reader: Callable[[str], Any]) -> set[Any]:
    """The values in a column that should say the same in every row."""
    return {table.read(row, key, reader, table.cell(row, key)) for row in table.rows} - {None}
