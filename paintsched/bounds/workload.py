"""The workload bound: the work that must fall in a period, against the skills of the crew.

Give each worker a weight. Every worker is busy for at most the length of the period, and each job
adds at least its least weighted time to the weighted sum of busy times. So any weights give a
bound, and the best ones are the duals of the assignment LP. Floats only search for weights: the
bound itself is worked out in integers.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from itertools import chain, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..indexed import IndexedInstance
from .network import Network, network_of
from .sequencing import least_pump_minutes

_Integers = NDArray[np.int64]
_Floats = NDArray[np.float64]

# Times this, the longest possible makespan still fits in 64 bits.
_MAX_WEIGHT = 2**24
# Effort is counted in (job, worker) pairs visited, so that the bound does not depend on the clock.
_EFFORT = 6_000_000
_MAX_STEPS = 60
_MAX_OFFSETS = 8
# Up to here all bounds take a fraction of a second, so they need not depend on the clock.
_MAX_TASKS_UNINTERRUPTED = 250


class Job(NamedTuple):
    """Something that takes a worker's time: its minutes by worker, and the least of them."""

    minutes: Mapping[int, int]
    least: int
    head: int
    tail: int


class WorkloadBound(NamedTuple):
    """The bound from the period that leaves out the first `head` and last `tail` minutes.

    load: the greatest load of some fractional assignment, which the assignment LP cannot pass.
    """

    bound: int
    head: int
    tail: int
    weights: list[int]
    load: float = math.inf


def interruptible(indexed: IndexedInstance, should_stop: Callable[[], bool]) -> Callable[[], bool]:
    """`should_stop`, for an instance that is large enough to need it."""
    return lambda: indexed.task_count > _MAX_TASKS_UNINTERRUPTED and should_stop()


def workload_bound(
    network: Network, should_stop: Callable[[], bool] = lambda: False, also: Iterable[Job] = ()
) -> WorkloadBound | None:
    """The best period and weights found. None if no job is sure to take time, or if stopped."""
    if (work := workload_of(network, should_stop, also)) is None or should_stop():
        return None
    weights, load = work.balance(0, 0)
    best = work.period(0, 0, weights)
    offsets = _MAX_OFFSETS if work.steps == _MAX_STEPS else _MAX_OFFSETS // 2
    for ends in product(_early_quantiles(work.head, offsets), _early_quantiles(work.tail, offsets)):
        best = max(best, work.period(*ends, weights))
        if should_stop():
            return best
    best = max(best, work.period(best.head, best.tail, work.find_weights(best.head, best.tail)))
    return best._replace(load=load)


def assignment_bound(
    network: Network,
    should_stop: Callable[[], bool],
    also: Iterable[Job],
    untimed: Callable[[], AbstractContextManager[None]],
) -> int:
    """The assignment LP's optimum, rounded up."""
    with untimed():
        from .assignment import exact_weights
    bound = 0
    if work := workload_of(network, should_stop, also):
        estimate = work.find_weights(0, 0) / _MAX_WEIGHT
        for duals in exact_weights(work.worker, work.minutes, work.first, estimate):
            weights = np.rint(duals / duals.max() * _MAX_WEIGHT).astype(np.int64)
            bound = max(bound, work.period(0, 0, weights).bound)
            if should_stop():
                break
    return bound


def workload_weights(indexed: IndexedInstance) -> list[float]:
    """Estimate how scarce each worker's time is: roughly the duals of the assignment LP.

    Parameters
    ----------
    indexed
        The instance, as `RunContext.indexed` holds it.

    Returns
    -------
    list of float
        By worker number. They sum to 1, and are equal if there is no work.
    """
    work = workload_of(network_of(indexed), lambda: False)
    weights = work.find_weights(0, 0) if work else np.ones(indexed.worker_count, np.int64)
    return [float(weight) for weight in weights / weights.sum()]


def task_jobs(network: Network) -> Iterator[Job]:
    for task in network.indexed.work:
        yield Job(
            network.minutes[task], network.least[task], network.head[task], network.tail[task]
        )


def workload_of(
    network: Network, should_stop: Callable[[], bool], also: Iterable[Job] = ()
) -> "Workload | None":
    jobs = [] if should_stop() else [j for j in chain(_jobs(network, should_stop), also) if j.least]
    return Workload(jobs, network.indexed.worker_count) if jobs and not should_stop() else None


