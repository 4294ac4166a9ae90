"""Lower bounds on the makespan that need no solver. docs/exact.md says why each one holds."""

from collections import defaultdict
from collections.abc import Callable

from ..indexed import IndexedInstance
from .network import Network, network_of
from .sequencing import jackson_bound, least_span, neighbor_groups
from .workload import workload_bound, workload_weights

__all__ = ["lower_bound", "workload_weights"]

# Up to here all bounds take a fraction of a second, so they need not depend on the clock.
_MAX_TASKS_UNINTERRUPTED = 250


def lower_bound(indexed: IndexedInstance, should_stop: Callable[[], bool] = lambda: False) -> int:
    """Compute the greatest of the critical-path, neighbour, sole-worker and workload bounds.

    Parameters
    ----------
    indexed
        The instance, as `RunContext.indexed` holds it.
    should_stop
        Above 250 tasks, the best bound so far is returned once this is true.

    Returns
    -------
    int
        A makespan that no schedule can beat.
    """
    if any(indexed.open_pots):  # The bounds take it that each paint has yet to be mixed.
        return indexed.recorded_end
    network = network_of(indexed)

    def stopped() -> bool:
        return indexed.task_count > _MAX_TASKS_UNINTERRUPTED and should_stop()

    bound = max(network.critical_path(), _sole_workers(network))
    if workload := workload_bound(network, stopped):
        bound = max(bound, workload.bound)
    for group in neighbor_groups(network):
        if not stopped():
            bound = max(bound, least_span(network, group, network.head, network.tail))
    return bound


def _sole_workers(network: Network) -> int:
    """The one-machine bound for the tasks that only one worker can do."""
    jobs = defaultdict(list)
    for task in network.indexed.work:
        if len(network.minutes[task]) == 1:
            (worker,) = network.minutes[task]
            jobs[worker].append((network.head[task], network.least[task], network.tail[task]))
    return max(map(jackson_bound, jobs.values()), default=0)
