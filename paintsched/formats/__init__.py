"""Reading and writing instances, schedules and profiles."""

from contextlib import suppress
from os import PathLike
from pathlib import Path

import tomli_w

from ..bundled import bundled_path, data_path
from ..day.clock import parse_day_start
from ..errors import InputError
from ..instance import Instance
from ..instance import InstanceSource as InstanceSource
from ..instance import as_instance as as_instance
from ..profile import Profile
from ..result import Result
from ..schedule import Schedule
from . import native
from .build_instance import as_read
from .disk import check_writable, read_text, reporting, write_atomically, write_together
from .instances.instance_sheets import table_of
from .instances.parameters import DayStarts
from .instances.writer import instance_tables
from .overrides import on_one_clock as on_one_clock
from .overrides import refuse_two_clocks
from .overrides import with_day_start as with_day_start
from .overrides import with_objective as with_objective
from .readers import INSTANCE_FORMATS as INSTANCE_FORMATS
from .readers import INSTANCE_READERS, SCHEDULE_READERS, SourceFile
from .schedules.terms import terms_document
from .schedules.work_orders import schedule_rows, work_order_sheets
from .syntax import is_json, json_text, parse_json, parse_toml
from .tables.csv_reader import CSV_SUFFIXES
from .tables.csv_writer import csv_text
from .tables.xlsx_writer import workbook_bytes
from .times import read_now as read_now

FilePath = str | PathLike[str]


def read_instance(
    source: FilePath,
    *,
    encoding: str | None = None,
    format: str | None = None,
    day_start: str | None = None,
) -> Instance:
    """Read an instance, telling its format by its content.

    Parameters
    ----------
    source
        The name of a bundled instance, such as ``"sp105"``, or the path of a JSON file, a job shop
        file, an iMOPSE file, an ``.xlsx`` workbook or a folder of CSV files.
    encoding
        The encoding of text that is not Unicode, such as ``"cp949"``. By default it is guessed.
    format
        For a job shop file that fits two formats: ``"flexible"``, ``"classic"``, ``"taillard"`` or
        ``"assembly"``. Other kinds of file ignore these. ``"imopse"`` is never needed.
    day_start
        The clock time of minute 0, such as ``"07:30"``. It replaces one that sheets state, and
        their other clock times stay.

    Returns
    -------
    Instance
        The validated instance.

    Raises
    ------
    InputError
        If the source cannot be read or is no valid instance. The message lists every fault.
    """
    file = SourceFile(
        instance_path(source), DayStarts(parse_day_start(day_start)), encoding, format
    )
    return with_day_start(file.read(INSTANCE_READERS), day_start)


as_instance.register(str | PathLike, read_instance)


def read_day_and_plan(
    source: FilePath,
    path: Path,
    day_start: str | None,
    encoding: str | None,
    format: str | None,
    replanning: bool = False,
) -> tuple[Instance, Schedule]:
    """Either file may have clock times that count from a start which only the other states."""
    plan = None
    with suppress(InputError):  # It is read again below, when the day's own start is known.
        plan = read_schedule(path, day_start, encoding=encoding)
    stated = plan._origin.day_start if plan else None
    starts = DayStarts(parse_day_start(day_start), parse_day_start(stated))
    file = SourceFile(instance_path(source), starts, encoding, format)
    instance = with_day_start(file.read(INSTANCE_READERS), day_start)
    plan = plan or read_schedule(path, instance.day_start, encoding=encoding)
    refuse_two_clocks(instance, plan, replanning)
    return on_one_clock(instance, plan), plan


def read_plan(instance: Instance, path: FilePath, replanning: bool) -> Schedule:
    """A schedule of this instance, whose minutes count from the same time of day."""
    plan = read_schedule(path, instance.day_start)
    refuse_two_clocks(instance, plan, replanning)
    return plan


def instance_path(source: FilePath) -> Path:
    """The file or folder that `read_instance` reads. One of a folder's tables stands for it."""
    path = Path(source)
    with reporting(path, "read"):
        # A folder of results that is named after a bundled instance must not hide it.
        ours = path.is_file() or (path.is_dir() and any(table_of(f.stem) for f in path.iterdir()))
        if not ours and (bundled := bundled_path(source)):
            return bundled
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
        If the suffix is unknown, the file cannot be written, or two types differ only in letter
        case or spacing. An existing file is then unchanged.
    """
    instance, path = as_read(as_instance(instance), str(target)), Path(target)
    if is_folder_target(target):
        tables = instance_tables(instance, to_fill_in=False)
        write_together({path / f"{table.title}.csv": csv_text(table.rows) for table in tables})
    elif path.suffix.lower() == ".xlsx":
        write_atomically(path, workbook_bytes(instance_tables(instance, to_fill_in=True), path))
    else:
        write_atomically(path, json_text(native.instance_document(instance)))


def is_folder_target(target: FilePath) -> bool:
    """Whether an instance is written there as CSV files. An unknown suffix is an `InputError`."""
    with reporting(path := Path(target), "written"):
        is_folder = path.is_dir() or not (path.suffix[1:2].isalpha() or path.exists())
    if is_folder or str(target).endswith("/"):
        return True
    if path.suffix.lower() not in (".json", ".xlsx", ""):
        raise InputError(
            f"{path}: an instance's name should end in .json or .xlsx; for CSV, name a folder"
        )
    return False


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
    file = SourceFile(Path(source), DayStarts(parse_day_start(day_start)), encoding)
    return file.read(SCHEDULE_READERS)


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
        A schedule, or a result that has one. A result adds its solver, status and bound, and in a
        workbook the changes of a replan.
    target
        A path that ends in ``.json``, ``.csv`` or ``.xlsx``. A workbook includes work orders.
    day_start
        The clock time of minute 0, such as ``"07:30"``. CSV and workbooks then show clock times.
        By default, the instance's own.

    Raises
    ------
    InputError
        If the result has no schedule, the suffix is unknown or the file cannot be written.
    """
    check_schedule_target(path := Path(target))
    instance = with_day_start(as_instance(instance), day_start)
    start = parse_day_start(instance.day_start)
    schedule, document = native.schedule_of(outcome), native.schedule_document(instance, outcome)
    terms = instance._origin.terms
    if isinstance(outcome, Result) and outcome.objective != "makespan":
        terms = terms._replace(objective=outcome.objective)
    rows = document.pop("assignments")
    document |= terms_document(terms) | {"assignments": rows}
    if path.suffix.lower() == ".xlsx":
        changes = None
        if isinstance(outcome, Result) and (schedule.now or outcome.changes):
            changes = outcome.changes
        tables = work_order_sheets(instance, schedule, document, start, changes)
        write_atomically(path, workbook_bytes(tables, path))
    elif path.suffix.lower() == ".csv":
        write_atomically(path, csv_text(schedule_rows(schedule, start, terms)))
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