def _jobs(network: Network, should_stop: Callable[[], bool]) -> Iterator[Job]:
    """All that takes a worker's time: tasks, pumps, and the first pot of each paint."""
    indexed = network.indexed

    def shared_by(tasks: list[int], workers: Iterable[int], minutes: int) -> Job:
        head, tail = (min(times[task] for task in tasks) for times in (network.head, network.tail))
        return Job(dict.fromkeys(workers, minutes), minutes, head, tail)

    yield from task_jobs(network)
    for pump, minutes in least_pump_minutes(network, should_stop).items():
        if minutes:
            yield shared_by(indexed.pump_tasks[pump], indexed.minutes[pump], minutes)
    for tasks in network.paints_to_mix:
        # Otherwise the first pot may be one that `network.minutes` has counted.
        if all(network.minutes[task] == indexed.minutes[task] for task in tasks):
            able = chain.from_iterable(indexed.minutes[task] for task in tasks)
            yield shared_by(tasks, able, indexed.parameters.mixing_minutes)


def _early_quantiles(times: _Integers, count: int) -> list[int]:
    """A few of the earlier times. A later one would leave out more work than idleness."""
    ordered = np.unique(np.sort(times)[: len(times) * 2 // 3 + 1])
    return sorted({0, *map(int, ordered[np.linspace(0, len(ordered) - 1, count).astype(int)])})


class Workload:
    """Every (job, worker) pair in flat arrays, job by job."""

    def __init__(self, jobs: list[Job], worker_count: int) -> None:
        self.worker_count = worker_count
        self.worker = np.fromiter(chain.from_iterable(job.minutes for job in jobs), np.int64)
        times = chain.from_iterable(job.minutes.values() for job in jobs)
        self.minutes = np.fromiter(times, np.int64)
        self.choices = np.array([len(job.minutes) for job in jobs])
        self.first = np.cumsum(self.choices) - self.choices
        self.job = np.repeat(np.arange(len(jobs), dtype=np.int32), self.choices)
        self.head = np.array([job.head for job in jobs], np.int64)
        self.tail = np.array([job.tail for job in jobs], np.int64)
        self.steps = max(1, min(_MAX_STEPS, _EFFORT // len(self.minutes) // 2))

    def period(self, head: int, tail: int, weights: _Integers) -> WorkloadBound:
        weighted = self._inside(head, tail) * weights[self.worker]
        total = int(np.minimum.reduceat(weighted, self.first).sum())
        # Only work that must fall inside the period shows that the period exists.
        bound = head + tail + -(-total // int(weights.sum())) if total else 0
        return WorkloadBound(bound, head, tail, weights.tolist())

    def find_weights(self, head: int, tail: int) -> _Integers:
        return self.balance(head, tail)[0]

    def balance(self, head: int, tail: int) -> tuple[_Integers, float]:
        """Multiplicative updates: assign jobs by softmin, then weight busy workers up.

        Also gives the least greatest load among the means of the last steps' assignments.
        """
        minutes = self._inside(head, tail)
        log_minutes = np.log(np.maximum(minutes, 1e-9))
        log_weights, loads = np.zeros(self.worker_count), []
        for beta in np.geomspace(1, 100, self.steps):
            cost = log_minutes + log_weights[self.worker]
            share = np.exp(beta * (self._by_job(np.minimum, cost) - cost))
            share /= self._by_job(np.add, share)
            load = np.bincount(self.worker, share * minutes, self.worker_count) + 1e-9
            loads.append(load)
            excess = np.log(load / np.average(load, weights=np.exp(log_weights)))
            log_weights += 1.8 * np.clip(excess, -1, 1) / beta
            log_weights -= log_weights.max()
        means = np.cumsum(loads[::-1], axis=0) / np.arange(1, self.steps + 1)[:, None]
        return (np.exp(log_weights) * _MAX_WEIGHT).astype(np.int64), float(means.max(axis=1).min())

    def _inside(self, head: int, tail: int) -> _Integers:
        outside = np.maximum(head - self.head, 0) + np.maximum(tail - self.tail, 0)
        inside: _Integers = np.maximum(self.minutes - np.repeat(outside, self.choices), 0)
        return inside

    def _by_job(self, operation: np.ufunc, values: _Floats) -> _Floats:
        """Each job's minimum or sum, repeated for all its pairs."""
        return np.repeat(operation.reduceat(values, self.first), self.choices)
