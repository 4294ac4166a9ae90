"""An instance in the form that solvers use: tasks and workers are numbered in their order."""

import math
from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from graphlib import TopologicalSorter

from .checker import DEADLINE, check, score
from .day.calendar import Calendar, Interval, merged
from .day.replan import Replan
from .instance import Instance, Task
from .schedule import Assignment, Schedule
from .score import Score

# Times the minutes of a day's work, this stays among the whole numbers that a float holds.
_GREATEST_RATE = 10**9


class IndexedInstance:
    """Lists by task number. Treat them as read-only: every solver of a run shares them.

    tasks: those to be planned. In a replan, these are the running pumps and all that has not begun.
    minutes: working time by worker, for those who may do the task, in the workers' order; 0 for a
    pump. Tasks with the same times share one dictionary. fastest: the least of a task's minutes.
    predecessors, successors: direct priorities. neighbors: symmetric.
    pump, paint: a task number and a paint number, or None.
    pump_tasks: the tasks under each pump. work: the other tasks, each after its predecessors.

    For a real day, in clock minutes. A pin has already left its task one worker in `minutes`.

    calendar: the breaks. absent: by worker, the absences from `now` on, in order and apart.
    release: a task's least start, by `not_before`, `now` and the record.

    For a replan. Only what has a length waits for `busy_until` and `neighbors_end`.

    now: nothing starts earlier. recorded_end: the record's latest end, and so a least makespan.
    busy_until: by worker, when the record frees them. It does not hold up their running pump.
    neighbors_end: by task, when its recorded neighbours end. `release` has this in it already,
    unless the task may have no length.
    running_pumps: each has one worker, whom it holds from `now`, even if that is in a break.
    open_pots: by paint, when the recorded pots that still last were mixed, in order.
    earlier_worker, earlier_start: by task, as the earlier plan had it, or None. The worker is None
    too if they may no longer do the task.

    For cost.

    wages: by worker, for a minute; 0 without one.
    rates: the same in whole `rate_unit`s. They are rounded down unless `rates_are_exact`, which
    only wages with very many digits are not.
    recorded_cost: that of a replan's record, with its running pumps up to `now`.
    """

    def __init__(self, instance: Instance, replan: Replan | None = None) -> None:
        self.instance, self.replan = instance, replan
        self.parameters = instance.parameters
        self.now = replan.now if replan else 0
        self._record = replan.record if replan else {}
        settled = self._record.keys() - (replan.running_pumps if replan else ())
        self.tasks = tasks = tuple(task for task in instance.tasks if task.id not in settled)
        self.task_count = len(tasks)
        self.worker_count = len(instance.workers)
        self.task_number = number = {task.id: index for index, task in enumerate(tasks)}
        self.worker_number = {worker.id: index for index, worker in enumerate(instance.workers)}
        self.minutes, self.fastest = self._working_minutes()

        self.paints = sorted({task.paint for task in tasks if task.paint is not None})
        paint_number = {paint: index for index, paint in enumerate(self.paints)}
        self.paint = [None if task.paint is None else paint_number[task.paint] for task in tasks]
        self.pump = [None if task.pump is None else number[task.pump] for task in tasks]
        self.predecessors = [sorted(self._numbers(task.after)) for task in tasks]
        self.successors: list[list[int]] = [[] for _ in tasks]
        self.pump_tasks: dict[int, list[int]] = {number[t.id]: [] for t in tasks if t.is_pump}
        adjacent = [self._numbers(task.neighbors) for task in tasks]
        for index, pump in enumerate(self.pump):
            for earlier in self.predecessors[index]:
                self.successors[earlier].append(index)
            for other in adjacent[index]:
                adjacent[other].add(index)
            if pump is not None:
                self.pump_tasks[pump].append(index)
        self.neighbors = [sorted(others) for others in adjacent]
        in_order = TopologicalSorter(dict(enumerate(self.predecessors))).static_order()
        self.work = [task for task in in_order if task not in self.pump_tasks]

        self.calendar = Calendar(self.parameters.breaks)
        self.absent: list[list[Interval]] = [
            merged((max(since, self.now), until) for since, until in worker.absent)
            for worker in instance.workers
        ]
        self.release = [max(self.now, task.not_before) for task in tasks]

        self.recorded_end = max((row.end for row in self._record.values()), default=0)
        self.busy_until = [self.now] * self.worker_count
        self.neighbors_end = [self.now] * self.task_count
        self.running_pumps = sorted(self._numbers(self._record))
        self.open_pots: list[list[int]] = [[] for _ in self.paints]
        self.earlier_worker: list[int | None] = [None] * self.task_count
        self.earlier_start: list[int | None] = [None] * self.task_count
        self._workers_to_keep: dict[str, str] = {}
        if replan:
            self._carry_over(paint_number)
            self._note_earlier(replan.earlier.values())

        self.objective, self.deadline = self.parameters.objective, self.parameters.deadline
        self.wages = [Fraction(str(worker.wage or 0)) / 60 for worker in instance.workers]
        self.rate_unit, self.rates_are_exact = _rate_unit(self.wages)
        self.rates = [wage // self.rate_unit for wage in self.wages]
        so_far = (
            r if r.task in settled else replace(r, end=self.now) for r in self._record.values()
        )
        self.recorded_cost = score(instance, Schedule(tuple(so_far))).cost

    def schedule(
        self, workers: Sequence[int], starts: Sequence[int], mixes: Sequence[bool]
    ) -> Schedule:
        """The schedule with these decisions by task number. Ends, pumps and the record follow."""
        spans = {}
        for task in self.work:
            mixing = self.parameters.mixing_minutes if mixes[task] else 0
            start = int(starts[task])
            spans[task] = (
                start,
                self.calendar.end(start, self.minutes[task][workers[task]] + mixing),
            )
        for pump, tasks in self.pump_tasks.items():
            start = min((spans[task][0] for task in tasks), default=self.now)
            end = max((spans[task][1] for task in tasks), default=self.now)
            if recorded := self._record.get(self.tasks[pump].id):
                spans[pump] = recorded.start, max(end, recorded.end)
            else:  # A task of no length may be in a break, in which its pump may not start.
                spans[pump] = self.calendar.last_start(start) if start < end else start, end
        crew = self.instance.workers
        rows = self._record | {
            task.id: Assignment(task.id, crew[workers[index]].id, *spans[index], bool(mixes[index]))
            for index, task in enumerate(self.tasks)
        }
        return Schedule(tuple(rows[task.id] for task in self.instance.tasks), now=self.now)

    def decisions(self, schedule: Schedule) -> tuple[list[int], list[int], list[bool]]:
        """The workers, starts and mix flags of a complete schedule, by task number."""
        by_id = {row.task: row for row in schedule.assignments}
        rows = [by_id[task.id] for task in self.tasks]
        workers = [self.worker_number[row.worker] for row in rows]
        return workers, [max(row.start, self.now) for row in rows], [row.mixes for row in rows]

    def faults(self, schedule: Schedule) -> list[str]:
        """Why a solver may not report this schedule. Empty if it may, as it may a late one."""
        if self.replan:
            return self.replan.faults(schedule)
        return [str(v) for v in check(self.instance, schedule) if v.equation != DEADLINE]

    def score(self, schedule: Schedule) -> Score:
        """Its reassignments are the tasks that have left their `earlier_worker`."""
        return score(self.instance, schedule, self._workers_to_keep)

    def reassignments(self, schedule: Schedule) -> int:
        return self.score(schedule).reassignments

    def _numbers(self, names: Iterable[str]) -> set[int]:
        return {self.task_number[name] for name in names if name in self.task_number}

    def _carry_over(self, paint_number: dict[str, int]) -> None:
        """All that the record means for the rest of the day."""
        record, life = self._record, self.parameters.pot_life_minutes

        def wait(times: list[int], numbers: Iterable[int], until: int) -> None:
            for number in numbers:
                times[number] = max(times[number], until)

        for task in self.instance.tasks:
            if row := record.get(task.id):
                wait(self.busy_until, [self.worker_number[row.worker]], row.end)
                wait(self.neighbors_end, self._numbers(task.neighbors), row.end)
                if row.mixes and task.paint in paint_number and row.start + life >= self.now:
                    insort(self.open_pots[paint_number[task.paint]], row.start)
                continue
            for times, names in ((self.release, task.after), (self.neighbors_end, task.neighbors)):
                for name in record.keys() & names:
                    wait(times, [self.task_number[task.id]], record[name].end)
        for number in filter(self.fastest.__getitem__, self.work):
            wait(self.release, [number], self.neighbors_end[number])

    def _note_earlier(self, rows: Iterable[Assignment]) -> None:
        for row in rows:
            if (task := self.task_number.get(row.task)) is not None:
                worker = self.worker_number.get(row.worker)
                if worker in self.minutes[task]:
                    self.earlier_worker[task], self._workers_to_keep[row.task] = worker, row.worker
                self.earlier_start[task] = row.start

    def _only_worker(self, task: Task) -> int | None:
        name = self._record[task.id].worker if task.id in self._record else task.pinned_to
        return None if name is None else self.worker_number[name]

    def _working_minutes(self) -> tuple[list[dict[int, int]], list[int]]:
        skilled: dict[str | None, dict[int, int]] = defaultdict(dict)
        for number, worker in enumerate(self.instance.workers):
            for skill, level in worker.skills.items():
                skilled[skill][number] = level
        levels = {skill: set(by_worker.values()) for skill, by_worker in skilled.items()}

        # At the size limits, a dictionary for each task would be 10 million entries.
        @cache
        def by_worker(skill: str, by_level: tuple[int, ...]) -> dict[int, int]:
            at_level = dict(zip(levels[skill], by_level, strict=True))
            times = map(at_level.__getitem__, skilled[skill].values())
            return dict(zip(skilled[skill], times, strict=True))

        minutes, fastest = [], []
        for task in self.tasks:
            if task.minutes is not None:
                names = sorted(task.minutes, key=self.worker_number.__getitem__)
                times = tuple(map(task.minutes.__getitem__, names))
                workers = map(self.worker_number.__getitem__, names)
                minutes.append(dict(zip(workers, times, strict=True)))
            else:
                times = tuple(
                    0 if task.is_pump else self.parameters.working_minutes(task, level)
                    for level in levels[task.type]
                )
                minutes.append(by_worker(task.type, times))
            if (only := self._only_worker(task)) is not None:
                # Only a running pump can be in the hands of someone who lacks the skill.
                times = (minutes[-1].get(only, 0),)
                minutes[-1] = {only: times[0]}
            fastest.append(min(times))
        return minutes, fastest


def _rate_unit(wages: Sequence[Fraction]) -> tuple[Fraction, bool]:
    """The wages' greatest common divisor, or else a coarser unit; and whether it is the former."""
    numerators, denominators = zip(*(wage.as_integer_ratio() for wage in wages), strict=True)
    unit = Fraction(math.gcd(*numerators) or 1, math.lcm(*denominators))
    coarse = max(wages) / _GREATEST_RATE
    return max(unit, coarse), unit >= coarse
