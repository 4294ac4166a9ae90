"""An instance as tables, for a workbook or a folder of CSV files."""

from collections.abc import Iterable, Sequence

from ...day.clock import parse_day_start, time_text
from ...instance import TASK_TYPES, Instance, Task
from ..native import INSTANCE_FORMAT, instance_version
from ..periods import periods_text
from ..tables.headers import loose
from ..tables.names import fold, item_cells, name_cell, quoted
from ..tables.xlsx_writer import ColumnHelp, OutputSheet, Value
from .pumps import with_pumps
from .vocabulary import ABSENCE_COLUMNS, ADD_PUMPS, DAY_START, DEADLINE, PARAMETERS
from .wages import WAGE_HEADERS

_LEVELS = ColumnHelp("From 1 (slowest) to 5 (fastest), or empty.", ["1", "2", "3", "4", "5"])
_ABSENT = ColumnHelp("Such as 09:00-10:30, from 11:00, until 09:00, or all day.", is_text=True)
_WAGE = ColumnHelp("Per hour, such as 42.50. Optional, but costs need one for every worker.")
_PARAMETER = ColumnHelp(
    "Write day_start and deadline as 07:30, and breaks as 12:00-12:45. "
    "objective is makespan, cost or both.",
    list(PARAMETERS),
)


def instance_tables(instance: Instance, to_fill_in: bool) -> list[OutputSheet]:
    """A workbook is `to_fill_in`: it has the columns of a real day even if they are empty."""
    is_real = to_fill_in or instance_version(instance) > 1
    start = parse_day_start(instance.day_start)
    return [
        _tasks(instance, is_real, start),
        _workers(instance, is_real, to_fill_in, start),
        _parameters(instance, start),
        _about(instance),
    ]


def _tasks(instance: Instance, is_real: bool, day_start: int | None) -> OutputSheet:
    task_cells = item_cells(task.id for task in instance.tasks)
    worker_cells = item_cells(worker.id for worker in instance.workers)
    keys = [key for key in Task.model_fields if is_real or key not in Task.added_fields]
    if all(task.minutes is None for task in instance.tasks):
        keys.remove("minutes")

    def cell(task: Task, key: str) -> Value:
        value = getattr(task, key)
        if key == "difficulty" and task.area is None and value == 1:
            return None
        if key == "not_before":
            return (value if day_start is None else time_text(value, day_start)) if value else None
        if isinstance(value, str):
            return name_cell(value)
        if isinstance(value, tuple):
            return ", ".join(task_cells[name] for name in value) or None
        if key == "minutes" and value:
            return ", ".join(f"{worker_cells[name]}: {time}" for name, time in value.items())
        return float(value) if value is not None else None

    rows = [[cell(task, key) for key in keys] for task in instance.tasks]
    types = [name_cell(kind) for kind in dict.fromkeys([*TASK_TYPES, *_skills(instance)])]
    helps = {
        "type": ColumnHelp("A task type from the sheet 'workers'.", types),
        "not_before": ColumnHelp(
            "The earliest start, such as 10:00. Not for a pump.", is_text=True
        ),
        "pinned_to": ColumnHelp("The only worker who may do it.", ids_of="workers"),
    }
    return OutputSheet("tasks", [keys, *rows], helps=helps)


def _skills(instance: Instance) -> dict[str, None]:
    return dict.fromkeys(skill for worker in instance.workers for skill in worker.skills)


def _workers(
    instance: Instance, is_real: bool, to_fill_in: bool, day_start: int | None
) -> OutputSheet:
    """The paper's Table 3. A skill that no task needs is quoted, or it would pass for notes."""
    needed = {task.type for task in instance.tasks}
    known = _skills(instance)
    types = [kind for kind in TASK_TYPES if kind in known]
    types += [kind for kind in known if kind not in TASK_TYPES]
    header = [
        name_cell(kind) if kind in (*TASK_TYPES, *needed) and fold(kind) != "id" else quoted(kind)
        for kind in types
    ]
    rows: list[list[Value]] = [["id", *header]]
    rows += ([name_cell(w.id), *map(w.skills.get, types)] for w in instance.workers)
    helps = dict.fromkeys(header, _LEVELS)
    taken = {loose(kind) for kind in (*types, *needed) if kind}

    def add_column(headers: Sequence[str], cells: Iterable[Value], help: ColumnHelp) -> None:
        free = next(name for name in headers if loose(name) not in taken)
        for row, cell in zip(rows, (free, *cells), strict=True):
            row.append(cell)
        helps[free] = help

    if is_real:
        absences = (periods_text(worker.absent, day_start) or None for worker in instance.workers)
        add_column(ABSENCE_COLUMNS["absent"].names, absences, _ABSENT)
    wages = [worker.wage for worker in instance.workers]
    if to_fill_in or set(wages) != {None}:
        add_column(WAGE_HEADERS, wages, _WAGE)
    return OutputSheet("workers", rows, helps=helps)


def _parameters(instance: Instance, day_start: int | None) -> OutputSheet:
    values = instance.parameters.model_dump()
    values["efficiency"] = ", ".join(map(repr, values["efficiency"]))
    if instance.day_start is not None:
        values[DAY_START] = instance.day_start
    if breaks := values.pop("breaks", None):
        values["breaks"] = periods_text(breaks, day_start)
    if DEADLINE in values and day_start is not None:
        values[DEADLINE] = time_text(values[DEADLINE], day_start)
    if with_pumps([task.model_dump() for task in instance.tasks]) is not None:
        values[ADD_PUMPS] = "no"
    return OutputSheet(
        "parameters", [("name", "value"), *values.items()], helps={"name": _PARAMETER}
    )


def _about(instance: Instance) -> OutputSheet:
    rows: list[tuple[str, Value]] = [
        ("name", "value"),
        ("format", INSTANCE_FORMAT),
        ("version", instance_version(instance)),
        ("instance", name_cell(instance.name)),
    ]
    if instance.meta is not None:
        rows.append(("meta", quoted(instance.model_dump(mode="json", include={"meta"})["meta"])))
    return OutputSheet("about", rows)
