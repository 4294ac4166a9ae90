"""One more task in the idle time of a schedule, with nothing moved but its pump."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from ..indexed import IndexedInstance
from ..schedule import Assignment
from .calendar import Interval

_Rows = Mapping[str, Assignment]


def insertions(indexed: IndexedInstance, rows: _Rows, task: int, deadline: int) -> Iterator[_Rows]:
    """The rows with this task and its pump, in each way found. A task with a paint mixes it.

    `rows` are by task id, and have the task's predecessors. The fastest workers come first.
    """
    item, crew, calendar = indexed.tasks[task], indexed.instance.workers, indexed.calendar
    busy: dict[str, list[Interval]] = {w.id: [*indexed.absent[n]] for n, w in enumerate(crew)}
    for row in rows.values():
        if row.task != item.pump:
            busy[row.worker].append((row.start, row.end))
    neighbors = (rows.get(indexed.tasks[other].id) for other in indexed.neighbors[task])
    shut = [(row.start, row.end) for row in neighbors if row]
    ready = max([indexed.release[task], *(rows[name].end for name in item.after)])
    pumps: list[Assignment | None] = [None]
    if item.pump is not None and item.pump in rows:
        pumps = [rows[item.pump]]
    elif item.pump is not None:  # A span that any task will replace.
        able = indexed.minutes[indexed.task_number[item.pump]]
        pumps = [Assignment(item.pump, crew[worker].id, deadline, 0) for worker in able]
    mixes, minutes = item.paint is not None, indexed.minutes[task]
    for worker, pump in product(sorted(minutes, key=minutes.__getitem__), pumps):
        name, pumping = crew[worker].id, busy[pump.worker] if pump else []
        if pump and pump.worker == name:
            continue
        frees = {ready, *(until for _, until in (*busy[name], *shut, *pumping) if until > ready)}
        for start in map(calendar.next_start, sorted(frees)):
            end = calendar.end(start, minutes[worker] + mixes * indexed.parameters.mixing_minutes)
            if end > deadline:
                break
            if _overlaps(start, end, busy[name] + shut):
                continue
            added = {item.id: Assignment(item.id, name, start, end, mixes)}
            if pump:
                span = replace(pump, start=min(pump.start, start), end=max(pump.end, end))
                if _overlaps(span.start, span.end, pumping):
                    continue
                added[pump.task] = span
            yield {**rows, **added}


def _overlaps(start: int, end: int, intervals: list[Interval]) -> bool:
    return any(max(start, since) < min(end, until) for since, until in intervals)
