"""A schedule's feasibility and score. This shares no code with any solver, not even Eq. (1)."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import reduce

from .day.clock import DAY, parse_day_start, time_text
from .errors import InputError, some
from .instance import Instance, InstanceSource, Parameters, Task, Worker, as_instance
from .schedule import Assignment, Schedule
from .score import Score

DEADLINE = "deadline"
# Four factors of 17 digits each are multiplied without rounding.
_EXACT = Context(prec=80)
# Every pair of 10,000 tasks that one worker does at once would be 50 million violations.
_MOST_OVERLAPS_OF_A_TASK = 20


@dataclass(frozen=True)
class Violation:
    """A rule that a schedule breaks.

    Attributes
    ----------
    equation : str
        The paper's number for the rule, such as ``"(9)"``, or else its key, such as ``"breaks"``.
    tasks : tuple of str
        The ids of the tasks that break it.
    message : str
        How they break it.
    """

    equation: str
    tasks: tuple[str, ...]
    message: str

    def __str__(self) -> str:
        return f"{'Eq. ' * self.equation.startswith('(')}{self.equation}: {self.message}"


def check(instance: InstanceSource, schedule: Schedule) -> list[Violation]:
    """Check a schedule against every rule of the problem.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    schedule : Schedule
        The schedule to check, in minutes from the instance's day start. Rows that start before its
        `now` are a record, whose length, pot, break, `not_before` and pin are not judged.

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
    return [
        *check_record(instance, schedule),
        *_deadline(instance, schedule),
        *_stated_makespan(schedule),
    ]


def cost(instance: InstanceSource, schedule: Schedule) -> float:
    """Compute what a schedule costs in wages.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    schedule : Schedule
        Its rows are taken as they are. Only `check` tells whether they are feasible.

    Returns
    -------
    float
        The sum of wage × minutes ÷ 60 over the rows, with mixing and pumps, and without breaks. It
        is worked out exactly, and is not rounded to cents.

    Raises
    ------
    InputError
        If the instance cannot be read, `schedule` is not one, or one of its workers has no wage.
    """
    instance = as_instance(instance)
    if not isinstance(schedule, Schedule):
        raise InputError(f"cost: schedule: should be a Schedule, got {schedule!r:.60}")
    paid = {worker.id for worker in instance.workers if worker.wage is not None}
    if unpaid := sorted({row.worker for row in schedule.assignments} - paid):
        raise InputError(f"{instance.name}: has no wage for {some(unpaid)}, so there is no cost")
    return float(score(instance, schedule).cost)


def score(
    instance: Instance, schedule: Schedule, earlier_workers: Mapping[str, str] | None = None
) -> Score:
    """`earlier_workers` has, by task id, those whom a replan should keep."""
    earlier = earlier_workers or {}
    moved = sum(earlier.get(row.task, row.worker) != row.worker for row in schedule.assignments)
    wages = {worker.id: worker.wage for worker in instance.workers if worker.wage}
    minutes: Counter[float] = Counter()
    for row in schedule.assignments:
        if row.worker in wages:
            paused = sum(_shared_minutes(row, *pause) for pause in instance.parameters.breaks)
            minutes[wages[row.worker]] += row.end - row.start - paused
    paid = (_EXACT.multiply(Decimal(str(wage)), Decimal(minutes[wage])) for wage in minutes)
    return Score(int(schedule.makespan), Fraction(reduce(_EXACT.add, paid, Decimal())) / 60, moved)


def check_record(instance: Instance, schedule: Schedule) -> list[Violation]:
    """The rules that some of the tasks break among themselves, given one row for each."""
    rows = _Rows(instance, schedule)
    rules = (
        *(
            _from_minute_zero,
            _skills_and_durations,
            _priorities,
            _paint,
            _pumps,
            _one_at_a_time,
            _neighbors,
        ),
        *(_breaks, _absences, _not_before, _pins),
    )
    return list(_whole_minutes(rows)) or [violation for rule in rules for violation in rule(rows)]


