"""A schedule grouped by worker, and by pot of paint."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, listing
from ...instance import Instance, Task
from ...schedule import Assignment, Schedule


class Duty(NamedTuple):
    """A task with its assignment."""

    task: Task
    assignment: Assignment


@dataclass
class Pot:
    """The paint that one task mixes, and all tasks that use it, the mixer first."""

    mixer: Duty
    users: list[Task] = field(default_factory=list)


def duties(instance: Instance, schedule: Schedule) -> list[Duty]:
    """All duties in order of time."""
    tasks = {task.id: task for task in instance.tasks}
    workers = {worker.id for worker in instance.workers}
    rows = sorted(schedule.assignments, key=lambda row: (row.start, row.end))
    unknown = [f"unknown task {row.task!r}" for row in rows if row.task not in tasks]
    unknown += [f"unknown worker {row.worker!r}" for row in rows if row.worker not in workers]
    if unknown:
        raise InputError(listing(f"the schedule of {instance.name}", unknown))
    return [Duty(tasks[row.task], row) for row in rows]


def duties_by_worker(instance: Instance, schedule: Schedule) -> dict[str, list[Duty]]:
    """Each worker's duties in order of time; none for an idle worker."""
    by_worker: dict[str, list[Duty]] = {worker.id: [] for worker in instance.workers}
    for duty in duties(instance, schedule):
        by_worker[duty.assignment.worker].append(duty)
    return by_worker


def pots(instance: Instance, schedule: Schedule) -> list[Pot]:
    """The pots in order of mixing. A task that does not mix uses the freshest pot that is ready."""
    painting = [duty for duty in duties(instance, schedule) if duty.task.paint is not None]
    mixed = [Pot(duty, [duty.task]) for duty in painting if duty.assignment.mixes]
    by_paint = defaultdict(list)
    for pot in mixed:
        by_paint[pot.mixer.task.paint].append(pot)
    for task, row in painting:
        latest = row.start - instance.parameters.share_delay_minutes
        ready = bisect_right(by_paint[task.paint], latest, key=lambda p: p.mixer.assignment.start)
        if ready and not row.mixes:
            by_paint[task.paint][ready - 1].users.append(task)
    return mixed
