"""A schedule from a workbook that may have been edited on any of its sheets.

A task appears on several sheets, and people change it on one. The hidden copy of the workbook as
it was issued tells which value is the new one. Without that copy, all sheets must agree.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError, listing, some
from ..schedule import Assignment, Schedule
from .clock import time_text
from .plan_views import Plan, View, read_plan
from .schedules.schedule_table import DECISIONS, Entry, TimedSchedule, read_single_table
from .spelling import fold
from .table import Sheet
from .work_orders import DETAILS, ISSUED
from .workbook import read_workbook

_Decisions = dict[str, dict[str, Any]]
_ONLY_INFORMS = "the change is ignored: only worker, start, end and mixes can be edited here"

_log = logging.getLogger(__name__)


def read_edited_workbook(path: Path, day_start: int | None) -> TimedSchedule:
    sheets = [sheet for sheet in read_workbook(path) if not sheet.is_empty]
    if len(sheets) == 1:
        return read_single_table(sheets[0], day_start)
    copy = next((sheet for sheet in sheets if fold(sheet.title) == fold(ISSUED)), None)
    plan = read_plan([sheet for sheet in sheets if sheet is not copy], day_start)
    issued = read_plan(_issued_sheets(copy), None) if copy else Plan()
    if not plan.views:
        raise InputError(f"{path}: has no sheet with the columns task, worker, start and end")
    if problems := [*plan.problems, *_repeats(plan)]:
        raise InputError(listing(str(path), problems))
    if issued.problems:
        raise InputError(f"{path}: the hidden sheet {ISSUED!r} is damaged; delete it")
    for sheet in plan.ignored:
        sheet.notice("ignored, as it has no header with task and start")

    before = _as_issued(issued, plan.day_start)
    edits = _edits(plan, issued, before, str(path))
    dropped = _deletions(plan, issued, edits)
    if copy and (changed := [task for task, changes in edits.items() if changes]):
        _log.warning(f"{path}: read the edits to {some(changed)}; other sheets may be out of date")
    for notice in _unread_edits(plan, issued):
        _log.warning(f"{path}: {notice}")
    tasks = dict.fromkeys(entry.task for view in plan.views for entry in view.entries)
    rows = {task: before.get(task, {}) | edits[task] for task in tasks if task not in dropped}
    return TimedSchedule(_schedule(rows, str(path)), plan.day_start)


def _schedule(rows: _Decisions, source: str) -> Schedule:
    gaps = [
        f"task {task!r}: no sheet gives its {key}"
        for task, row in rows.items()
        for key in ("worker", "start", "end")
        if key not in row
    ]
    if gaps:
        raise InputError(listing(source, gaps))
    return Schedule(tuple(Assignment(task, **row) for task, row in rows.items()))


def _issued_sheets(copy: Sheet) -> list[Sheet]:
    rows = defaultdict(list)
    for title, *cells in filter(None, copy.rows[1:]):
        rows[title].append(cells)
    return [Sheet(copy.source, title, cells) for title, cells in rows.items()]


def _repeats(plan: Plan) -> Iterator[str]:
    first: dict[tuple[str, str], Entry] = {}
    for view in plan.views:
        for entry in view.entries:
            if (other := first.setdefault((view.kind, entry.task), entry)) is not entry:
                yield (
                    f"{entry.table.place(entry.row, 'task')}: {entry.task!r} is also in "
                    f"{other.table.place(other.row)}; delete one of the two rows"
                )


def _as_issued(issued: Plan, day_start: int | None) -> _Decisions:
    """The decisions before any edit. If the day's start was moved, clock times stay."""
    shift = 0 if issued.day_start is None or day_start is None else issued.day_start - day_start
    before: _Decisions = defaultdict(dict)
    for view in issued.views:
        for entry in view.entries:
            for key, value in entry.decisions.items():
                before[entry.task][key] = value + shift if key in ("start", "end") else value
    return before


def _edits(plan: Plan, issued: Plan, before: _Decisions, source: str) -> _Decisions:
    edits: _Decisions = defaultdict(dict)
    places, conflicts = {}, []
    for task, key, value, place in _statements(plan, issued):
        if value == before.get(task, {}).get(key):
            continue
        if key not in edits[task]:
            edits[task][key], places[task, key] = value, place
        elif (other := edits[task][key]) != value:
            ours, theirs = (_shown(key, each, plan.day_start) for each in (value, other))
            conflicts.append(
                f"{place}: {task!r} has {key} {ours}, but {theirs} in {places[task, key]}"
            )
    if conflicts:
        raise InputError(listing(source, conflicts))
    return edits


def _statements(plan: Plan, issued: Plan) -> Iterator[tuple[str, str, object, str]]:
    for view in plan.views:
        for entry in view.entries:
            for key in filter(entry.decisions.__contains__, DECISIONS):
                place = view.table.place(entry.row, key if key in view.table.columns else None)
                yield entry.task, key, entry.decisions[key], place
    for view, task in _missing_rows(plan, issued):
        if view.is_mixing_list:
            yield task, "mixes", False, view.table.sheet.place


def _shown(key: str, value: Any, day_start: int | None) -> str:
    return time_text(value, day_start) if key in ("start", "end") else repr(value)


def _missing_rows(plan: Plan, issued: Plan) -> Iterator[tuple[View, str]]:
    """Tasks that have left a sheet which is still there, and did not move to another work order."""
    sheets = {(view.kind, view.owner) for view in plan.views}
    listed = {(view.kind, entry.task) for view in plan.views for entry in view.entries}
    for view in issued.views:
        if (view.kind, view.owner) in sheets:
            yield from ((view, e.task) for e in view.entries if (view.kind, e.task) not in listed)


def _deletions(plan: Plan, issued: Plan, edits: _Decisions) -> set[str]:
    dropped = set()
    for view, task in _missing_rows(plan, issued):
        handed_over = view.owner is not None and "worker" in edits[task]
        if not view.is_mixing_list and not handed_over:
            view.table.sheet.notice(f"the row of {task!r} was deleted, so nobody does that task")
            dropped.add(task)
    return dropped


def _unread_edits(plan: Plan, issued: Plan) -> Iterator[str]:
    """Changes that a schedule has no place for."""
    was = {(view.kind, e.task): e for view in issued.views for e in view.entries}
    for view in plan.views:
        for entry in view.entries:
            old = was.get((view.kind, entry.task), entry)
            for key in filter(view.table.columns.__contains__, DETAILS):
                if view.table.cell(entry.row, key) != old.table.cell(old.row, key):
                    yield f"{view.table.place(entry.row, key)}: {_ONLY_INFORMS}"
    facts = plan.facts()
    for key, value in issued.facts().items():
        if facts.get(key, value) != value:
            yield f"sheet 'about', {key}: the change is ignored, as this only records the run"
    titles = {view.table.sheet.title for view in plan.views}
    if gone := [t for view in issued.views if (t := view.table.sheet.title) not in titles]:
        yield f"sheet {some(gone)} was renamed or deleted, which changes no task"
    if None not in (plan.day_start, issued.day_start) and plan.day_start != issued.day_start:
        yield f"minutes now count from {time_text(0, plan.day_start)}; clock times are unchanged"
