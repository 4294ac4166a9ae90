"""The feasibility check of a schedule. It shares no code with any solver, not even Eq. (1)."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import reduce

from .errors import InputError
from .formats import InstanceSource, as_instance
from .instance import Instance, Parameters, Task, Worker
from .schedule import Assignment, Schedule

# Four factors of 17 digits each are multiplied without rounding.
_EXACT = Context(prec=80)
# Every pair of 10,000 tasks that one worker does at once would be 50 million violations.
_MOST_OVERLAPS_OF_A_TASK = 20

_Rows = dict[str, Assignment]


@dataclass(frozen=True)
class Violation:
    """A rule that a schedule breaks.

    Attributes
    ----------
    equation : str
        The paper's number for the rule, such as ``"(9)"``.
    tasks : tuple of str
        The ids of the tasks that break it.
    message : str
        How they break it.
    """

    equation: str
    tasks: tuple[str, ...]
    message: str

    def __str__(self) -> str:
        return f"Eq. {self.equation}: {self.message}"


def check(instance: InstanceSource, schedule: Schedule) -> list[Violation]:
    """Check a schedule against every rule of the problem.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    schedule : Schedule
        The schedule to check.

    Returns
    -------
    list of Violation
        Empty if the schedule is feasible. While a task is missing or repeated, or a time is not a
        whole minute, only that is reported.

    Raises
    ------
    InputError
        If the instance cannot be read, or `schedule` is not one.
    """
    instance = as_instance(instance)
    if not isinstance(schedule, Schedule):
        raise InputError(f"check: schedule: should be a Schedule, got {schedule!r:.60}")
    if incomplete := list(_each_task_once(instance, schedule)):
        return incomplete
    rows = {row.task: row for row in schedule.assignments}
    if fractional := list(_whole_minutes(rows)):
        return fractional
    return [
        *_skills_and_durations(instance, rows),
        *_priorities(instance, rows),
        *_paint(instance, rows),
        *_pumps(instance, rows),
        *_one_at_a_time(rows),
        *_neighbors(instance, rows),
        *_stated_makespan(schedule),
    ]


def _each_task_once(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    counts = Counter(row.task for row in schedule.assignments)
    for task in instance.tasks:
        if (count := counts.pop(task.id, 0)) != 1:
            yield Violation("(3)", (task.id,), f"{task.id} is assigned {count} times, not once")
    for name in counts:
        yield Violation("(3)", (name,), f"{name} is not a task of this instance")


def _whole_minutes(rows: _Rows) -> Iterator[Violation]:
    for name, row in rows.items():
        if not all(isinstance(time, int) and time >= 0 for time in (row.start, row.end)):
            yield Violation("(6)", (name,), f"{name} runs {_span(row)}, not whole minutes from 0")


def _working_minutes(parameters: Parameters, task: Task, worker: Worker) -> int | None:
    if task.minutes is not None:
        return task.minutes.get(worker.id)
    if task.type is None or task.type not in worker.skills:
        return None
    if task.is_pump:
        return 0
    efficiency = parameters.efficiency[worker.skills[task.type] - 1]
    factors = parameters.minutes_per_m2, task.difficulty, efficiency, task.area
    return math.ceil(reduce(_EXACT.multiply, (Decimal(str(factor)) for factor in factors)))


def _skills_and_durations(instance: Instance, rows: _Rows) -> Iterator[Violation]:
    workers = {worker.id: worker for worker in instance.workers}
    for task in instance.tasks:
        row = rows[task.id]
        if row.worker not in workers:
            yield Violation("(4)", (task.id,), f"{task.id} has the unknown worker {row.worker}")
            continue
        needed = _working_minutes(instance.parameters, task, workers[row.worker])
        if needed is None:
            yield Violation("(4)", (task.id,), f"{row.worker} cannot do {task.id}")
            continue
        if row.mixes:
            needed += instance.parameters.mixing_minutes
        if row.end - row.start < needed:
            message = f"{task.id} runs {_span(row)}, but {row.worker} needs {needed} minutes"
            yield Violation("(7)", (task.id,), message)


def _priorities(instance: Instance, rows: _Rows) -> Iterator[Violation]:
    for task in instance.tasks:
        start = rows[task.id].start
        for earlier in task.after:
            if start < (end := rows[earlier].end):
                message = f"{task.id} starts at {start}, before {earlier} ends at {end}"
                yield Violation("(8)", (earlier, task.id), message)


def _paint(instance: Instance, rows: _Rows) -> Iterator[Violation]:
    parameters = instance.parameters
    pots = defaultdict(list)
    for task in sorted(instance.tasks, key=lambda task: rows[task.id].start):
        if rows[task.id].mixes:
            pots[task.paint].append(rows[task.id].start)
    for task in instance.tasks:
        row = rows[task.id]
        if task.paint is None and row.mixes:
            yield Violation("(9)", (task.id,), f"{task.id} mixes, but has no paint")
        elif task.paint is not None and not row.mixes:
            # Of the pots that are ready in time, the last one lasts longest.
            ready = bisect_right(pots[task.paint], row.start - parameters.share_delay_minutes)
            if not ready or pots[task.paint][ready - 1] + parameters.pot_life_minutes < row.end:
                message = f"{task.id} does not mix, and no pot of {task.paint} lasts {_span(row)}"
                yield Violation("(9)", (task.id,), message)


def _pumps(instance: Instance, rows: _Rows) -> Iterator[Violation]:
    for task in instance.tasks:
        if task.pump is not None:
            row, pump = rows[task.id], rows[task.pump]
            uncovered = {"(10)": pump.start > row.start, "(11)": pump.end < row.end}
            for equation in filter(uncovered.get, uncovered):
                message = f"{task.pump} runs {_span(pump)}, but {task.id} needs it {_span(row)}"
                yield Violation(equation, (task.pump, task.id), message)


def _one_at_a_time(rows: _Rows) -> Iterator[Violation]:
    running: dict[str, list[Assignment]] = defaultdict(list)
    for row in sorted(rows.values(), key=lambda row: row.start):
        for other in running[row.worker]:
            if _overlap(row, other):
                message = f"{row.worker} does {other.task} and {row.task} at once, at {row.start}"
                yield Violation("(13)", (other.task, row.task), message)
        ongoing = [*(other for other in running[row.worker] if other.end > row.start), row]
        if len(ongoing) > _MOST_OVERLAPS_OF_A_TASK:
            ongoing.remove(min(ongoing, key=lambda other: other.end))
        running[row.worker] = ongoing


def _neighbors(instance: Instance, rows: _Rows) -> Iterator[Violation]:
    pairs = {(min(t.id, other), max(t.id, other)) for t in instance.tasks for other in t.neighbors}
    for first, second in sorted(pairs):
        if _overlap(rows[first], rows[second]):
            yield Violation("(15)", (first, second), f"neighbours {first} and {second} overlap")


def _stated_makespan(schedule: Schedule) -> Iterator[Violation]:
    if (stated := schedule.stated_makespan) not in (None, schedule.makespan):
        message = f"the makespan is given as {stated}, but the latest end is {schedule.makespan}"
        yield Violation("(2)", (), message)


def _overlap(first: Assignment, second: Assignment) -> bool:
    return max(first.start, second.start) < min(first.end, second.end)


def _span(row: Assignment) -> str:
    return f"from {row.start} to {row.end}"
