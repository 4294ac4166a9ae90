"""A day in two parts: the tasks that are done today, and those that are carried over."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from graphlib import TopologicalSorter

from ..instance import Instance, Task
from .calendar import merged
from .clock import DAY

_CARRIED_OVER = " (carried over)"


def end_of_shift(instance: Instance) -> int | None:
    """The minute from which everybody is absent for the rest of the day, if there is one."""
    departures = [
        next((since for since, until in merged(worker.absent) if since < DAY <= until), None)
        for worker in instance.workers
    ]
    return None if None in departures else max(filter(None, departures), default=0)


def needed_by(instance: Instance, names: Iterable[str]) -> set[str]:
    """These tasks, all that must come before them, and the pumps of all."""
    tasks, needed = {task.id: task for task in instance.tasks}, set(names)
    waiting = list(needed)
    while waiting:
        task = tasks[waiting.pop()]
        waiting += (new := {*task.after, task.pump or task.id} - needed)
        needed |= new
    return needed


def with_successors(instance: Instance, names: Iterable[str]) -> set[str]:
    """These tasks, and all that must come after one of them."""
    found, after = set(names), {task.id: task.after for task in instance.tasks}
    for name in TopologicalSorter(after).static_order() if found else ():
        if not found.isdisjoint(after[name]):
            found.add(name)
    return found


def today_without(instance: Instance, carried_over: Collection[str]) -> Instance:
    """The day without these tasks and pumps, none of which the others may need."""
    if not carried_over:
        return instance
    gone = set(carried_over)
    today = instance.model_copy(
        update={"tasks": _among([task for task in instance.tasks if task.id not in gone])}
    )
    terms = instance._origin.terms._replace(carried_over=tuple(carried_over))
    today._origin = replace(instance._origin, terms=terms)
    return today


def tomorrow_with(instance: Instance, carried_over: Collection[str]) -> Instance:
    """The next day with these tasks and their pumps, and the same crew, breaks and pins.

    Absences and earliest starts count only as far as they reach into that day. It has no deadline,
    which its tasks might not fit, and so no objective either.
    """
    passed = DAY * max(1, -(-(instance.parameters.deadline or 0) // DAY))
    names = set(carried_over)
    names |= {task.pump for task in instance.tasks if task.id in names and task.pump}
    tasks = [
        task.model_copy(update={"not_before": max(0, task.not_before - passed)})
        for task in instance.tasks
        if task.id in names
    ]
    workers = [
        dict(worker)
        | {"absent": [(max(0, a - passed), b - passed) for a, b in worker.absent if b > passed]}
        for worker in instance.workers
    ]
    return instance.model_copy(
        update={
            "name": instance.name.removesuffix(_CARRIED_OVER) + _CARRIED_OVER,
            "meta": {"carried_over_from": instance.name},
            "parameters": dict(instance.parameters) | {"deadline": None, "objective": "makespan"},
            "workers": workers,
            "tasks": _among(tasks),
        }
    )


def _among(tasks: Collection[Task]) -> list[Task]:
    """The tasks, without their priorities and neighbours outside this group."""
    names = {task.id for task in tasks}

    def inside(task: Task) -> Task:
        relations = {"after": task.after, "neighbors": task.neighbors}
        kept = {key: [n for n in listed if n in names] for key, listed in relations.items()}
        is_whole = names.issuperset(task.after + task.neighbors)
        return task if is_whole else task.model_copy(update=kept)

    return list(map(inside, tasks))
