"""Files in and out, in the format that their names call for."""

from os import PathLike
from pathlib import Path

import tomli_w

from ..bundled import bundled_names, data_path
from ..errors import InputError
from ..instance import Instance
from ..profile import Profile
from ..result import Result
from ..schedule import Schedule
from ..validation.documents import validate, without_header
from . import native
from .clock import parse_day_start
from .disk import check_writable, reporting, write_atomically, write_together
from .edits import read_edited_workbook
from .fjs import read_fjs
from .instances.instance_sheets import (
    CSV_SUFFIXES,
    csv_sheet,
    folder_sheets,
    table_of,
    workbook_sheets,
)
from .pages import workbook_bytes
from .schedules.schedule_table import COLUMNS, TimedSchedule, read_single_table
from .spelling import type_spellings, with_plain_keys
from .spreadsheet import instance_from_sheets
from .syntax import json_text, read_json, read_toml
from .tables.csv_writer import csv_text
from .template import instance_pages
from .work_orders import schedule_pages, schedule_rows

PROFILE_FORMAT, PROFILE_VERSION = "paintsched-profile", 1

FilePath = str | PathLike[str]

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers", ".et")


def read_instance(source: FilePath) -> Instance:
    """Read a bundled instance by name, a JSON, `.fjs` or `.xlsx` file, or a folder of CSV files."""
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
    """Write an instance as `.json` or `.xlsx`; a name with no suffix is a folder for CSV files."""
    path = Path(target)
    with reporting(path, "written"):
        is_folder = path.is_dir() or not (path.suffix[1:2].isalpha() or path.exists())
    if is_folder or str(target).endswith("/"):
        pages = instance_pages(instance)
        write_together({path / f"{page.title}.csv": csv_text(page.rows) for page in pages})
    elif path.suffix.lower() == ".xlsx":
        write_atomically(path, workbook_bytes(instance_pages(instance), path))
    elif path.suffix.lower() in (".json", ""):
        write_atomically(path, json_text(native.instance_document(instance)))
    else:
        raise InputError(
            f"{path}: an instance's name should end in .json or .xlsx; for CSV, name a folder"
        )


def read_schedule(source: FilePath, day_start: str | None = None) -> Schedule:
    """Read a schedule from JSON, CSV or a workbook, without judging whether it is feasible.

    `day_start`, such as "07:30", is needed only for clock times in a file that does not state it.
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
    """Write a schedule, or a result's, as `.json`, `.csv`, or `.xlsx` with work orders.

    With a `day_start` such as "07:30", CSV and workbooks show clock times.
    """
    path, start = Path(target), parse_day_start(day_start)
    check_schedule_target(path)
    schedule, document = native.schedule_of(outcome), native.schedule_document(instance, outcome)
    if path.suffix.lower() == ".xlsx":
        pages = schedule_pages(instance, schedule, document, start)
        write_atomically(path, workbook_bytes(pages, path))
    elif path.suffix.lower() == ".csv":
        write_atomically(path, csv_text(schedule_rows(schedule, start)))
    else:
        write_atomically(path, json_text(document))


def check_schedule_target(path: Path) -> None:
    check_writable(path)
    if path.suffix.lower() not in (".json", ".csv", ".xlsx", ""):
        raise InputError(f"{path}: a schedule's name should end in .json, .csv or .xlsx")


def read_profile(source: FilePath | None = None) -> Profile:
    """Read a generator profile; by default, that of the bundled instances."""
    path = data_path("profile.toml") if source is None else Path(source)
    data = with_plain_keys(Profile, read_json(path) if _is_json(path) else read_toml(path))
    content = without_header(data, PROFILE_FORMAT, PROFILE_VERSION, str(path))
    if isinstance(types := content.get("types"), dict):
        spelling = type_spellings(types)
        if len(set(spelling.values())) < len(types):
            raise InputError(f"{path}: types: one type is given twice, in different spellings")
        content["types"] = {spelling[name]: kind for name, kind in types.items()}
    return validate(Profile, content, str(path))


def write_profile(profile: Profile, target: FilePath) -> None:
    """Write a generator profile as TOML, or as JSON if the name ends in `.json`."""
    path = Path(target)
    check_profile_target(path)
    document = {"format": PROFILE_FORMAT, "version": PROFILE_VERSION}
    document |= profile.model_dump(mode="json", exclude_none=True)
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
