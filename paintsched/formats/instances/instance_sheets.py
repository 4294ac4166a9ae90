"""The sheets of an instance, from a workbook or from a folder of CSV files."""

import logging
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from ...errors import InputError, some
from ...instance import TASK_TYPES, Task
from ..disk import read_bytes, reporting
from ..tables.csv_reader import CSV_SUFFIXES, csv_sheet
from ..tables.encoding import decode
from ..tables.names import fold
from ..tables.table import Sheet
from ..tables.xlsx_reader import read_workbook

_TABLES = ("tasks", "workers", "parameters", "about")
_HEADERS = (*Task.model_fields, *TASK_TYPES, "name", "value")

_log = logging.getLogger(__name__)


def table_of(title: str) -> str | None:
    """Which table a sheet's title or a file's stem stands for."""
    return next((name for name in _TABLES if fold(title) in (name, name.removesuffix("s"))), None)


def folder_sheets(folder: Path, encoding: str | None) -> dict[str, Sheet]:
    with reporting(folder, "read"):
        files = sorted(file for file in folder.iterdir() if file.suffix.lower() in CSV_SUFFIXES)
    strays = [file for file in files if not table_of(file.stem) and file.name[0] != "."]
    if near := [file.name for file in strays if get_close_matches(fold(file.stem), _TABLES)]:
        _log.warning(f"{folder}: ignored: {some(near)}")
    contents = {file: read_bytes(file) for file in files if table_of(file.stem)}
    texts = {f: decode(raw, str(f), encoding, contents.values()) for f, raw in contents.items()}
    sheets = [
        (table_of(f.stem) or "", csv_sheet(texts[f], f, str(folder), _HEADERS)) for f in texts
    ]
    return _one_each(folder, sheets, "file {}.csv", [file.name for file in files])


def workbook_sheets(path: Path, content: bytes) -> dict[str, Sheet]:
    sheets = read_workbook(path, content, lambda title: table_of(title) is not None)
    found = [(name, sheet) for sheet in sheets if (name := table_of(sheet.title))]
    tables = _one_each(path, found, "sheet {!r}", [sheet.title for sheet in sheets])
    if others := [sheet.title for sheet in sheets if not table_of(sheet.title)]:
        _log.warning(f"{path}: ignored: sheet {some(others)}")
    return tables


def _one_each(
    path: Path, found: Iterable[tuple[str, Sheet]], wording: str, present: list[str]
) -> dict[str, Sheet]:
    sheets: dict[str, Sheet] = {}
    for name, sheet in found:
        if name in sheets:
            raise InputError(f"{path}: both {sheets[name].place} and {sheet.place} hold the {name}")
        sheets[name] = sheet
    if missing := [wording.format(name) for name in _TABLES[:2] if name not in sheets]:
        others = f"; it has {some(present)}" if present else ""
        raise InputError(f"{path}: has no {' and no '.join(missing)}{others}")
    return sheets
