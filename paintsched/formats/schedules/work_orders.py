"""A schedule as tables: one for CSV, or a workbook with a work order for each worker."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from textwrap import shorten
from typing import Any

from ...day.clock import time_text
from ...day.origin import Terms
from ...instance import Instance, Worker
from ...schedule import Assignment, Change, Schedule
from ...score import money
from ..native import schedule_version
from ..periods import periods_text
from ..tables.names import fold, item_cells, name_cell
from ..tables.xlsx_writer import OutputSheet, Value
from .changes import changes_by_kind
from .duties import Duty, Pot, duties, duties_by_worker, pots
from .terms import terms_document

SCHEDULE, MIXING, PUMPS = "schedule", "paint mixing", "pump duty"
ABOUT, ISSUED, CHANGES = "about", "as issued", "changes"
OWNER_LABEL = "work order for"
CARRIED_OVER = "carried over"
CALENDAR_LABELS = ("breaks", "absent", "deadline")

_NOT_IN_TITLES = re.compile(r"[^\w .,()-]|[^\0-\uffff]|(?<=x\w{4})_")
_LONGEST_TITLE = 31
_LONGEST_LIST = 30_000
_ORDER_DETAILS = ("block", "type", "area", "paint", "pot of", "pump")
_HEADERS = {
    SCHEDULE: ("task", "worker", "start", "end", "mixes", "block", "type", "paint"),
    OWNER_LABEL: ("task", "start", "end", "mixes", *_ORDER_DETAILS),
    MIXING: ("start", "worker", "paint", "task", "used by", "total area"),
    PUMPS: ("task", "worker", "start", "end", "block", "used by"),
}
DETAILS = (*_ORDER_DETAILS, "used by", "total area")


def schedule_rows(schedule: Schedule, day_start: int | None, terms: Terms) -> list[list[Value]]:
    """The CSV table. Every row states the version and day start, so rows can be sorted freely."""
    stated: dict[str, Value] = {} if day_start is None else {"day_start": time_text(0, day_start)}
    if schedule.now:
        stated["now"] = _time(schedule.now, day_start)
    if terms.deadline is not None:
        stated["day_deadline"] = _time(terms.deadline, day_start)
    if terms.objective:
        stated["day_objective"] = terms.objective
    stated["version"] = terms_document(terms).get("version", schedule_version(schedule))
    rows: list[list[Value]] = [["task", "worker", "start", "end", "mixes", *stated]]
    for row in schedule.assignments:
        times = _time(row.start, day_start), _time(row.end, day_start)
        mixes = "true" if row.mixes else "false"
        rows.append([name_cell(row.task), name_cell(row.worker), *times, mixes, *stated.values()])
    if terms.carried_over:  # The list may be long, so only one row has it.
        listed = ", ".join(item_cells(terms.carried_over).values())
        for cells, last in zip_longest(rows, ("day_carries_over", listed)):
            cells.append(last)
    return rows


def work_order_sheets(
    instance: Instance,
    schedule: Schedule,
    facts: Mapping[str, Any],
    day_start: int | None,
    changes: Iterable[Change] | None = None,
) -> list[OutputSheet]:
    """The workbook. `facts` are the keys of the schedule's JSON document."""
    mixed, all_duties = pots(instance, schedule), duties(instance, schedule)
    cells = _cells(all_duties, mixed, day_start)

    def table(kind: str, listed: Iterable[Duty]) -> list[list[Value]]:
        header = _HEADERS[kind]
        return [list(header), *([cells[row][key] for key in header] for _, row in listed)]

    def heading(worker: Worker) -> list[list[Value]]:
        breaks, deadline = instance.parameters.breaks, instance.parameters.deadline
        texts = [periods_text(periods, day_start) for periods in (breaks, worker.absent)]
        texts.append("" if deadline is None else time_text(deadline, day_start))
        said = [
            cell for pair in zip(CALENDAR_LABELS, texts, strict=True) if pair[1] for cell in pair
        ]
        return [[OWNER_LABEL, name_cell(worker.id)], [*said]]

    by_worker = duties_by_worker(instance, schedule)
    sheets = [
        OutputSheet(SCHEDULE, table(SCHEDULE, all_duties)),
        OutputSheet(MIXING, table(MIXING, (pot.mixer for pot in mixed))),
        OutputSheet(PUMPS, table(PUMPS, (duty for duty in all_duties if duty.task.is_pump))),
        *(
            OutputSheet(title, [*heading(worker), *table(OWNER_LABEL, by_worker[worker.id])], 2)
            for title, worker in zip(_titles(by_worker), instance.workers, strict=True)
        ),
        _about(facts, day_start),
    ]
    # A copy of all sheets, by which a reader tells what was edited and what is just out of date.
    copy = [[sheet.title, *row] for sheet in sheets for row in sheet.rows]
    if carried_over := facts.get("carried_over"):
        sheets.insert(
            1, OutputSheet(CARRIED_OVER, [["task"], *([name_cell(t)] for t in carried_over)])
        )
    if changes is not None:
        sheets.insert(1, _changes(changes, day_start))
    return [
        *sheets,
        OutputSheet(ISSUED, [["for finding edits; do not change"], *copy], hidden=True),
    ]


