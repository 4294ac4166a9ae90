"""Many solutions at once, as a `Solution` whose arrays have a row for each."""

from collections.abc import Iterable

import numpy as np

from paintsched.jit.arrays import Ints
from paintsched.jit.decorators import compilable, compiled

from .problem import Problem
from .repair import repair
from .solution import Solution

Batch = Solution


def batch_of(solutions: Iterable[Solution]) -> Batch:
    """The rows of these solutions or batches, one after the other."""
    return Batch(*map(np.vstack, zip(*solutions, strict=True)))


@compilable
def member(batch: Batch, index: int | Ints) -> Solution:
    """A view of one row; or, for an array of indices, a new batch of those rows."""
    return Solution(
        batch.order[index], batch.workers[index], batch.must_mix[index], batch.cost[index]
    )


@compiled
def repair_all(problem: Problem, batch: Batch, fallback: Solution, fit: float, halt: Ints) -> None:
    """Those that are left when the run must end get an infinite cost."""
    batch.cost.fill(np.inf)
    for index in range(len(batch.order)):
        if not halt[0]:
            repair(problem, member(batch, index), fallback, fit)
