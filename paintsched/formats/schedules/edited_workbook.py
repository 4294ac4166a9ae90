"""A schedule from a workbook that may have been edited on any of its sheets.

A task appears on several sheets, and people change it on one. The hidden copy of the workbook as
it was issued tells which value is the new one. Without that copy, all sheets must agree.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...day.clock import day_start_text, time_text
from ...day.origin import Origin, Terms
from ...errors import InputError, listing, some
from ...schedule import Assignment, Schedule
from ..instances.parameters import read_objective
from ..native import SCHEDULE_FORMAT, SCHEDULE_VERSION
from ..tables.headers import ColumnSpec
from ..tables.name_value import NameValueTable, read_about
from ..tables.names import KnownNames, fold, read_name
from ..tables.table import Sheet, Table
from ..tables.xlsx_reader import read_workbook
from ..times import TimeReader, read_day_start
from .schedule_table import (
    ACTUAL,
    COLUMNS,
    DECISIONS,
    TaskRow,
    choose_day_start,
    entries,
    read_single_table,
    tidy,
)
from .work_orders import (
    ABOUT,
    CALENDAR_LABELS,
    CARRIED_OVER,
    CHANGES,
    DETAILS,
    ISSUED,
    MIXING,
    OWNER_LABEL,
)

_FACTS = ("instance", "makespan", "cost", "solver", "status", "lower_bound", "seconds")

_COLUMNS = {key: COLUMNS[key] for key in ("task", *DECISIONS, *ACTUAL.values())} | {
    key: ColumnSpec([key]) for key in DETAILS
}
_ABOUT = {key: ColumnSpec([key]) for key in (*_FACTS, "day_start", "now", "deadline", "objective")}
_Decisions = dict[str, dict[str, Any]]
_READ_ONLY = "the change is ignored: only worker, start, end and mixes can be edited here"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ScheduleSheet:
    """A sheet's rows. All work orders are of one `kind`; any other sheet is a kind of its own."""

    kind: str
    owner: str | None
    table: Table
    entries: list[TaskRow]

    @property
    def is_mixing_list(self) -> bool:
        return self.kind == fold(MIXING)


@dataclass
class WorkbookContents:
    """All that a workbook's sheets say."""

    views: list[ScheduleSheet] = field(default_factory=list)
    about: NameValueTable | None = None
    day_start: int | None = None
    now: int = 0
    terms: Terms = field(default_factory=Terms)
    ignored: list[Sheet] = field(default_factory=list)

    @property
    def problems(self) -> list[str]:
        tables = [part.table for part in (*self.views, self.about) if part]
        return [problem for table in tables for problem in table.problems]

    def facts(self) -> dict[str, str | None]:
        return {key: self.about.get(key, str) for key in _FACTS} if self.about else {}


def read_edited_workbook(path: Path, content: bytes, day_start: int | None) -> Schedule:
    sheets = [sheet for sheet in read_workbook(path, content) if not sheet.is_empty]
    if len(sheets) == 1:
        return read_single_table(sheets[0], day_start)
    copy = next((sheet for sheet in sheets if fold(sheet.title) == fold(ISSUED)), None)
    book = _read_contents([sheet for sheet in sheets if sheet is not copy], day_start)
    issued = _read_contents(_issued_sheets(copy), None) if copy else WorkbookContents()
    _restore_ids(book, issued)
    if not book.views:
        raise InputError(f"{path}: has no sheet with the columns task, worker, start and end")
    if problems := [*book.problems, *_repeats(book)]:
        raise InputError(listing(str(path), problems))
    if issued.problems:
        raise InputError(f"{path}: the hidden sheet {ISSUED!r} is damaged; delete it")
    for sheet in book.ignored:
        sheet.notice("ignored, as it has no header with task and start")

    before = _as_issued(issued, book.day_start)
    edits, places = _edits(book, issued, before, str(path))
    dropped = _deletions(book, issued, edits)
    if copy and (changed := [task for task, changes in edits.items() if changes]):
        _log.warning(
            f"{path}: using your edits to {some(changed)}; other sheets may be out of date"
        )
    for notice in _unread_edits(book, issued):
        _log.warning(f"{path}: {notice}")
    tasks = dict.fromkeys(entry.task for view in book.views for entry in view.entries)
    rows = {task: before.get(task, {}) | edits[task] for task in tasks if task not in dropped}
    cells = {("task", e.task): e.place() for view in book.views[::-1] for e in view.entries}
    for task, changes in edits.items() if copy else ():
        if changes:
            cells["task", task] = " and ".join(dict.fromkeys(places[task, key] for key in changes))
    origin = Origin(str(path), cells, day_start_text(book.day_start), book.terms)
    return Schedule(_assignments(rows, str(path)), now=book.now)._read_from(origin)


