"""Algorithm 5: task sequence combination."""

from collections.abc import Callable

from ..decoding.solution import Solution
from ..jit.rng import Rng
from ..population.sequences import order_crossover, random_cuts


def combine(
    rng: Rng, first: Solution, second: Solution, assign: Callable[[Solution], Solution]
) -> Solution:
    """Keep a random fragment of the first sequence, and fill in the rest in the second's order.

    `assign` is Algorithm 2, which chooses the workers anew.
    """
    return assign(order_crossover(first, second, *random_cuts(rng, len(first.order))))
