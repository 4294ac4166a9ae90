"""A lower bound on the cost of the schedules within the deadline. docs/bounds.md argues it.

Floats only search for the prices of the workers' capacities. The bound is worked out in integers.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..day.calendar import merged
from ..indexed import IndexedInstance
from .network import Network, network_of
from .sequencing import cliques
from .workload import Workload, interruptible, workload_of

_Floats = NDArray[np.float64]

# The greatest wage with its price is scaled to this. With so many minutes, it fits in 64 bits.
_MAX_PRICE, _MAX_MINUTES = 2**28, 2**31
# Pumps' cliques are used only if finding them takes a fraction of a second.
_MAX_CHOICES_FOR_PUMPS = 200_000
_MAX_CLIQUES_OF_A_PUMP = 8
_MAX_TASKS_OF_A_PUMP = 100


def cost_bound(
    indexed: IndexedInstance,
    should_stop: Callable[[], bool] = lambda: False,
    untimed: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> Fraction:
    """Compute a bound from the cheapest workers, and the time that each has until the deadline.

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
    Fraction
        No schedule within the deadline costs less.
    """
    stopped = interruptible(indexed, should_stop)
    work = None if stopped() else workload_of(network_of(indexed), stopped)
    if work is None:
        return indexed.recorded_cost
    relaxation = _PricedJobs(indexed, work, indexed.deadline)
    units = max(map(relaxation.bound, relaxation.prices(stopped, untimed)))
    return indexed.recorded_cost + units * indexed.rate_unit


def free_minutes(indexed: IndexedInstance, worker: int, since: int, until: int) -> int:
    """A worker's time between two working minutes, less absences and recorded work."""
    # A running pump goes on during its worker's recorded tasks.
    is_pumping = any(worker in indexed.minutes[pump] for pump in indexed.running_pumps)
    past = 0, indexed.now if is_pumping else indexed.busy_until[worker]
    away = (map(indexed.calendar.working, each) for each in merged([past, *indexed.absent[worker]]))
    return max(0, until - since) - sum(max(0, min(b, until) - max(a, since)) for a, b in away)


class _PricedJobs:
    """Each job takes its cheapest worker, whose minutes cost the wage and a price.

    Costs and prices are in units of `indexed.rate_unit`.
    """

    def __init__(self, indexed: IndexedInstance, work: Workload, deadline: int | None) -> None:
        self.indexed, self.work, self.network = indexed, work, network_of(indexed)
        self.capacities = None if deadline is None else self._capacities(deadline)

    def prices(
        self, stopped: Callable[[], bool], untimed: Callable[[], AbstractContextManager[None]]
    ) -> Iterator[_Floats]:
        """Zero prices first, and then improving ones if the cheapest workers are overloaded."""
        work, rates = self.work, np.array(self.indexed.rates, np.int64)
        yield np.zeros(len(rates))
        if self.capacities is None or not rates.any() or stopped():
            return
        cheapest = np.lexsort((work.minutes * rates[work.worker], work.job))[work.first]
        loads = np.bincount(work.worker[cheapest], work.minutes[cheapest], len(rates))
        if (loads <= self.capacities).all():
            return
        with untimed():
            from .assignment import exact_weights
        estimate = work.find_weights(0, 0).astype(float)
        pairs = work.worker, work.minutes, work.first
        for duals in exact_weights(*pairs, estimate, rates / rates.max(), self.capacities):
            yield duals * rates.max()
            if stopped():
                return

    def bound(self, prices: _Floats) -> int:
        """Any prices of 0 or more give a bound."""
        work, rates = self.work, np.array(self.indexed.rates, np.int64)
        scale = max(1, int(_MAX_PRICE / max(1, (rates + prices).max())))
        whole = np.rint(np.minimum(prices * scale, _MAX_PRICE)).astype(np.int64)
        priced = rates * scale + whole
        costs = np.minimum(work.minutes, _MAX_MINUTES) * priced[work.worker]
        total = sum(np.minimum.reduceat(costs, work.first).tolist())
        by_worker = priced.tolist()
        pumps = self.indexed.pump_tasks if len(costs) <= _MAX_CHOICES_FOR_PUMPS else ()
        total += sum(_pump_surplus(self.network, pump, by_worker) for pump in pumps)
        if self.capacities is not None:
            total -= sum(map(int.__mul__, whole.tolist(), self.capacities.tolist()))
        return int(-(-total // scale))

    def _capacities(self, deadline: int) -> NDArray[np.int64]:
        """The time of each worker, from the least head to the least tail of their jobs."""
        work, end = self.work, self.indexed.calendar.working(deadline)
        head, tail = np.full((2, work.worker_count), end)
        np.minimum.at(head, work.worker, work.head[work.job])
        np.minimum.at(tail, work.worker, work.tail[work.job])
        periods = enumerate(zip(head.tolist(), (end - tail).tolist(), strict=True))
        return np.array([free_minutes(self.indexed, worker, *period) for worker, period in periods])


def _pump_surplus(network: Network, pump: int, prices: list[int]) -> int:
    """What a pump adds to the cost of its least length, since cheap workers may be slow.

    It runs throughout a clique of its tasks, each of whose minutes therefore pays for it too.
    """
    tasks = network.indexed.pump_tasks[pump]
    if not tasks or len(tasks) > _MAX_TASKS_OF_A_PUMP or not network.pump_minutes.get(pump):
        return 0
    pumping = min(prices[worker] for worker in network.minutes[pump])

    def cheapest(task: int, extra: int) -> int:
        return min((prices[w] + extra) * minutes for w, minutes in network.minutes[task].items())

    # A task that may take no time is no job, and so is not counted in the capacities.
    extra = {t: cheapest(t, pumping) - cheapest(t, 0) if network.least[t] else 0 for t in tasks}
    groups = islice(cliques(network, tasks, chains=True), _MAX_CLIQUES_OF_A_PUMP)
    greatest = max([*extra.values(), *(sum(map(extra.__getitem__, group)) for group in groups)])
    return max(0, greatest - pumping * network.pump_minutes[pump])
