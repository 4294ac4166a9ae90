"""The rows of the `tasks` and `workers` tables, as parts of an instance."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any

from ...day.calendar import Interval
from ...errors import Fault, InputError
from ...instance import PUMP, TASK_TYPES
from ...validation.limits import MAX_TASKS, MAX_WORKERS
from ..build_instance import type_spellings
from ..periods import read_period, read_periods, to_end_of_day
from ..tables.headers import ColumnSpec, is_for_notes, loose, match_headers, simplified
from ..tables.names import KnownNames, fold, is_blank, name_cell, quoted, read_name, split
from ..tables.numerals import RANK, truth_of
from ..tables.table import MARK_AS_NOTES, Sheet, Table, read_cell
from ..times import TimeReader
from . import vocabulary
from .vocabulary import (
    ABSENCE_COLUMNS,
    TASK_COLUMNS,
    TYPE_NAMES,
    WORKER_ID,
)
from .wages import WAGE, find_wages, wage_reader

_PAIR = re.compile(r"(.+)[:=\uff1a](.+)", re.DOTALL)
_LISTS = ("after", "neighbors", "successors")

_NumberReader = Callable[[str], int | float]


class Records:
    """An object for each row of a table, and the cells that could not be read."""

    def __init__(self, table: Table, limit: int) -> None:
        if len(table.rows) > limit:
            raise InputError(f"{table.sheet.place}: has more than the limit of {limit:,} rows")
        self.table, self.rows = table, table.rows
        self.unreadable: list[tuple[int, str, str]] = []
        self.items = [self.read(row, "id", read_name, table.cell(row, "id")) for row in self.rows]
        named = zip(self.items, self.rows, strict=True)
        self.ids = KnownNames({x["id"]: table.cell(row, "id") for x, row in named if "id" in x})

    def read(
        self, row: int, key: str, reader: Callable[[str], object], cell: str
    ) -> dict[str, Any]:
        try:
            return {key: read_cell(reader, cell)} if cell else {}
        except ValueError as error:
            self.unreadable.append((row, key, str(error)))
            return {}

    def cells(self, column: str, *keys: str) -> dict[tuple[str, str], str]:
        """Where each item has a value for `column`, which may also stand under other `keys`."""
        return {
            (column, item["id"]): self.table.place(row, key)
            for row, item in zip(self.rows, self.items, strict=True)
            for key in (*keys, column)
            if item.get(column) and self.table.cell(row, key)
        }

    def faults(self, name: str) -> Iterator[Fault]:
        yield from (Fault((), problem) for problem in self.table.problems)
        item_of = {row: item for item, row in enumerate(self.rows)}
        yield from (Fault((name, item_of[row], key), cause) for row, key, cause in self.unreadable)


def read_tasks(sheet: Sheet, times: TimeReader) -> Records:
    table = Table(sheet, TASK_COLUMNS)
    # A heading or a signature has spaces or a colon. A lone id is a task that lacks its details.
    table.drop_notes(re.compile(r"[\s:\uff1a]").search)
    pumps = {row for row in table.rows if _is_pump_row(table, row)}
    table.fill_ditto_marks(sparse_rows=pumps)
    records = Records(table, MAX_TASKS)
    _check_unread_columns(records)
    numerals = table.numerals("area", "difficulty")
    readers: dict[str, Callable[[str], object]] = {
        **dict.fromkeys(("block", "type", "paint", "pinned_to"), read_name),
        **{key: table.number_reader(numerals, key) for key in ("area", "difficulty")},
        **dict.fromkeys(_LISTS, records.ids.read_list),
        "pump": records.ids.read,
        "minutes": partial(_minutes, table.number_reader(numerals, "minutes")),
    }
    times = times.in_columns(table, "not_before")
    for row, task in zip(records.rows, records.items, strict=True):
        readers["not_before"] = times.at(table, row, "not_before").earliest
        for key, reader in readers.items():
            for column in table.all_columns.get(key, ()):
                found = records.read(
                    row, key, reader, _task_cell(records, key, table.at(row, column))
                )
                task |= {key: task[key] + found[key]} if found and key in task else found
        if row in pumps:
            task["type"] = PUMP
    _invert_successors(records)
    return records


def _is_pump_row(table: Table, row: int) -> bool:
    """A synonym of `pump` means a pump only if the row has no size; else it is a custom type."""
    kind = table.cell(row, "type")
    has_size = not all(is_blank(table.cell(row, key)) for key in ("area", "minutes"))
    return fold(kind) == PUMP or (not has_size and loose(kind) in map(loose, TYPE_NAMES[PUMP]))


def _task_cell(records: Records, key: str, cell: str) -> str:
    """The cell's text, or an empty string for a placeholder such as `-`."""
    if key in ("pump", *_LISTS):
        if cell in records.ids.names:
            return cell
        if cell == "0" and records.ids.read(cell) not in records.ids.names:
            return ""
    # A failed calculation must not fall back to the default.
    is_nan = key in ("area", "difficulty") and cell.lower() == "nan"
    return cell if is_nan else records.table.optional(key, cell)