class _Rows(dict[str, Assignment]):
    """The rows by task id. `tasks` have a row, and `planned` are those that are no record."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        super().__init__((row.task, row) for row in schedule.assignments)
        self.now, self.parameters = schedule.now, instance.parameters
        self.workers = {worker.id: worker for worker in instance.workers}
        self.tasks = [task for task in instance.tasks if task.id in self]
        self.planned = [task for task in self.tasks if not self.is_record(self[task.id])]
        self._day_start = parse_day_start(instance.day_start)

    def is_record(self, row: Assignment) -> bool:
        return isinstance(row.start, int) and max(row.start, 0) < self.now

    def time(self, minute: int) -> str:
        return time_text(minute, self._day_start)

    def span(self, start: int, end: int) -> str:
        return f"from {self.time(start)} to {self.time(end)}"

    def run(self, name: str) -> str:
        return self.span(self[name].start, self[name].end)


def _each_task_once(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    counts = Counter(row.task for row in schedule.assignments)
    for task in instance.tasks:
        if (count := counts.pop(task.id, 0)) != 1:
            yield Violation("(3)", (task.id,), f"{task.id} is assigned {count} times, not once")
    for name in counts:
        yield Violation("(3)", (name,), f"{name} is not a task of this instance")


def _whole_minutes(rows: _Rows) -> Iterator[Violation]:
    for name, row in rows.items():
        if not (isinstance(row.start, int) and isinstance(row.end, int)):
            message = f"{name} runs from {row.start} to {row.end}, not whole minutes from 0"
            yield Violation("(6)", (name,), message)


def _from_minute_zero(rows: _Rows) -> Iterator[Violation]:
    for name, row in rows.items():
        if row.start < 0:
            early = f"before the day starts at {rows.time(0)}"
            yield Violation("(6)", (name,), f"{name} starts at {rows.time(row.start)}, {early}")


def working_minutes(parameters: Parameters, task: Task, worker: Worker) -> int | None:
    """Eq. (1), or None if the worker cannot do the task."""
    if task.minutes is not None:
        return task.minutes.get(worker.id)
    if task.type is None or task.type not in worker.skills:
        return None
    if task.is_pump:
        return 0
    efficiency = parameters.efficiency[worker.skills[task.type] - 1]
    factors = parameters.minutes_per_m2, task.difficulty, efficiency, task.area
    return math.ceil(reduce(_EXACT.multiply, (Decimal(str(factor)) for factor in factors)))


def _skills_and_durations(rows: _Rows) -> Iterator[Violation]:
    for task in rows.tasks:
        row = rows[task.id]
        if row.worker not in rows.workers:
            yield Violation("(4)", (task.id,), f"{task.id} has the unknown worker {row.worker}")
            continue
        needed = working_minutes(rows.parameters, task, rows.workers[row.worker])
        if needed is None:
            yield Violation("(4)", (task.id,), f"{row.worker} cannot do {task.id}")
            continue
        if row.mixes:
            needed += rows.parameters.mixing_minutes
        paused = sum(_shared_minutes(row, *pause) for pause in rows.parameters.breaks)
        if not rows.is_record(row) and row.end - row.start - paused < needed:
            message = f"{task.id} runs {rows.run(task.id)}, but {row.worker} needs {needed} minutes"
            besides = f", besides {paused} of breaks" if paused else ""
            yield Violation("(7)", (task.id,), message + besides)
        elif row.end < row.start:
            message = f"{task.id} runs {rows.run(task.id)}, so it ends before it starts"
            yield Violation("(7)", (task.id,), message)


def _priorities(rows: _Rows) -> Iterator[Violation]:
    for task in rows.tasks:
        start = rows[task.id].start
        for earlier in filter(rows.__contains__, task.after):
            if start < (end := rows[earlier].end):
                starts = f"{task.id} starts at {rows.time(start)}"
                message = f"{starts}, before {earlier} ends at {rows.time(end)}"
                yield Violation("(8)", (earlier, task.id), message)


def _paint(rows: _Rows) -> Iterator[Violation]:
    parameters = rows.parameters
    pots = defaultdict(list)
    for task in sorted(rows.tasks, key=lambda task: rows[task.id].start):
        if rows[task.id].mixes:
            pots[task.paint].append(rows[task.id].start)
    for task in rows.tasks:
        row = rows[task.id]
        if task.paint is None and row.mixes:
            yield Violation("(9)", (task.id,), f"{task.id} mixes, but has no paint")
        elif task.paint is not None and not row.mixes and not rows.is_record(row):
            # Of the pots that are ready in time, the last one lasts longest.
            ready = bisect_right(pots[task.paint], row.start - parameters.share_delay_minutes)
            if not ready or pots[task.paint][ready - 1] + parameters.pot_life_minutes < row.end:
                no_pot = f"no pot of {task.paint} lasts {rows.run(task.id)}"
                yield Violation("(9)", (task.id,), f"{task.id} does not mix, and {no_pot}")


def _pumps(rows: _Rows) -> Iterator[Violation]:
    for task in rows.tasks:
        if task.pump is not None and task.pump in rows:
            row, pump = rows[task.id], rows[task.pump]
            uncovered = {"(10)": pump.start > row.start, "(11)": pump.end < row.end}
            for equation in filter(uncovered.get, uncovered):
                runs = f"{task.pump} runs {rows.run(task.pump)}"
                message = f"{runs}, but {task.id} needs it {rows.run(task.id)}"
                yield Violation(equation, (task.pump, task.id), message)


def _one_at_a_time(rows: _Rows) -> Iterator[Violation]:
    running: dict[str, list[Assignment]] = defaultdict(list)
    for row in sorted(rows.values(), key=lambda row: row.start):
        for other in running[row.worker]:
            if _shared_minutes(row, other.start, other.end):
                both = f"{other.task} and {row.task} at once, at {rows.time(row.start)}"
                yield Violation("(13)", (other.task, row.task), f"{row.worker} does {both}")
        ongoing = [*(other for other in running[row.worker] if other.end > row.start), row]
        if len(ongoing) > _MOST_OVERLAPS_OF_A_TASK:
            ongoing.remove(min(ongoing, key=lambda other: other.end))
        running[row.worker] = ongoing


def _neighbors(rows: _Rows) -> Iterator[Violation]:
    pairs = {(min(t.id, other), max(t.id, other)) for t in rows.tasks for other in t.neighbors}
    for first, second in sorted(pair for pair in pairs if pair[0] in rows and pair[1] in rows):
        if _shared_minutes(rows[first], rows[second].start, rows[second].end):
            yield Violation("(15)", (first, second), f"neighbours {first} and {second} overlap")


def _breaks(rows: _Rows) -> Iterator[Violation]:
    """That breaks are no working time is a part of Eq. (7)."""
    for since, until in rows.parameters.breaks:
        for row in (rows[task.id] for task in rows.planned):
            if since <= row.start < min(until, row.end):
                pause = f"in the break {rows.span(since, until)}"
                message = f"{row.task} starts at {rows.time(row.start)}, {pause}"
                yield Violation("breaks", (row.task,), message)


def _absences(rows: _Rows) -> Iterator[Violation]:
    for name, row in rows.items():
        for since, until in rows.workers[row.worker].absent if row.worker in rows.workers else ():
            if _shared_minutes(row, max(since, rows.now), until):
                when = f"from {rows.time(since)}" if until == DAY else rows.span(since, until)
                absence = f"{row.worker} is absent {when}"
                yield Violation("absent", (name,), f"{name} runs {rows.run(name)}, but {absence}")


def _not_before(rows: _Rows) -> Iterator[Violation]:
    for task in rows.planned:
        if max(start := rows[task.id].start, 0) < task.not_before:
            ready = f"is not ready before {rows.time(task.not_before)}"
            message = f"{task.id} starts at {rows.time(start)}, but {ready}"
            yield Violation("not_before", (task.id,), message)


def _pins(rows: _Rows) -> Iterator[Violation]:
    for task in rows.planned:
        if task.pinned_to not in (None, worker := rows[task.id].worker):
            message = f"{worker} does {task.id}, which is pinned to {task.pinned_to}"
            yield Violation("pinned_to", (task.id,), message)


def _deadline(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    """It holds for a record too."""
    deadline, day_start = instance.parameters.deadline, parse_day_start(instance.day_start)
    for row in schedule.assignments:
        if deadline is not None and isinstance(row.end, int) and row.end > deadline:
            late = f"after the deadline of {time_text(deadline, day_start)}"
            message = f"{row.task} ends at {time_text(row.end, day_start)}, {late}"
            yield Violation(DEADLINE, (row.task,), message)


def _stated_makespan(schedule: Schedule) -> Iterator[Violation]:
    if (stated := schedule.stated_makespan) not in (None, schedule.makespan):
        message = f"the makespan is given as {stated}, but the latest end is {schedule.makespan}"
        yield Violation("(2)", (), message)


def _shared_minutes(row: Assignment, since: int, until: int) -> int:
    return max(0, min(row.end, until) - max(row.start, since))
