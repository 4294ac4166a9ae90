"""Numbers that describe an instance, by which a report can group its runs."""

from collections.abc import Iterable

from .day.calendar import Interval
from .formats import InstanceSource, as_instance
from .indexed import IndexedInstance


def features(instance: InstanceSource) -> dict[str, float]:
    """Describe the size of an instance, and how tight each of its constraints is.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.

    Returns
    -------
    dict of str to number
        The same keys for every instance. Means are over the tasks that are not pumps, and a mean
        or a ratio is 0 if there is nothing to divide by.

        - ``tasks``, ``workers``, ``pumps``, ``paints``: how many. Pumps count as tasks.
        - ``tasks_per_worker``: the ratio of the first two.
        - ``mean_minutes``: the mean working time, at each task's fastest worker.
        - ``speed_ratio``: the slowest workers' total working time over the fastest workers'.
        - ``skill_share``: the mean share of the crew that may do a task.
        - ``pump_worker_share``: the share of the crew that may run some pump.
        - ``order_strength``: the share of pairs of tasks that priorities order, directly or not.
        - ``neighbors_per_task``: the mean number of a task's neighbours.
        - ``pot_life_minutes``, and ``pot_life_ratio``, which divides it by ``mean_minutes``.
        - ``break_minutes``, ``absent_minutes``: the total of the breaks, and of all absences.

    Raises
    ------
    InputError
        If the instance cannot be read.
    """
    indexed = IndexedInstance(as_instance(instance))
    work, workers = indexed.work, indexed.worker_count
    pot_life = indexed.parameters.pot_life_minutes
    fastest = sum(indexed.fastest[task] for task in work)
    slowest = sum(max(indexed.minutes[task].values()) for task in work)
    choices = sum(len(indexed.minutes[task]) for task in work)
    neighbors = sum(len(indexed.neighbors[task]) for task in work)
    pump_workers = {worker for pump in indexed.pump_tasks for worker in indexed.minutes[pump]}
    return {
        "tasks": indexed.task_count,
        "workers": workers,
        "pumps": len(indexed.pump_tasks),
        "paints": len(indexed.paints),
        "tasks_per_worker": _ratio(indexed.task_count, workers),
        "mean_minutes": _ratio(fastest, len(work)),
        "speed_ratio": _ratio(slowest, fastest),
        "skill_share": _ratio(choices, len(work) * workers),
        "pump_worker_share": _ratio(len(pump_workers), workers),
        "order_strength": _ratio(_ordered_pairs(indexed), len(work) * (len(work) - 1) // 2),
        "neighbors_per_task": _ratio(neighbors, len(work)),
        "pot_life_minutes": pot_life,
        "pot_life_ratio": _ratio(pot_life * len(work), fastest),
        "break_minutes": _total(indexed.parameters.breaks),
        "absent_minutes": sum(map(_total, indexed.absent)),
    }


def _ratio(part: int, whole: int) -> float:
    return part / whole if whole else 0.0


def _total(intervals: Iterable[Interval]) -> int:
    return sum(until - since for since, until in intervals)


def _ordered_pairs(indexed: IndexedInstance) -> int:
    """The size of the priorities' transitive closure. A task's ancestors are bits of a number."""
    ancestors = [0] * indexed.task_count
    for task in indexed.work:
        for earlier in indexed.predecessors[task]:
            ancestors[task] |= ancestors[earlier] | 1 << earlier
    return sum(bits.bit_count() for bits in ancestors)
