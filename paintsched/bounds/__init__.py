"""Lower bounds on the makespan that need no solver. docs/exact.md says why each one holds."""

from collections import defaultdict

from ..indexed import IndexedInstance
from .network import Network
from .sequencing import least_span, neighbor_groups, one_at_a_time
from .workload import busiest_stretch

__all__ = ["lower_bound"]


def lower_bound(indexed: IndexedInstance) -> int:
    """A number of minutes that no schedule can beat."""
    network = Network(indexed)
    stretch = busiest_stretch(network)
    workload = stretch.bound if stretch else 0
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
    return max(map(one_at_a_time, jobs.values()), default=0)