def _read_contents(sheets: Sequence[Sheet], given_start: int | None) -> WorkbookContents:
    book, times = WorkbookContents(), TimeReader.of_file(given_start, is_stated=False)
    about = next((sheet for sheet in sheets if fold(sheet.title) == ABOUT), None)
    if about is not None:
        try:
            book.about = read_about(about, SCHEDULE_FORMAT, SCHEDULE_VERSION, _ABOUT)
        except InputError as error:
            raise InputError(f"{about.source}: {error}") from None
        stated = book.about.get("day_start", read_day_start) if book.about else None
        times = choose_day_start(about, stated, given_start, is_ours=book.about is not None)
    book.day_start = times.day_start
    if facts := book.about:
        book.now = facts.get("now", times.moment) or 0
        book.terms = Terms(
            facts.get("deadline", times.deadline), facts.get("objective", read_objective)
        )
    for sheet in sheets:
        if sheet is not about and not sheet.is_empty:
            if view := _schedule_sheet(sheet, times):
                book.views.append(view)
            elif fold(sheet.title) == fold(CARRIED_OVER):
                book.terms = book.terms._replace(carried_over=_listed_tasks(sheet))
            elif fold(sheet.title) != CHANGES:
                book.ignored.append(sheet)
    return book


def _listed_tasks(sheet: Sheet) -> tuple[str, ...]:
    table = Table(sheet, {"task": COLUMNS["task"]}, default_header=["task"])
    names = (table.read(row, "task", read_name, table.cell(row, "task")) for row in table.rows)
    return tuple(filter(None, names))


def _schedule_sheet(sheet: Sheet, times: TimeReader) -> ScheduleSheet | None:
    try:
        table = Table(sheet, _COLUMNS)
    except InputError:
        return None
    if not table.columns.keys() & {*ACTUAL, *ACTUAL.values()}:
        return None
    owner = _owner(table)
    has_pauses = any(row[:1] and row[0] in CALENDAR_LABELS for row in sheet.rows[1:2])
    tidy(table, title_rows=0 if owner is None else 1 + has_pauses)
    view = ScheduleSheet(
        OWNER_LABEL if owner else fold(sheet.title), owner, table, list(entries(table, times))
    )
    for entry in view.entries:
        if owner is not None:
            entry.decisions.setdefault("worker", owner)
        if view.is_mixing_list:
            entry.decisions.setdefault("mixes", True)
    return view


def _owner(table: Table) -> str | None:
    for number, row in enumerate(table.sheet.rows[: table.header_row]):
        label, name, *rest = [*filter(None, row), "", ""]
        if fold(label) == fold(OWNER_LABEL):
            if any(rest):
                table.sheet.notice(f"ignored as a note in row {number + 1}: {rest[0]!r:.60}")
            return table.read(number, OWNER_LABEL, read_name, name)
    return None


def _restore_ids(book: WorkbookContents, issued: WorkbookContents) -> None:
    """Typed into a new cell, the id `0012` becomes the number 12."""
    tasks = KnownNames({e.task: e.task for view in issued.views for e in view.entries})
    workers = KnownNames({view.owner: view.owner for view in issued.views if view.owner})
    for entry in (entry for view in book.views for entry in view.entries):
        entry.task = tasks.match(entry.task, entry.table.cell(entry.row, "task"))
        if worker := entry.decisions.get("worker"):
            entry.decisions["worker"] = workers.match(worker)


def _assignments(rows: _Decisions, source: str) -> tuple[Assignment, ...]:
    gaps = [
        f"task {task!r}: no sheet gives its {key}"
        for task, row in rows.items()
        for key in ("worker", "start", "end")
        if key not in row
    ]
    if gaps:
        raise InputError(listing(source, gaps))
    return tuple(Assignment(task, **row) for task, row in rows.items())


def _issued_sheets(copy: Sheet) -> list[Sheet]:
    rows = defaultdict(list)
    for title, *cells in filter(None, copy.rows[1:]):
        rows[title].append(cells)
    return [Sheet(copy.source, title, cells) for title, cells in rows.items()]