def _time(minute: int, day_start: int | None) -> Value:
    return minute if day_start is None else time_text(minute, day_start)


def _cells(
    all_duties: list[Duty], mixed: list[Pot], day_start: int | None
) -> dict[Assignment, dict[str, Value]]:
    """All that any sheet says of each assignment."""
    mixers = {task.id: pot.mixer.task.id for pot in mixed for task in pot.users}
    served = {pot.mixer.task.id: pot.users for pot in mixed}
    for task, _ in all_duties:
        if task.pump is not None:
            served.setdefault(task.pump, []).append(task)
    cells = {}
    for task, row in all_duties:
        names = task.model_dump(include={"block", "type", "paint", "pump"})
        names |= {"task": task.id, "worker": row.worker, "pot of": mixers.get(task.id)}
        users = served.get(task.id, [])
        areas = [user.area for user in users if user.area is not None]
        cells[row] = {key: name and name_cell(name) for key, name in names.items()} | {
            "start": _time(row.start, day_start),
            "end": _time(row.end, day_start),
            "mixes": "yes" if row.mixes else "no",
            "area": task.area,
            "used by": shorten(", ".join(name_cell(user.id) for user in users), _LONGEST_LIST),
            "total area": round(sum(areas), 6) if areas else None,
        }
    return cells


def _changes(changes: Iterable[Change], day_start: int | None) -> OutputSheet:
    def cells(row: Assignment | None) -> tuple[Value, ...]:
        if row is None:
            return (None,) * 4
        times = _time(row.start, day_start), _time(row.end, day_start)
        return name_cell(row.worker), *times, "yes" if row.mixes else "no"

    decisions = "worker", "start", "end", "mixes"
    header = ["task", "change", *(f"{when} {key}" for when in ("old", "new") for key in decisions)]
    rows = [
        [name_cell(change.task), kind, *cells(change.before), *cells(change.after)]
        for kind, found in changes_by_kind(changes).items()
        for change in found
    ]
    return OutputSheet(CHANGES, [header, *rows])


def _titles(workers: Iterable[str]) -> Iterator[str]:
    """Sheet titles are short, differ in more than letter case, and cannot hold some characters."""
    taken = set(
        map(fold, (SCHEDULE, MIXING, PUMPS, ABOUT, ISSUED, CHANGES, CARRIED_OVER, "history"))
    )
    for number, worker in enumerate(workers, 1):
        title = _NOT_IN_TITLES.sub(" ", worker)[:_LONGEST_TITLE].strip()
        while not title or fold(title) in taken:
            title, number = f"{title.partition('(')[0][:20].strip()} ({number})".strip(), number + 1
        taken.add(fold(title))
        yield title


def _about(facts: Mapping[str, Any], day_start: int | None) -> OutputSheet:
    values = {key: value for key, value in facts.items() if not isinstance(value, list | tuple)}
    for key in values.keys() & {"now", "deadline"}:
        values[key] = _time(values[key], day_start)
    for key in ("cost", "lower_bound"):
        if isinstance(values.get(key), float):
            values[key] = float(money(values[key]))
    if day_start is not None:
        values["day_start"] = time_text(0, day_start)
    rows = [(key, name_cell(v) if isinstance(v, str) else v) for key, v in values.items()]
    return OutputSheet(ABOUT, [("name", "value"), *rows])