def _invert_successors(records: Records) -> None:
    by_id = {task.get("id"): task for task in records.items}
    for row, task in zip(records.rows, records.items, strict=True):
        for name in task.pop("successors", ()):
            if name not in by_id:
                records.unreadable.append((row, "successors", f"unknown task id {name!r}"))
            elif "id" in task and task["id"] not in by_id[name].setdefault("after", []):
                by_id[name]["after"].append(task["id"])


def _check_unread_columns(records: Records) -> None:
    """A column that names other tasks is a rule between them, whatever its header."""
    table = records.table
    has_all_rules = {"after", "neighbors"} <= table.columns.keys()
    for column in table.unread_columns():
        if is_for_notes(header := table.heading(column)):
            continue
        # Short and numeric ids turn up in other columns by chance.
        has_hint = re.search(vocabulary.RELATION_HINTS, simplified(header))
        cells = {row: cell for row in table.rows if not is_blank(cell := table.at(row, column))}
        naming = sum(
            all(
                name in records.ids.names
                and name != table.cell(row, "id")
                and (has_hint or (len(name) > 1 and not name.isdigit()))
                for name in split(cell)
            )
            for row, cell in cells.items()
        )
        if (has_hint or not has_all_rules) and naming > len(cells) / 2:
            rules = "'after', 'successors', 'neighbors' or 'pump'"
            table.refuse(
                column, f"names tasks, so it may be a constraint: call it {rules}; {MARK_AS_NOTES}"
            )
    _report(table)


def _report(table: Table) -> None:
    table.report()
    for column in table.unread_columns():
        if re.search(vocabulary.OTHER_RULE_HINTS, simplified(table.heading(column))):
            name = table.column_name(column)
            table.sheet.notice(f"column {name} looks like a rule, but plans will not follow it")


def read_workers(sheet: Sheet, types: Collection[str], times: TimeReader) -> Records:
    """A column is a skill if its header is a built-in type, one of `types`, or in quotes."""
    spellings = type_spellings([*TASK_TYPES, *types, *_quoted_headers(sheet)])
    # A type may be called `id` or `absent`, so its column needs another key.
    taken = {"id", WAGE, *ABSENCE_COLUMNS}
    skills = {quoted(kind) if kind in taken else kind: kind for kind in spellings.values()}
    needed = {PUMP, *(spellings[kind] for kind in types)}
    columns = {key: _skill_column(kind, kind in needed) for key, kind in skills.items()}
    table = Table(sheet, {"id": WORKER_ID} | columns | ABSENCE_COLUMNS)
    find_wages(table)
    table.fill_ditto_marks()
    records = Records(table, MAX_WORKERS)
    _report(table)
    keys = sorted(table.columns.keys() - taken, key=table.columns.__getitem__)
    numerals, read_wage = table.numerals(*keys), wage_reader(table)
    for row, worker in zip(records.rows, records.items, strict=True):
        worker |= records.read(row, WAGE, read_wage, table.optional(WAGE, table.cell(row, WAGE)))
        worker["skills"] = {}
        for key in keys:
            if cell := table.optional(key, table.cell(row, key)):
                reader = partial(_level, key, table.number_reader(numerals, key))
                # An unreadable level still counts as the skill, or its tasks would be blamed too.
                if level := records.read(row, key, reader, cell).get(key, 1):
                    worker["skills"][skills[key]] = level
    _read_absences(records, times)
    return records


