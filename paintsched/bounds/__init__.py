"""Lower bounds that need no solver. docs/bounds.md says why each one holds."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import chain

from ..day.calendar import merged
from ..indexed import IndexedInstance
from .cost import cost_bound
from .network import Network, network_of
from .sequencing import jackson_bound, least_span, neighbor_groups
from .workload import (
    Job,
    assignment_bound,
    interruptible,
    task_jobs,
    workload_bound,
    workload_weights,
)

__all__ = ["cost_bound", "lower_bound", "workload_weights"]

# Beyond this many pairs of a task and a worker, even the critical path takes a second.
_MAX_CHOICES_WHEN_STOPPED = 1_000_000
_MAX_ROUNDS_FOR_ABSENCES = 8
_LOAD_TOLERANCE = 1e-6


def lower_bound(
    indexed: IndexedInstance,
    should_stop: Callable[[], bool] = lambda: False,
    untimed: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> int:
    """Compute the greatest of the critical-path, neighbour, sole-worker and workload bounds.

    Parameters
    ----------
    indexed
        The instance, as `RunContext.indexed` holds it.
    should_stop
        Above 250 tasks, the best bound so far is returned once this is true.
    untimed
        Stops the run's clock while the LP solver is imported.

    Returns
    -------
    int
        A makespan that no schedule can beat.
    """
    stopped = interruptible(indexed, should_stop)
    if stopped() and indexed.task_count * indexed.worker_count > _MAX_CHOICES_WHEN_STOPPED:
        return max(indexed.recorded_end, *indexed.fastest)
    network, calendar = network_of(indexed), indexed.calendar
    bound, load = _by_workers(network, stopped, [])
    bound = max(bound, network.critical_path())
    for group in neighbor_groups(network):
        if not stopped():
            bound = max(bound, least_span(network, group, network.head, network.tail))
    # A greater bound takes in more of the absences, which may raise it again.
    for _ in range(_MAX_ROUNDS_FOR_ABSENCES):
        away = [*_time_away(indexed, bound)]
        if not away or stopped():
            break
        greater, load = _by_workers(network, stopped, away)
        if greater <= bound:
            break
        bound = greater
    if load > bound + _LOAD_TOLERANCE and not stopped():
        bound = max(bound, assignment_bound(network, stopped, away, untimed))
    releases = (indexed.release[task] for task in indexed.work)
    return max([calendar.as_end(bound), indexed.recorded_end, *releases])


def _by_workers(
    network: Network, stopped: Callable[[], bool], away: list[Job]
) -> tuple[int, float]:
    """The workload bound, and the one-machine bound for the jobs that only one worker can do.

    The greater of these comes with a load that the assignment LP cannot pass.
    """
    own_jobs = defaultdict(list)
    for job in chain(task_jobs(network), away):
        if len(job.minutes) == 1:
            own_jobs[min(job.minutes)].append((job.head, job.least, job.tail))
    workload = workload_bound(network, stopped, away)
    bound, load = (workload.bound, workload.load) if workload else (0, 0.0)
    return max([bound, *map(jackson_bound, own_jobs.values())]), load


def _time_away(indexed: IndexedInstance, bound: int) -> Iterator[Job]:
    """Absences and recorded work, up to a bound in working minutes, as jobs that cannot move."""
    # A running pump goes on during its own recorded tasks, and is a job already.
    pumping = {worker for pump in indexed.running_pumps for worker in indexed.minutes[pump]}
    for worker, absent in enumerate(indexed.absent):
        busy = [] if worker in pumping else [(indexed.now, indexed.busy_until[worker])]
        for interval in merged([*busy, *absent]):
            since, until = (min(bound, indexed.calendar.working(time)) for time in interval)
            if since < until:
                yield Job({worker: until - since}, until - since, since, bound - until)
