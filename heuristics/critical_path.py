"""A critical path of any feasible schedule, for `Decoder`. ISS draws its own in compiled code."""

from collections import defaultdict

from paintsched import Schedule
from paintsched.indexed import IndexedInstance


def critical_path(indexed: IndexedInstance, schedule: Schedule) -> list[int]:
    """The chain of tasks that reaches furthest back from the last end, each delaying the next."""
    workers, starts, mixes = indexed.decisions(schedule)
    end_of = {row.task: row.end for row in schedule.assignments}
    ends = [end_of[task.id] for task in indexed.tasks]

    def needed(task: int, other: int) -> set[int]:
        """Its worker, and that of its pump unless the other task has the same pump."""
        pump = indexed.pump[task]
        if pump is None or pump == indexed.pump[other]:
            return {workers[task]}
        return {workers[task], workers[pump]}

    def delays(task: int, later: int) -> bool:
        is_tied = task in indexed.predecessors[later] or task in indexed.neighbors[later]
        return is_tied or not needed(task, later).isdisjoint(needed(later, task))

    ending_at: dict[int, list[int]] = defaultdict(list)
    pot_ready_at: dict[tuple[int | None, int], list[int]] = defaultdict(list)
    previous: dict[int, int | None] = {}
    origin: dict[int, int] = {}
    for task in in_order_of_start(indexed, schedule):
        causes = [other for other in ending_at[starts[task]] if delays(other, task)]
        if not mixes[task]:
            causes += pot_ready_at[indexed.paint[task], starts[task]]
        cause = min(causes, key=origin.__getitem__, default=None) if starts[task] else None
        previous[task], origin[task] = cause, starts[task] if cause is None else origin[cause]
        ending_at[ends[task]].append(task)
        if mixes[task]:
            ready = starts[task] + indexed.parameters.share_delay_minutes
            pot_ready_at[indexed.paint[task], ready].append(task)
    path, last = [], min(origin, key=lambda task: (-ends[task], origin[task]), default=None)
    while last is not None:
        path.append(last)
        last = previous[last]
    return path[::-1]


def in_order_of_start(indexed: IndexedInstance, schedule: Schedule) -> list[int]:
    """Of tasks that start together, those of no length come first, and then those that mix."""
    rows = {indexed.task_number[row.task]: row for row in schedule.assignments}

    def key(task: int) -> tuple[int, bool, bool]:
        row = rows[task]
        return row.start, row.end > row.start, row.end > row.start and not row.mixes

    return sorted(indexed.work, key=key)
