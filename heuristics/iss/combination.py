"""Algorithm 5: task sequence combination."""

from paintsched.jit.budget import Budget, exhausted
from paintsched.jit.rng import Rng

from ..decoding.solution import Solution, by_cost
from ..population.sequences import order_crossover, random_cuts
from .adp import Assign


def combine(
    first: Solution, second: Solution, count: int, assign: Assign, rng: Rng, budget: Budget
) -> list[Solution]:
    """`count` offspring, the paper's h, best first. There are fewer if the run must end.

    Each keeps a random fragment of the first sequence, and has the other tasks in the second's
    order. `assign` is Algorithm 2, which chooses the workers anew.
    """
    offspring: list[Solution] = []
    while len(offspring) < count and not exhausted(budget):
        # Line 2: as r2 < M, the fragment never has the last task.
        begin, end = random_cuts(rng, max(len(first.order) - 1, 1))
        offspring.append(assign(order_crossover(first, second, begin, end), budget))
    return sorted(offspring, key=by_cost)
