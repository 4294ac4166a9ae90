"""Lower bounds on the makespan that need no solver. docs/exact.md says why each one holds."""

from collections import defaultdict

from ..indexed import IndexedInstance
from .network import Network
from .sequencing import jackson_bound, least_span, neighbor_groups
from .workload import workload_bound

__all__ = ["lower_bound"]


def lower_bound(indexed: IndexedInstance) -> int:
    """Compute the greatest of the critical-path, neighbour, sole-worker and workload bounds.

    Parameters
    ----------
    indexed
        The instance, as `RunContext.indexed` holds it.

    Returns
    -------
    int
        A makespan that no schedule can beat.
    """
    network = Network(indexed)
    workload = found.bound if (found := workload_bound(network)) else 0
    return max(network.critical_path(), _neighbors(network), _sole_workers(network), workload)


def _neighbors(network: Network) -> int:
    groups = neighbor_groups(network)
    spans = (least_span(network, group, network.head, network.tail) for group in groups)
    return max(spans, default=0)


def _sole_workers(network: Network) -> int:
    """The one-machine bound for the tasks that only one worker can do."""
    jobs = defaultdict(list)
    for task in network.indexed.work:
        if len(network.minutes[task]) == 1:
            (worker,) = network.minutes[task]
            jobs[worker].append((network.head[task], network.least[task], network.tail[task]))
    return max(map(jackson_bound, jobs.values()), default=0)