def _read_absences(records: Records, times: TimeReader) -> None:
    table = records.table
    listed = times.in_columns(table, "absent")
    paired = times.in_columns(table, "absent from", "absent until", "arrives at")
    for row, worker in zip(records.rows, records.items, strict=True):
        found, periods = [], partial(read_periods, listed.at(table, row, "absent"))
        for column in table.all_columns.get("absent", ()):
            cell = table.optional("absent", table.at(row, column))
            found += records.read(row, "absent", periods, cell).get("absent", ())
        worker["absent"] = [*found, *_absences_from_hours(records, row, paired)]


def _absences_from_hours(records: Records, row: int, times: TimeReader) -> list[Interval]:
    """The absences of a worker who arrives late, leaves early, or leaves and comes back."""
    table = records.table
    keys = "arrives at", "absent from", "absent until"
    arrives, leaves, back = (table.optional(key, table.cell(row, key)) for key in keys)

    def read(key: str, cell: str, reader: Callable[[TimeReader, str], Any]) -> Any:
        return records.read(row, key, partial(reader, times.at(table, row, key)), cell).get(key)

    arrival = read("arrives at", arrives, TimeReader.earliest) or 0
    late = [(0, arrival)] if arrival else []
    if back:
        away = read("absent until", back, lambda at, last: read_period(at, leaves, last))
        return late + ([away] if away else [])
    after = arrival + 1 if arrives else None
    departure = read("absent from", leaves, lambda at, x: at.from_start(x, at.time(x, after)))
    if departure is None:
        return late
    if departure < arrival:
        times.at(table, row, "arrives at").notice("is after they leave, so is read as their return")
        return [(departure, arrival)]
    return [*late, to_end_of_day(departure)]


def _skill_column(kind: str, is_needed: bool) -> ColumnSpec:
    worded = [f"{kind} level", f"{kind} skill", f"{kind}等级", *TYPE_NAMES.get(kind, ())]
    return ColumnSpec([name_cell(kind), quoted(kind), *(worded if is_needed else ())], RANK)


def _level(skill: str, read_number: _NumberReader, cell: str) -> int | float:
    """0 for no skill. A tick will do for the pump, where the level has no effect."""
    truth = truth_of(cell)
    return int(truth) if truth is False or (truth and skill == PUMP) else read_number(cell)


def _quoted_headers(sheet: Sheet) -> Iterator[str]:
    for row in sheet.rows:
        headers = [cell for cell in row if re.fullmatch(r'".+"', cell, re.DOTALL)]
        if headers and match_headers(row, {"id": WORKER_ID}):
            yield from map(read_name, headers)


def _minutes(read_number: _NumberReader, cell: str) -> dict[str, float]:
    minutes: dict[str, float] = {}
    for item in split(cell[1:-1] if cell[0] + cell[-1] == "{}" else cell):
        if not (pair := _PAIR.fullmatch(item)):
            raise ValueError(
                f"should list workers and minutes, as in 'W1: 25, W2: 30', got {item!r:.60}"
            )
        if (worker := read_name(pair[1].strip())) in minutes:
            raise ValueError(f"lists {worker!r:.60} twice")
        minutes[worker] = read_number(pair[2].strip())
    return minutes
