"""What must hold between the parts of an instance: ids, references, skills and priorities."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

from ..errors import Fault, did_you_mean
from .limits import MAX_MINUTES

if TYPE_CHECKING:
    from ..instance import Instance, Parameters, Task, Worker

# A search for a similar type, for each of many tasks, would make a refusal slow.
_MOST_TYPES_SEARCHED = 50

# The key of a task that is at fault, and the cause.
_Complaint = tuple[str, str]


def instance_faults(instance: Instance) -> Iterator[Fault]:
    yield from _id_faults("workers", instance.workers)
    yield from _id_faults("tasks", instance.tasks)
    tasks = {task.id: task for task in instance.tasks}
    workers = {worker.id for worker in instance.workers}
    levels: dict[str, set[int]] = {}
    for worker in instance.workers:
        for skill, level in worker.skills.items():
            levels.setdefault(skill, set()).add(level)
    for row, task in enumerate(instance.tasks):
        complaints = (
            *_shape_complaints(task),
            *_reference_complaints(task, tasks),
            *_staffing_complaints(task, workers, levels, instance.parameters),
        )
        yield from (Fault(("tasks", row, key), cause) for key, cause in complaints)
    yield from _cycle_faults(instance.tasks)


def _id_faults(table: str, items: Sequence[Task | Worker]) -> Iterator[Fault]:
    if not items:
        yield Fault((table,), "is empty, but at least one is needed")
    seen = set()
    for row, item in enumerate(items):
        if item.id in seen:
            yield Fault((table, row, "id"), f"duplicate id {item.id!r}")
        seen.add(item.id)


def _shape_complaints(task: Task) -> Iterator[_Complaint]:
    if task.is_pump:
        for key in ("minutes", "paint", "pump", "after", "neighbors"):
            if getattr(task, key) not in (None, ()):
                yield key, "is not allowed on a pump, which just spans the tasks that name it"
    elif task.minutes is None:
        for key in ("type", "area"):
            if getattr(task, key) is None:
                yield key, "is missing (a task needs a type and an area, or minutes per worker)"


def _reference_complaints(task: Task, tasks: Mapping[str, Task]) -> Iterator[_Complaint]:
    if task.pump is not None:
        if task.pump not in tasks:
            yield "pump", f"unknown task id {task.pump!r}"
        elif not tasks[task.pump].is_pump:
            yield "pump", f"{task.pump!r} is not of type pump"
    for key, names in (("after", task.after), ("neighbors", task.neighbors)):
        for name in names:
            if name not in tasks:
                yield key, f"unknown task id {name!r}"
            elif tasks[name].is_pump:
                yield key, f"{name!r} is a pump, and pumps take no part in this rule"
    if task.id in task.neighbors:
        yield "neighbors", "a task cannot be its own neighbour"


def _staffing_complaints(
    task: Task, workers: set[str], levels: Mapping[str, set[int]], parameters: Parameters
) -> Iterator[_Complaint]:
    if task.minutes is not None:
        if not task.minutes:
            yield "minutes", "nobody can do this task: no worker is listed"
        for worker in task.minutes:
            if worker not in workers:
                yield "minutes", f"unknown worker id {worker!r}"
    elif task.type is not None and task.type in levels:
        slowest = max(levels[task.type], key=lambda level: parameters.efficiency[level - 1])
        if not task.is_pump and parameters.working_minutes(task, slowest) > MAX_MINUTES:
            yield "area", f"takes longer than the limit of {MAX_MINUTES:,} minutes"
    elif task.type is not None:
        hint = did_you_mean(task.type, levels) if len(levels) <= _MOST_TYPES_SEARCHED else ""
        yield "type", f"nobody can do this task: no worker has the skill {task.type!r}{hint}"


def _cycle_faults(tasks: Sequence[Task]) -> Iterator[Fault]:
    try:
        TopologicalSorter({task.id: task.after for task in tasks}).prepare()
    except CycleError as error:
        cycle = error.args[1]
        row = next(row for row, task in enumerate(tasks) if task.id == cycle[0])
        yield Fault(("tasks", row, "after"), f"priority cycle: {' -> '.join(cycle)}")
