"""Skill-aware workload: the work that must fall in a stretch of the day, against the crew.

Give each worker a weight. Every worker is busy for at most the length of the stretch, and each job
adds at least its least weighted time to the weighted sum of busy times. So any weights give a
bound, and the best ones are the duals of the assignment LP. Floats only search for weights: the
bound itself is worked out in integers.
"""

from collections.abc import Iterator, Mapping
from itertools import chain, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .network import Network
from .sequencing import least_pump_minutes

_Whole = NDArray[np.int64]
_Real = NDArray[np.float64]

# Times this, the longest possible day still fits in 64 bits.
_HEAVIEST_WEIGHT = 2**24
# Effort is counted in (job, worker) pairs visited, so that the bound does not depend on the clock.
_EFFORT = 6_000_000
_MOST_STEPS = 60
_MOST_CUTS = 8


class _Job(NamedTuple):
    minutes: Mapping[int, int]
    head: int
    tail: int


class Stretch(NamedTuple):
    """The day without its first `opening` and last `closing` minutes, and the bound it gives."""

    bound: int
    opening: int
    closing: int
    weights: list[int]


def busiest_stretch(network: Network) -> Stretch | None:
    """The best stretch and weights found. None if no job is sure to take any time."""
    jobs = [job for job in _jobs(network) if min(job.minutes.values()) > 0]
    if not jobs:
        return None
    work = _Workload(jobs, network.indexed.worker_count)
    steps = max(1, min(_MOST_STEPS, _EFFORT // len(work.minutes) // 2))
    weights = work.balance(0, 0, steps)
    cuts = _MOST_CUTS if steps == _MOST_STEPS else _MOST_CUTS // 2
    ends = product(_spread(work.head, cuts), _spread(work.tail, cuts))
    best = max(work.stretch(opening, closing, weights) for opening, closing in ends)
    weights = work.balance(best.opening, best.closing, steps)
    return max(best, work.stretch(best.opening, best.closing, weights))


def _jobs(network: Network) -> Iterator[_Job]:
    """All that takes a worker's time: tasks, pumps, and the first pot of each paint."""
    indexed = network.indexed

    def shared_by(tasks: list[int], minutes: Mapping[int, int]) -> _Job:
        head, tail = (min(times[task] for task in tasks) for times in (network.head, network.tail))
        return _Job(minutes, head, tail)

    for task in indexed.work:
        yield _Job(network.minutes[task], network.head[task], network.tail[task])
    for pump, minutes in least_pump_minutes(network).items():
        if minutes:
            yield shared_by(indexed.pump_tasks[pump], dict.fromkeys(indexed.minutes[pump], minutes))
    for tasks in network.paint_tasks.values():
        # Otherwise the first pot may be one that `network.minutes` has counted.
        if all(network.minutes[task] == indexed.minutes[task] for task in tasks):
            able = chain.from_iterable(indexed.minutes[task] for task in tasks)
            yield shared_by(tasks, dict.fromkeys(able, indexed.parameters.mixing_minutes))


def _spread(times: _Whole, count: int) -> list[int]:
    """A few of the earlier times. A later cut would leave out more work than idleness."""
    ordered = np.unique(np.sort(times)[: len(times) * 2 // 3 + 1])
    return sorted({0, *map(int, ordered[np.linspace(0, len(ordered) - 1, count).astype(int)])})


class _Workload:
    """Every (job, worker) pair in flat arrays, job by job."""

    def __init__(self, jobs: list[_Job], worker_count: int) -> None:
        self.worker_count = worker_count
        self.worker = np.fromiter(chain.from_iterable(job.minutes for job in jobs), np.int64)
        times = chain.from_iterable(job.minutes.values() for job in jobs)
        self.minutes = np.fromiter(times, np.int64)
        self.choices = np.array([len(job.minutes) for job in jobs])
        self.first = np.cumsum(self.choices) - self.choices
        self.head = np.array([job.head for job in jobs], np.int64)
        self.tail = np.array([job.tail for job in jobs], np.int64)

    def stretch(self, opening: int, closing: int, weights: _Whole) -> Stretch:
        weighted = self._inside(opening, closing) * weights[self.worker]
        total = int(np.minimum.reduceat(weighted, self.first).sum())
        # Only work that must fall inside the stretch shows that the day is long enough to have it.
        bound = opening + closing + -(-total // int(weights.sum())) if total else 0
        return Stretch(bound, opening, closing, weights.tolist())

    def balance(self, opening: int, closing: int, steps: int) -> _Whole:
        """Good weights: jobs lean ever more sharply to cheap workers, and busy ones grow dear."""
        minutes = self._inside(opening, closing)
        log_minutes = np.log(np.maximum(minutes, 1e-9))
        log_weights = np.zeros(self.worker_count)
        for sharpness in np.geomspace(1, 100, steps):
            cost = log_minutes + log_weights[self.worker]
            share = np.exp(sharpness * (self._by_job(np.minimum, cost) - cost))
            share /= self._by_job(np.add, share)
            load = np.bincount(self.worker, share * minutes, self.worker_count) + 1e-9
            excess = np.log(load / np.average(load, weights=np.exp(log_weights)))
            log_weights += 1.8 * np.clip(excess, -1, 1) / sharpness
            log_weights -= log_weights.max()
        weights: _Whole = (np.exp(log_weights) * _HEAVIEST_WEIGHT).astype(np.int64)
        return weights

    def _inside(self, opening: int, closing: int) -> _Whole:
        outside = np.maximum(opening - self.head, 0) + np.maximum(closing - self.tail, 0)
        inside: _Whole = np.maximum(self.minutes - np.repeat(outside, self.choices), 0)
        return inside

    def _by_job(self, operation: np.ufunc, values: _Real) -> _Real:
        """Each job's minimum or sum, repeated for all its pairs."""
        return np.repeat(operation.reduceat(values, self.first), self.choices)
