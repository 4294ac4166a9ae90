"""A front as it is stored, and the check of all that a run says of its schedules."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, TypeVar

from paintsched import Assignment, Instance, Schedule, check, cost
from paintsched.instance import has_wages

from .run import FrontPoint, Run

# A makespan and a cost come first.
P = TypeVar("P", bound=tuple[Any, ...])


def nondominated(points: Iterable[P]) -> list[P]:
    """Those that no other is as good as in both objectives, by rising makespan."""
    front: list[P] = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front


def front_point(instance: Instance, schedule: Schedule) -> FrontPoint:
    return FrontPoint(int(schedule.makespan), cost(instance, schedule), _packed(instance, schedule))


def _packed(instance: Instance, schedule: Schedule) -> str:
    """For each task in the instance's order: its worker's number, start, end, and 1 if it mixes.

    This takes an eighth of the room of a schedule's JSON, and a front may have a thousand.
    """
    numbers = {worker.id: number for number, worker in enumerate(instance.workers)}
    by_task = {row.task: row for row in schedule.assignments}
    rows = (by_task[task.id] for task in instance.tasks)
    return " ".join(f"{numbers[r.worker]} {int(r.start)} {int(r.end)} {r.mixes:d}" for r in rows)


def unpacked(instance: Instance, text: str) -> Schedule:
    """Raises `ValueError` for text that `_packed` cannot have made of this instance."""
    numbers = [int(word) for word in text.split()]
    workers, starts, ends, mixes = (numbers[first::4] for first in range(4))
    if not all(0 <= worker < len(instance.workers) for worker in workers):
        raise ValueError("no such worker")
    rows = zip(instance.tasks, workers, starts, ends, mixes, strict=True)
    return Schedule(
        tuple(
            Assignment(task.id, instance.workers[worker].id, start, end, bool(mixing))
            for task, worker, start, end, mixing in rows
        )
    )


def run_faults(run: Run, instance: Instance) -> Iterator[str]:
    """What is wrong with the run's schedules, or with the makespans and costs that it states."""
    if run.objective != instance.parameters.objective:
        yield f"the instance's objective is not {run.objective}"
    if run.schedule is not None:
        yield from _faults(instance, run.schedule, run.makespan, run.cost)
    for point in run.front:
        yield from (f"in its front, {fault}" for fault in _point_faults(instance, point))
    if any(a.makespan >= b.makespan or a.cost < b.cost for a, b in pairwise(run.front)):
        yield "its front does not fall in cost as the makespan rises"


def _point_faults(instance: Instance, point: FrontPoint) -> Iterator[str]:
    try:
        schedule = unpacked(instance, point.schedule)
    except ValueError:
        yield f"the schedule of makespan {point.makespan} is malformed"
    else:
        yield from _faults(instance, schedule, point.makespan, point.cost)


def _faults(
    instance: Instance, schedule: Schedule, makespan: int | None, stated_cost: float | None
) -> Iterator[str]:
    needs_cost = stated_cost is not None or instance.parameters.objective != "makespan"
    if schedule.makespan != makespan:
        yield f"its schedule takes {schedule.makespan}"
    elif violations := check(instance, schedule):
        yield from map(str, violations)
    elif needs_cost and not has_wages(instance):
        yield "the instance has no wages"
    elif needs_cost and (actual := cost(instance, schedule)) != stated_cost:
        yield f"its schedule costs {actual}, not {stated_cost}"
