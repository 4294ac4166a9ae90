"""The assignment LP: share each job among its workers, so that the greatest load is least.

With wages and capacities, the cost is least instead, and any excess load has a high penalty.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse import coo_array

_Integers = NDArray[np.int64]
_Floats = NDArray[np.float64]

_FIRST_WORKERS_PER_JOB = 4
_PENALTY_PER_WORKER = 100
_TOLERANCE = 1e-9


def exact_weights(
    worker: _Integers,
    minutes: _Integers,
    first: _Integers,
    estimate: _Floats,
    wages: _Floats | None = None,
    capacities: _Integers | None = None,
) -> Iterator[_Floats]:
    """The duals of the workers' loads, after each round of column generation.

    The arrays have an entry for each pair of a job and a worker; a job's pairs begin at `first`.
    The last duals are optimal. An instance can have millions of pairs, of which few are needed.
    `wages` are at most 1, and the duals are in their unit.
    """
    jobs, workers, pairs = len(first), len(estimate), np.arange(len(worker))
    job = np.searchsorted(first, pairs, side="right") - 1
    penalty = 1 if wages is None else _PENALTY_PER_WORKER * workers
    wages = np.zeros(workers) if wages is None else wages
    limits = np.zeros(workers) if capacities is None else capacities / minutes.max()
    # Without this, equally cheap pairs would give every job the same few workers.
    tie_break = 1 + 1e-3 * np.random.default_rng(0).random(len(pairs))

    def rank_in_job(cost: _Floats) -> _Integers:
        rank = np.empty_like(pairs)
        rank[np.lexsort((cost * tie_break, job))] = pairs - first[job]
        return rank

    is_used = rank_in_job(minutes * estimate[worker]) < _FIRST_WORKERS_PER_JOB
    while True:
        used = np.flatnonzero(is_used)
        columns, makespan = np.arange(len(used)), np.full(workers, len(used))
        loads = coo_array(
            (
                np.append(minutes[used] / minutes.max(), -np.ones(workers)),
                (np.append(worker[used], np.arange(workers)), np.append(columns, makespan)),
            )
        )
        once = coo_array((np.ones(len(used)), (job[used], columns)), shape=(jobs, len(used) + 1))
        objective = np.append(minutes[used] / minutes.max() * wages[worker[used]], penalty)
        constraints = loads, limits, once, np.ones(jobs)
        solved = linprog(objective, *constraints, method="highs-ipm")  # type: ignore[call-overload]
        if not solved.success:
            return
        yield (weights := np.maximum(-solved.ineqlin.marginals, 0))
        cost = minutes * (wages + weights)[worker]
        cheapest_used = np.minimum.reduceat(np.where(is_used, cost, np.inf), first)
        is_cheaper = cost < cheapest_used[job] * (1 - _TOLERANCE)
        if not is_cheaper.any():
            return
        is_used |= is_cheaper & (rank_in_job(np.where(is_cheaper, cost + _TOLERANCE, np.inf)) < 2)
