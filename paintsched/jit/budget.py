"""How compiled loops learn that they must stop, since they cannot see the clock or Ctrl-C."""

from typing import NamedTuple

from .arrays import Ints
from .decorators import compilable


class Budget(NamedTuple):
    """Two arrays of one element each.

    halt: turns 1 when the run must end. All threads share it.
    left: the evaluations that this job may still make.
    """

    halt: Ints
    left: Ints


@compilable
def exhausted(budget: Budget) -> bool:
    return bool(budget.halt[0] or budget.left[0] <= 0)


@compilable
def spend(budget: Budget) -> bool:
    """Count one evaluation. False if there is none left, or the run must end."""
    if exhausted(budget):
        return False
    budget.left[0] -= 1
    return True