def _repeats(book: WorkbookContents) -> Iterator[str]:
    first: dict[tuple[str, str], TaskRow] = {}
    for view in book.views:
        for entry in view.entries:
            if (other := first.setdefault((view.kind, entry.task), entry)) is not entry:
                yield (
                    f"{entry.table.place(entry.row, 'task')}: {entry.task!r} is also in "
                    f"{other.table.place(other.row)}; delete one of the two rows"
                )


def _as_issued(issued: WorkbookContents, day_start: int | None) -> _Decisions:
    """The decisions before any edit. If the day's start was moved, clock times stay."""
    shift = 0 if issued.day_start is None or day_start is None else issued.day_start - day_start
    before: _Decisions = defaultdict(dict)
    for view in issued.views:
        for entry in view.entries:
            for key, value in entry.decisions.items():
                before[entry.task][key] = value + shift if key in ("start", "end") else value
    return before


def _edits(
    book: WorkbookContents, issued: WorkbookContents, before: _Decisions, source: str
) -> tuple[_Decisions, dict[tuple[str, str], str]]:
    """The new values by task, and the cell of each."""
    edits: _Decisions = defaultdict(dict)
    places, conflicts = {}, []
    for task, key, value, place in _stated_values(book, issued):
        if value == before.get(task, {}).get(key):
            continue
        if key not in edits[task]:
            edits[task][key], places[task, key] = value, place
        elif (other := edits[task][key]) != value:
            ours, theirs = (_shown(key, each, book.day_start) for each in (value, other))
            conflicts.append(
                f"{place}: {task!r} has {key} {ours}, but {theirs} in {places[task, key]}"
            )
    if conflicts:
        raise InputError(listing(source, conflicts))
    return edits, places


def _stated_values(
    book: WorkbookContents, issued: WorkbookContents
) -> Iterator[tuple[str, str, object, str]]:
    for view in book.views:
        for entry in view.entries:
            for key in filter(entry.decisions.__contains__, DECISIONS):
                yield entry.task, key, entry.decisions[key], entry.place(key)
    for view, task in _missing_rows(book, issued):
        if view.is_mixing_list:
            yield task, "mixes", False, view.table.sheet.place


def _shown(key: str, value: Any, day_start: int | None) -> str:
    return time_text(value, day_start) if key in ("start", "end") else repr(value)


def _missing_rows(
    book: WorkbookContents, issued: WorkbookContents
) -> Iterator[tuple[ScheduleSheet, str]]:
    """Tasks that have left a sheet which is still there, and did not move to another work order."""
    sheets = {(view.kind, view.owner) for view in book.views}
    listed = {(view.kind, entry.task) for view in book.views for entry in view.entries}
    for view in issued.views:
        if (view.kind, view.owner) in sheets:
            yield from ((view, e.task) for e in view.entries if (view.kind, e.task) not in listed)


def _deletions(book: WorkbookContents, issued: WorkbookContents, edits: _Decisions) -> set[str]:
    dropped = set()
    for view, task in _missing_rows(book, issued):
        handed_over = view.owner is not None and "worker" in edits[task]
        if not view.is_mixing_list and not handed_over:
            view.table.sheet.notice(f"the row of {task!r} was deleted, so nobody does that task")
            dropped.add(task)
    return dropped


def _unread_edits(book: WorkbookContents, issued: WorkbookContents) -> Iterator[str]:
    """Changes that a schedule has no place for."""
    was = {(view.kind, e.task): e for view in issued.views for e in view.entries}
    for view in book.views:
        for entry in view.entries:
            old = was.get((view.kind, entry.task), entry)
            for key in filter(view.table.columns.__contains__, DETAILS):
                if view.table.cell(entry.row, key) != old.table.cell(old.row, key):
                    yield f"{view.table.place(entry.row, key)}: {_READ_ONLY}"
    facts = book.facts()
    for key, value in issued.facts().items():
        if facts.get(key, value) != value:
            yield f"sheet 'about', {key}: the change is ignored, as this only records the run"
    titles = {view.table.sheet.title for view in book.views}
    if gone := [t for view in issued.views if (t := view.table.sheet.title) not in titles]:
        yield f"sheet {some(gone)} was renamed or deleted, which changes no task"
    if None not in (book.day_start, issued.day_start) and book.day_start != issued.day_start:
        yield f"minutes now count from {time_text(0, book.day_start)}; clock times are unchanged"
