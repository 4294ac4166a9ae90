"""Reading and writing instances, schedules and profiles."""

from os import PathLike
from pathlib import Path

import tomli_w

from ..bundled import bundled_names, data_path
from ..errors import InputError
from ..instance import Instance
from ..profile import Profile
from ..result import Result
from ..schedule import Schedule
from . import native
from .clock import parse_day_start
from .disk import check_writable, reporting, write_atomically, write_together
from .instances.instance_sheets import folder_sheets, table_of, workbook_sheets
from .instances.reader import instance_from_sheets
from .instances.writer import instance_tables
from .job_shop import read_fjs
from .schedules.edited_workbook import read_edited_workbook
from .schedules.schedule_table import COLUMNS, TimedSchedule, read_single_table
from .schedules.work_orders import schedule_rows, work_order_sheets
from .syntax import json_text, read_json, read_toml
from .tables.csv_reader import CSV_SUFFIXES, csv_sheet
from .tables.csv_writer import csv_text
from .tables.xlsx_writer import workbook_bytes

FilePath = str | PathLike[str]
InstanceSource = Instance | FilePath

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers", ".et")


def read_instance(source: FilePath) -> Instance:
    """Read an instance.

    Parameters
    ----------
    source
        The name of a bundled instance, such as ``"sp105"``, or the path of a JSON file, a job shop
        file, an ``.xlsx`` workbook or a folder of CSV files.

    Returns
    -------
    Instance
        The validated instance.

    Raises
    ------
    InputError
        If the source cannot be read or is no valid instance. The message lists every fault.
    """
    path = instance_path(source)
    if path.is_dir():
        return instance_from_sheets(folder_sheets(path), str(path), path.resolve().name)
    suffix = _readable_suffix(path)
    if suffix in _WORKBOOK_SUFFIXES:
        return instance_from_sheets(workbook_sheets(path), str(path), path.stem)
    if suffix in CSV_SUFFIXES:
        raise InputError(f"{path}: an instance in CSV is a folder with tasks.csv and workers.csv")
    if suffix in (".fjs", ".fjsp"):
        return read_fjs(path)
    return native.instance_from_document(read_json(path), str(path), path.stem)


def as_instance(source: InstanceSource) -> Instance:
    """The instance itself, or the one that a name or a path stands for."""
    if isinstance(source, Instance):
        return source
    if not isinstance(source, str | PathLike):
        raise InputError(f"instance: should be an Instance, a name or a path, got {source!r:.60}")
    return read_instance(source)


def instance_path(source: FilePath) -> Path:
    """The file or folder that `read_instance` reads. One of a folder's tables stands for it."""
    path = Path(source)
    with reporting(path, "read"):
        # A folder of results that is named after a bundled instance must not hide it.
        ours = path.is_file() or (path.is_dir() and any(table_of(f.stem) for f in path.iterdir()))
        if source in bundled_names() and not ours:
            return data_path("instances", f"{source}.json")
        if not path.exists():
            raise InputError(
                f"{source}: no such file, nor a bundled instance (sp101 to sp114, sp201 to sp214)"
            )
    return path.parent if path.suffix.lower() in CSV_SUFFIXES and table_of(path.stem) else path


def write_instance(instance: Instance, target: FilePath) -> None:
    """Write an instance.

    Parameters
    ----------
    instance
        The instance to write.
    target
        A path that ends in ``.json`` or ``.xlsx``, or a folder for CSV files.

    Raises
    ------
    InputError
        If the suffix is unknown or the file cannot be written. An existing file is then unchanged.
    """
    path = Path(target)
    with reporting(path, "written"):
        is_folder = path.is_dir() or not (path.suffix[1:2].isalpha() or path.exists())
    if is_folder or str(target).endswith("/"):
        tables = instance_tables(instance)
        write_together({path / f"{table.title}.csv": csv_text(table.rows) for table in tables})
    elif path.suffix.lower() == ".xlsx":
        write_atomically(path, workbook_bytes(instance_tables(instance), path))
    elif path.suffix.lower() in (".json", ""):
        write_atomically(path, json_text(native.instance_document(instance)))
    else:
        raise InputError(
            f"{path}: an instance's name should end in .json or .xlsx; for CSV, name a folder"
        )


