"""Algorithm 5: task sequence combination."""

from collections.abc import Callable

from ..dice import Dice
from ..sequences import order_crossover, random_cuts
from ..solution import Solution


def combine(
    dice: Dice, first: Solution, second: Solution, assign: Callable[[Solution], Solution]
) -> Solution:
    """Keep a random stretch of the first sequence, and fill in the rest in the second's order.

    `assign` is Algorithm 2, which chooses the workers anew.
    """
    return assign(order_crossover(first, second, *random_cuts(dice, len(first.order))))
