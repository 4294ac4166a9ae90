"""The rows of the `tasks`, `workers` and `parameters` tables, as parts of an instance."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ...errors import Fault, InputError
from ...instance import TASK_TYPES, Parameters, Task
from ...validation.limits import MAX_TASKS, MAX_WORKERS
from ..build_instance import type_spellings
from ..tables.name_value import NameValueTable
from ..tables.names import fold, name_cell, quoted, read_name, read_names, split
from ..tables.numerals import Numerals, StoredNumber, read_truth
from ..tables.table import Sheet, Table
from .pumps import ADD_PUMPS

_TASK_COLUMNS = {key: (key,) for key in Task.model_fields} | {
    "id": ("id", "task id", "task"),
    "type": ("type", "task type"),
    "area": ("area", "area m2"),
    "after": ("after", "predecessors"),
    "neighbors": ("neighbors", "neighbor"),
}
_UNITS = {"area": ("m2", "m^2", "sqm", "平方米"), "minutes": ("min", "mins", "minutes")}
_WORKER_ID = ("id", "worker id", "worker")
_PAIR = re.compile(r"(.+)[:=\uff1a](.+)", re.DOTALL)


@dataclass
class Records:
    """Objects, the row that each came from, and the cells that could not be read."""

    table: Table
    items: list[dict[str, Any]] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    unreadable: list[tuple[int, str, str]] = field(default_factory=list)

    def read(
        self, row: int, key: str, reader: Callable[[str], object], cell: str
    ) -> dict[str, Any]:
        try:
            return {key: reader(cell)} if cell else {}
        except ValueError as error:
            self.unreadable.append((row, key, str(error)))
            return {}

    def faults(self, name: str) -> Iterator[Fault]:
        yield from (Fault((), problem) for problem in self.table.problems)
        item_of = {row: item for item, row in enumerate(self.rows)}
        yield from (Fault((name, item_of[row], key), cause) for row, key, cause in self.unreadable)


def read_tasks(sheet: Sheet) -> Records:
    records = _records(Table(sheet, _TASK_COLUMNS, _UNITS), MAX_TASKS)
    table = records.table
    ids = {task["id"] for task in records.items if "id" in task}
    numerals = table.numerals("area", "difficulty")
    readers: dict[str, Callable[[str], object]] = {
        **dict.fromkeys(("block", "type", "paint", "pump"), read_name),
        **dict.fromkeys(("area", "difficulty"), numerals.read),
        **dict.fromkeys(("after", "neighbors"), partial(read_names, known=ids)),
        "minutes": partial(_minutes, numerals),
    }
    for row, task in zip(records.rows, records.items, strict=True):
        for key, reader in readers.items():
            cell = table.cell(row, key)
            names_a_task = key in ("pump", "after", "neighbors") and cell in ids
            # A failed calculation must not fall back to the default.
            is_nan = key in ("area", "difficulty") and cell.lower() == "nan"
            if not names_a_task and not is_nan:
                cell = table.optional(row, key)
            task |= records.read(row, key, reader, cell)
    return records


def read_workers(sheet: Sheet, types: Iterable[str]) -> Records:
    """A column is a skill if its header is a built-in type, one of `types`, or in quotes."""
    spellings = type_spellings([*TASK_TYPES, *types, *_quoted_headers(sheet)])
    # A type may be called `id`, so its column needs another key.
    skills = {quoted(kind) if kind == "id" else kind: kind for kind in spellings.values()}
    wanted = {key: (name_cell(kind), quoted(kind)) for key, kind in skills.items()}
    records = _records(Table(sheet, {"id": _WORKER_ID} | wanted), MAX_WORKERS)
    table = records.table
    keys = sorted(table.columns.keys() - {"id"}, key=table.columns.__getitem__)
    numerals = table.numerals(*keys)
    for row, worker in zip(records.rows, records.items, strict=True):
        worker["skills"] = {}
        for key in keys:
            if cell := table.optional(row, key):
                # An unreadable level still counts as the skill, or its tasks would be blamed too.
                level = records.read(row, key, numerals.read, cell).get(key, 1)
                worker["skills"][skills[key]] = level
    return records


def read_parameters(sheet: Sheet) -> tuple[dict[str, Any], NameValueTable]:
    named = NameValueTable(sheet, (*Parameters.model_fields, ADD_PUMPS))
    numerals = named.table.numerals("value")
    readers: dict[str, Callable[[str], Any]] = {
        "efficiency": partial(_efficiencies, numerals),
        ADD_PUMPS: read_truth,
    }
    values = {key: named.get(key, readers.get(key, numerals.read)) for key in named.rows}
    return {key: value for key, value in values.items() if value is not None}, named


def _efficiencies(numerals: Numerals, cell: str) -> list[float]:
    """Five numbers. Bare commas separate them only if nothing else does."""
    cell = cell.strip("[]()")
    items = re.split(r",\s+|[;\s]+", cell)
    if len(items) != 5:
        items = re.split(r"[,;\s]+", cell)
    if len(items) != 5:
        raise ValueError(f"should be five numbers, for levels 1 to 5, got {cell!r:.60}")
    # An efficiency is never in the thousands, so any mark in it is the decimal mark.
    return [numerals.read(StoredNumber(item.replace(",", "."))) for item in items]


def _records(table: Table, limit: int) -> Records:
    if len(table.rows) > limit:
        raise InputError(f"{table.sheet.place}: has more than the limit of {limit:,} rows")
    table.report_unread()
    records = Records(table, rows=table.rows)
    records.items = [
        records.read(row, "id", read_name, table.cell(row, "id")) for row in table.rows
    ]
    return records


def _quoted_headers(sheet: Sheet) -> Iterator[str]:
    for row in sheet.rows:
        if any(fold(cell) in map(fold, _WORKER_ID) for cell in row):
            yield from (read_name(cell) for cell in row if cell.startswith('"'))


def _minutes(numerals: Numerals, cell: str) -> dict[str, float]:
    minutes: dict[str, float] = {}
    for item in split(cell[1:-1] if cell[0] + cell[-1] == "{}" else cell):
        if not (pair := _PAIR.fullmatch(item)):
            raise ValueError(
                f"should list workers and minutes, as in 'W1: 25, W2: 30', got {item!r:.60}"
            )
        if (worker := read_name(pair[1].strip())) in minutes:
            raise ValueError(f"lists {worker!r:.60} twice")
        minutes[worker] = numerals.read(pair[2].strip())
    return minutes
