"""The sheets of an instance, from a workbook or from a folder of CSV files."""

import logging
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path

from ...errors import InputError, some
from ...instance import TASK_TYPES
from ..disk import read_bytes, reporting
from ..tables.csv_reader import CSV_SUFFIXES, csv_sheet
from ..tables.encoding import decode
from ..tables.headers import loose
from ..tables.name_value import COLUMNS
from ..tables.table import Sheet
from ..tables.xlsx_reader import read_workbook
from .vocabulary import TABLES, TASK_COLUMNS, WORKER_ID

_REQUIRED = ("tasks", "workers")
_SPECS = (*TASK_COLUMNS.values(), WORKER_ID, *COLUMNS.values())
_HEADERS = (*TASK_TYPES, *(name for spec in _SPECS for name in spec.names))
_TITLES = {loose(name): (rank, key) for key in TABLES for rank, name in enumerate(TABLES[key])}

_log = logging.getLogger(__name__)


def table_of(title: str) -> str | None:
    """Which table a sheet's title or a file's stem stands for."""
    return _TITLES.get(loose(title), (0, None))[1]


def folder_sheets(folder: Path, encoding: str | None) -> dict[str, Sheet]:
    with reporting(folder, "read"):
        listed = sorted(file for file in folder.iterdir() if not file.name.startswith("."))
    files = [file for file in listed if file.suffix.lower() in CSV_SUFFIXES]
    # Excel saves "Unicode text" as .txt, which is also how people save their notes.
    texts = [file for file in listed if file.suffix.lower() == ".txt"]
    if not {table_of(file.stem) for file in files} >= set(_REQUIRED):
        files += [file for file in texts if table_of(file.stem) not in (None, "about")]
    found = _choose(folder, [f.stem for f in files], [f.name for f in files], "file {}.csv")
    chosen = {key: files[position] for key, position in found.items()}
    others = [file for file in dict.fromkeys(files + texts) if file not in chosen.values()]
    if near := [f.name for f in others if get_close_matches(loose(f.stem), _TITLES, cutoff=0.7)]:
        _log.warning(f"{folder}: ignored: {some(near)}")
    contents = {file: read_bytes(file) for file in chosen.values()}
    return {
        key: csv_sheet(
            decode(contents[file], str(file), encoding, contents.values()),
            file,
            str(folder),
            _HEADERS,
        )
        for key, file in chosen.items()
    }


def workbook_sheets(path: Path, content: bytes) -> dict[str, Sheet]:
    sheets = read_workbook(path, content, lambda title: table_of(title) is not None)
    titles = [sheet.title for sheet in sheets]
    found = _choose(path, titles, titles, "sheet {!r}")
    if others := [title for n, title in enumerate(titles) if n not in found.values()]:
        _log.warning(f"{path}: ignored: sheet {some(others)}")
    return {key: sheets[position] for key, position in found.items()}


def _choose(
    path: Path, titles: Sequence[str], shown: Sequence[str], wording: str
) -> dict[str, int]:
    """The position of each table among the titles. Its own name wins over any other."""
    claims = [(*_TITLES[loose(title)], n) for n, title in enumerate(titles) if table_of(title)]
    found: dict[str, int] = {}
    ranks: dict[str, int] = {}
    for rank, key, position in sorted(claims):
        best = ranks.setdefault(key, rank)
        if found.setdefault(key, position) != position and (best or not rank):
            raise InputError(
                f"{path}: both {shown[found[key]]!r} and {shown[position]!r} hold the {key}"
            )
    if missing := [wording.format(key) for key in _REQUIRED if key not in found]:
        others = f"; it has {some(shown)}" if shown else ""
        raise InputError(f"{path}: has no {' and no '.join(missing)}{others}")
    return found
