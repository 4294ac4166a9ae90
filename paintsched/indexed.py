"""An instance in the form that solvers use: tasks and workers are numbered in their order."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from graphlib import TopologicalSorter

from .instance import Instance
from .schedule import Assignment, Schedule


class IndexedInstance:
    """Lists by task number. Treat them as read-only: every solver of a run shares them.

    minutes: working time by worker, for those who can do the task, in the workers' order; 0 for a
    pump. Tasks with the same times share one dictionary. fastest: the least of a task's minutes.
    predecessors, successors: direct priorities. neighbors: symmetric.
    pump, paint: a task number and a paint number, or None.
    pump_tasks: the tasks under each pump. work: the other tasks, each after its predecessors.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.parameters = instance.parameters
        self.task_count = len(instance.tasks)
        self.worker_count = len(instance.workers)
        self.task_number = {task.id: number for number, task in enumerate(instance.tasks)}
        self.worker_number = {worker.id: number for number, worker in enumerate(instance.workers)}
        self.minutes, self.fastest = self._working_minutes()

        tasks, number = instance.tasks, self.task_number
        self.paints = sorted({task.paint for task in tasks if task.paint is not None})
        paint_number = {paint: index for index, paint in enumerate(self.paints)}
        self.paint = [None if task.paint is None else paint_number[task.paint] for task in tasks]
        self.pump = [None if task.pump is None else number[task.pump] for task in tasks]
        self.predecessors = [sorted({number[name] for name in task.after}) for task in tasks]
        self.successors: list[list[int]] = [[] for _ in tasks]
        self.pump_tasks: dict[int, list[int]] = {number[t.id]: [] for t in tasks if t.is_pump}
        adjacent = [{number[name] for name in task.neighbors} for task in tasks]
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

    def schedule(
        self, workers: Sequence[int], starts: Sequence[int], mixes: Sequence[bool]
    ) -> Schedule:
        """The schedule with these decisions by task number. Ends and pump spans follow."""
        spans = {}
        for task in self.work:
            mixing = self.parameters.mixing_minutes if mixes[task] else 0
            start = int(starts[task])
            spans[task] = start, start + self.minutes[task][workers[task]] + mixing
        for pump, tasks in self.pump_tasks.items():
            spans[pump] = (
                min((spans[task][0] for task in tasks), default=0),
                max((spans[task][1] for task in tasks), default=0),
            )
        crew = self.instance.workers
        return Schedule(
            tuple(
                Assignment(task.id, crew[workers[index]].id, *spans[index], bool(mixes[index]))
                for index, task in enumerate(self.instance.tasks)
            )
        )

    def decisions(self, schedule: Schedule) -> tuple[list[int], list[int], list[bool]]:
        """The workers, starts and mix flags of a complete schedule, by task number."""
        rows = sorted(schedule.assignments, key=lambda row: self.task_number[row.task])
        workers = [self.worker_number[row.worker] for row in rows]
        return workers, [row.start for row in rows], [row.mixes for row in rows]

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
        for task in self.instance.tasks:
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
            fastest.append(min(times))
        return minutes, fastest
