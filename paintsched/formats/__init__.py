"""Reading and writing instances, schedules and profiles."""

from os import PathLike
from pathlib import Path

import tomli_w

from ..bundled import bundled_names, data_path
from ..day.clock import parse_day_start
from ..errors import InputError, some
from ..instance import Instance
from ..profile import Profile
from ..result import Result
from ..schedule import Schedule
from . import native
from .disk import check_writable, read_bytes, read_text, reporting, write_atomically, write_together
from .instances.instance_sheets import folder_sheets, table_of, workbook_sheets
from .instances.reader import instance_from_sheets
from .instances.writer import instance_tables
from .job_shops.documents import is_shop_document, read_shop_document
from .job_shops.text import TEXT_FORMATS, read_shop_text
from .schedules.edited_workbook import read_edited_workbook
from .schedules.schedule_table import HEADERS, TimedSchedule, read_single_table
from .schedules.work_orders import schedule_rows, work_order_sheets
from .syntax import is_json, json_text, parse_json, parse_toml
from .tables.csv_reader import CSV_SUFFIXES, csv_sheet
from .tables.csv_writer import csv_text
from .tables.encoding import check_encoding, decode
from .tables.xlsx_reader import is_workbook
from .tables.xlsx_writer import workbook_bytes

FilePath = str | PathLike[str]
InstanceSource = Instance | FilePath

INSTANCE_FORMATS = tuple(TEXT_FORMATS)


def read_instance(
    source: FilePath, *, encoding: str | None = None, format: str | None = None
) -> Instance:
    """Read an instance, telling its format by its content.

    Parameters
    ----------
    source
        The name of a bundled instance, such as ``"sp105"``, or the path of a JSON file, a job shop
        file, an ``.xlsx`` workbook or a folder of CSV files.
    encoding
        The encoding of text that is not Unicode, such as ``"cp949"``. By default it is guessed.
    format
        For a job shop file that fits two formats: ``"flexible"``, ``"classic"``, ``"taillard"`` or
        ``"assembly"``. Other kinds of file ignore it.

    Returns
    -------
    Instance
        The validated instance.

    Raises
    ------
    InputError
        If the source cannot be read or is no valid instance. The message lists every fault.
    """
    check_encoding(encoding)
    if format is not None and format not in INSTANCE_FORMATS:
        raise InputError(f"unknown format {format!r:.60}; choose from {some(INSTANCE_FORMATS)}")
    path = instance_path(source)
    if path.is_dir():
        return instance_from_sheets(folder_sheets(path, encoding), str(path), path.resolve().name)
    if is_workbook(path, content := read_bytes(path)):
        return instance_from_sheets(workbook_sheets(path, content), str(path), path.stem)
    text = decode(content, str(path), encoding)
    if is_json(text) or (_has_json_suffix(path) and not text.lstrip()[:1].isdigit()):
        if is_shop_document(data := parse_json(text, str(path))):
            return read_shop_document(data, path)
        return native.instance_from_document(data, str(path), path.stem)
    if path.suffix.lower() in CSV_SUFFIXES:
        raise InputError(f"{path}: an instance in CSV is a folder with tasks.csv and workers.csv")
    return read_shop_text(text, path, format)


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


def write_instance(instance: InstanceSource, target: FilePath) -> None:
    """Write an instance.

    Parameters
    ----------
    instance
        The instance to write, or its name or path.
    target
        A path that ends in ``.json`` or ``.xlsx``, or a folder for CSV files.

    Raises
    ------
    InputError
        If the suffix is unknown or the file cannot be written. An existing file is then unchanged.
    """
    instance, path = as_instance(instance), Path(target)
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


def read_schedule(
    source: FilePath, day_start: str | None = None, *, encoding: str | None = None
) -> Schedule:
    """Read a schedule, without checking that it is feasible.

    Parameters
    ----------
    source
        The path of a JSON file, a CSV file or an ``.xlsx`` workbook, which may have been edited.
    day_start
        The clock time of minute 0, such as ``"07:30"``. Needed only for clock times in a file that
        does not state it.
    encoding
        The encoding of text that is not Unicode, such as ``"cp949"``. By default it is guessed.

    Returns
    -------
    Schedule
        The assignments, in minutes from 0.

    Raises
    ------
    InputError
        If the file cannot be read, or its sheets contradict each other.
    """
    return read_timed_schedule(Path(source), parse_day_start(day_start), encoding).schedule


def read_timed_schedule(
    path: Path, day_start: int | None, encoding: str | None = None
) -> TimedSchedule:
    check_encoding(encoding)
    if is_workbook(path, content := read_bytes(path)):
        return read_edited_workbook(path, content, day_start)
    text = decode(content, str(path), encoding)
    if is_json(text) or _has_json_suffix(path):
        data = parse_json(text, str(path))
        return TimedSchedule(native.schedule_from_document(data, str(path)), day_start)
    return read_single_table(csv_sheet(text, path, str(path), HEADERS), day_start)


def write_schedule(
    instance: InstanceSource,
    outcome: Result | Schedule,
    target: FilePath,
    day_start: str | None = None,
) -> None:
    """Write a schedule.

    Parameters
    ----------
    instance
        The instance that the schedule is for, or its name or path.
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
    instance = as_instance(instance)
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
    text = read_text(path)
    parse = parse_json if is_json(text) or _has_json_suffix(path) else parse_toml
    return native.profile_from_document(parse(text, str(path)), str(path))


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
    write_atomically(
        path, json_text(document) if _has_json_suffix(path) else tomli_w.dumps(document)
    )


def check_profile_target(path: Path) -> None:
    check_writable(path)
    if path.suffix.lower() not in (".toml", ".json", ""):
        raise InputError(f"{path}: a profile's name should end in .toml or .json")


def _has_json_suffix(path: Path) -> bool:
    return path.suffix.lower() == ".json"