def read_schedule(source: FilePath, day_start: str | None = None) -> Schedule:
    """Read a schedule, without checking that it is feasible.

    Parameters
    ----------
    source
        The path of a JSON file, a CSV file or an ``.xlsx`` workbook, which may have been edited.
    day_start
        The clock time of minute 0, such as ``"07:30"``. Needed only for clock times in a file that
        does not state it.

    Returns
    -------
    Schedule
        The assignments, in minutes from 0.

    Raises
    ------
    InputError
        If the file cannot be read, or its sheets contradict each other.
    """
    return read_timed_schedule(Path(source), parse_day_start(day_start)).schedule


def read_timed_schedule(path: Path, day_start: int | None) -> TimedSchedule:
    suffix = _readable_suffix(path)
    if suffix in _WORKBOOK_SUFFIXES:
        return read_edited_workbook(path, day_start)
    if suffix in CSV_SUFFIXES:
        return read_single_table(csv_sheet(path, str(path), COLUMNS), day_start)
    return TimedSchedule(native.schedule_from_document(read_json(path), str(path)), day_start)


def write_schedule(
    instance: Instance, outcome: Result | Schedule, target: FilePath, day_start: str | None = None
) -> None:
    """Write a schedule.

    Parameters
    ----------
    instance
        The instance that the schedule is for.
    outcome
        A schedule, or a result that has one. A result adds its solver, status and bound.
    target
        A path that ends in ``.json``, ``.csv`` or ``.xlsx``. A workbook includes work orders.
    day_start
        The clock time of minute 0, such as ``"07:30"``. CSV and workbooks then show clock times.

    Raises
    ------
    InputError
        If the result has no schedule, the suffix is unknown or the file cannot be written.
    """
    path, start = Path(target), parse_day_start(day_start)
    check_schedule_target(path)
    schedule, document = native.schedule_of(outcome), native.schedule_document(instance, outcome)
    if path.suffix.lower() == ".xlsx":
        tables = work_order_sheets(instance, schedule, document, start)
        write_atomically(path, workbook_bytes(tables, path))
    elif path.suffix.lower() == ".csv":
        write_atomically(path, csv_text(schedule_rows(schedule, start)))
    else:
        write_atomically(path, json_text(document))


def check_schedule_target(path: Path) -> None:
    check_writable(path)
    if path.suffix.lower() not in (".json", ".csv", ".xlsx", ""):
        raise InputError(f"{path}: a schedule's name should end in .json, .csv or .xlsx")


def read_profile(source: FilePath | None = None) -> Profile:
    """Read a generator profile.

    Parameters
    ----------
    source
        The path of a TOML or JSON file. By default, the profile of the bundled instances.

    Returns
    -------
    Profile
        The validated profile.

    Raises
    ------
    InputError
        If the file cannot be read or is no valid profile.
    """
    path = data_path("profile.toml") if source is None else Path(source)
    data = read_json(path) if _is_json(path) else read_toml(path)
    return native.profile_from_document(data, str(path))


def write_profile(profile: Profile, target: FilePath) -> None:
    """Write a generator profile.

    Parameters
    ----------
    profile
        The profile to write.
    target
        A path that ends in ``.toml`` or ``.json``.

    Raises
    ------
    InputError
        If the suffix is unknown or the file cannot be written.
    """
    path = Path(target)
    check_profile_target(path)
    document = native.profile_document(profile)
    write_atomically(path, json_text(document) if _is_json(path) else tomli_w.dumps(document))


def check_profile_target(path: Path) -> None:
    check_writable(path)
    if path.suffix.lower() not in (".toml", ".json", ""):
        raise InputError(f"{path}: a profile's name should end in .toml or .json")


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


def _readable_suffix(path: Path) -> str:
    if (suffix := path.suffix.lower()) in _OTHER_SPREADSHEETS:
        raise InputError(f"{path}: {suffix} files cannot be read; save it as .xlsx")
    return suffix
