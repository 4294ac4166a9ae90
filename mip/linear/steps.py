"""Step variables, which say that something has happened by a given minute."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from .model import Constraints, Expression, Variable


class Steps(NamedTuple):
    """A function of the minute: 0 before `minutes`, a variable during them, and then `final`."""

    minutes: range
    variables: list[Variable]
    final: Expression

    def __call__(self, minute: int) -> Expression:
        if minute in self.minutes:
            return self.variables[minute - self.minutes.start]
        return 0 if minute < self.minutes.start else self.final

    def rising(self) -> Constraints:
        return (earlier <= later for earlier, later in pairwise([*self.variables, self.final]))


def new_steps(
    new_variable: Callable[[str, tuple[int, ...], bool], Variable],
    name: str,
    index: tuple[int, ...],
    minutes: range,
    rises_at: int,
    final: Expression = 1,
) -> Steps:
    """Steps that, in the start schedule, go from 0 to 1 at `rises_at`."""
    variables = [new_variable(name, (*index, minute), minute >= rises_at) for minute in minutes]
    return Steps(minutes, variables, final)
