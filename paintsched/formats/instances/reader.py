"""An instance from its tables: tasks, workers, and optionally parameters and about."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from ...day.clock import day_start_text
from ...day.origin import Origin
from ...errors import Fault, InputError, Location, listing, some
from ...instance import PUMP, Instance
from ..build_instance import build_instance, unify_types
from ..native import INSTANCE_FORMAT, INSTANCE_VERSION
from ..syntax import parse_json
from ..tables.cells import StoredDate
from ..tables.name_value import NameValueTable, read_about
from ..tables.names import read_name
from ..tables.table import Sheet, Table
from .parameters import DayStarts, read_parameters, time_reader
from .pumps import with_pumps
from .records import Records, read_tasks, read_workers
from .vocabulary import ABOUT, ABSENCE_COLUMNS, ADD_PUMPS

T = TypeVar("T")


def instance_from_sheets(
    sheets: Mapping[str, Sheet], source: str, name: str, starts: DayStarts
) -> Instance:
    problems: list[str] = []
    filled = {title: sheet for title, sheet in sheets.items() if not sheet.is_empty}
    stated = _attempt(filled.get("parameters"), partial(read_parameters, starts=starts), problems)
    parameters, parameter_table, times = stated or ({}, None, time_reader(starts))
    tasks = _attempt(sheets["tasks"], partial(read_tasks, times=times), problems)
    types = [task["type"] for task in tasks.items if "type" in task] if tasks else []
    workers = _attempt(sheets["workers"], partial(read_workers, types=types, times=times), problems)
    about = _attempt(filled.get("about"), _read_about, problems)
    if tasks is None or workers is None or problems:
        tables = [part.table for part in (tasks, workers, parameter_table) if part]
        found = (problem for table in tables for problem in table.problems)
        raise InputError(listing(source, [*problems, *found]))

    document: dict[str, Any] = {"name": name, "workers": workers.items, "tasks": tasks.items}
    if about is not None:
        title = about.get("instance", _title)
        document |= {"name": name if title is None else title, "meta": about.get("meta", _meta)}
    unify_types(document)
    for task in tasks.items:
        if "minutes" in task:
            task["minutes"] = {workers.ids.match(name): n for name, n in task["minutes"].items()}
        if "pinned_to" in task:
            task["pinned_to"] = workers.ids.match(task["pinned_to"])
    faults = _add_pumps(tasks, workers) if parameters.pop(ADD_PUMPS, True) else []
    document |= {"tasks": tasks.items, "parameters": parameters}
    if times.day_start is not None:
        document["day_start"] = day_start_text(times.day_start)
    faults += [*_dated_ids(tasks), *tasks.faults("tasks"), *workers.faults("workers")]
    for part in filter(None, (parameter_table, about)):
        faults += [Fault((), problem) for problem in part.table.problems]
    instance = build_instance(
        document, source, partial(_place, tasks, workers, parameter_table), faults
    )
    _report_unskilled(instance, workers.table)
    cells = (
        workers.cells("absent", *ABSENCE_COLUMNS)
        | tasks.cells("pinned_to")
        | tasks.cells("not_before")
    )
    instance._origin = Origin(source, cells)
    return instance


def _attempt(sheet: Sheet | None, read: Callable[[Sheet], T], problems: list[str]) -> T | None:
    """A sheet with no table must not hide what is wrong with the others."""
    try:
        return None if sheet is None else read(sheet)
    except InputError as error:
        problems.append(str(error))
        return None


def _read_about(sheet: Sheet) -> NameValueTable | None:
    return read_about(sheet, INSTANCE_FORMAT, INSTANCE_VERSION, ABOUT)


def _title(cell: str) -> str:
    """A day may well be named by its date."""
    return str(cell) if isinstance(cell, StoredDate) else read_name(cell)


def _meta(cell: str) -> object:
    try:
        return parse_json(cell, "meta")
    except InputError:
        return cell  # Plain words are notes too.


def _add_pumps(tasks: Records, workers: Records) -> list[Fault]:
    if (completed := with_pumps(tasks.items)) is None:
        return []
    added = [task["id"] for _, task in completed if task.get("type") == PUMP]
    if not any(PUMP in worker["skills"] for worker in workers.items):
        cause = (
            "no worker has the skill 'pump', which spraying needs; "
            f"to plan without pumps, set the parameter {ADD_PUMPS} to no"
        )
        return [Fault(("workers",), cause)]
    tasks.table.sheet.notice(f"has no pump row, so each block that sprays got one: {some(added)}")
    tasks.rows = [tasks.rows[origin] for origin, _ in completed]
    tasks.items = [task for _, task in completed]
    return []


def _dated_ids(tasks: Records) -> list[Fault]:
    """The likely cause of unknown ids in a table in which some ids have become dates."""
    named = {
        name for task in tasks.items for key in ("after", "neighbors") for name in task.get(key, ())
    }
    if not (dates := tasks.table.dated_names()) or named <= tasks.ids.names:
        return []
    cause = (
        f"Excel made dates of ids (read {dates[0]}); format the cells as text, and type them again"
    )
    return [Fault(("tasks",), cause)]


def _place(
    tasks: Records, workers: Records, parameter_table: NameValueTable | None, location: Location
) -> str:
    records = tasks if location[:1] == ("tasks",) else workers
    match location:
        case ("workers", int(item), "skills", str(key), *_) | (_, int(item), str(key), *_):
            return records.table.place(records.rows[item], key)
        case ("parameters", str(key), *_) if parameter_table:
            return f"{parameter_table.table.place(parameter_table.rows[key], 'value')}: {key}"
        case ("tasks" | "workers", *_):
            return records.table.sheet.place
    return ""


def _report_unskilled(instance: Instance, table: Table) -> None:
    """A line of text below the table would otherwise pass for a worker."""
    listed = {name for task in instance.tasks for name in task.minutes or ()}
    if idle := [w.id for w in instance.workers if not w.skills and w.id not in listed]:
        table.sheet.notice(f"workers with no skill: {some(idle)}")
