"""The base of both MIPs: the choice of modes, the objective, and how a model is put together."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, TypeAlias

import pyomo.core as pyomo

from paintsched import Schedule

from ..problem import Mode, Problem

# Pyomo has no type hints. An expression may be a plain number, and a constraint plain True.
Variable: TypeAlias = Any
Expression: TypeAlias = Any
Constraints = Iterator[Any]
Values = Callable[[Variable], float]


def total(terms: Iterable[Expression]) -> Expression:
    return pyomo.quicksum(terms)


class Model(ABC):
    """A Pyomo model whose variables each begin with their value in the start schedule."""

    families: ClassVar[tuple[Callable[[Any], Constraints], ...]]
    highs_options: ClassVar[dict[str, object]] = {}

    def __init__(self, problem: Problem, start: Schedule | None) -> None:
        self.problem = problem
        self.pyomo = pyomo.ConcreteModel("paintsched")
        self.placed = problem.placements(start)
        self.start_makespan = max((placed.end for placed in self.placed.values()), default=0)
        self.makespan = self.continuous("makespan", (0,), self.start_makespan, 0, problem.horizon)
        self.makespan.domain = pyomo.NonNegativeIntegers
        self.pyomo.objective = pyomo.Objective(expr=self.makespan)
        self.modes = {
            task: {
                mode: self.binary("mode", (task, *map(int, mode)), mode == self.placed[task].mode)
                for mode in problem.modes(task)
            }
            for task in problem.tasks
        }
        self.holds = {task: self._holds(task) for task in problem.tasks}
        self.add_variables()
        for family in self.families:
            rows = pyomo.ConstraintList()
            self.pyomo.add_component(family.__name__, rows)
            for constraint in family(self):
                if constraint is not True:
                    rows.add(constraint)

    @abstractmethod
    def add_variables(self) -> None:
        """Add the variables that tell the time."""

    @abstractmethod
    def span(self, task: int) -> Expression:
        """The paper's c - s."""

    @abstractmethod
    def read_start(self, task: int, mode: Mode, values: Values) -> int:
        """The minute at which a solution starts the task."""

    def continuous(
        self, name: str, index: tuple[int, ...], value: int, lowest: int = 0, highest: int = 1
    ) -> Variable:
        if self.pyomo.component(name) is None:
            self.pyomo.add_component(name, pyomo.Var(pyomo.Any, dense=False))
        variable = self.pyomo.component(name)[index]
        variable.bounds = lowest, highest
        variable.set_value(int(value), skip_validation=True)
        return variable

    def binary(self, name: str, index: tuple[int, ...], value: bool) -> Variable:
        variable = self.continuous(name, index, value)
        variable.domain = pyomo.Binary
        return variable

    def mode_minutes(self, task: int) -> Expression:
        return total(mode.minutes * chosen for mode, chosen in self.modes[task].items())

    def schedule(self, values: Values) -> Schedule:
        modes = {
            task: next(mode for mode, chosen in options.items() if values(chosen) > 0.5)
            for task, options in self.modes.items()
        }
        starts = {task: self.read_start(task, modes[task], values) for task in self.problem.work}
        return self.problem.schedule(modes, starts)

    def _holds(self, task: int) -> dict[int, Expression]:
        """The paper's y, by worker, but 0 where the task takes no time."""
        by_worker = defaultdict(list)
        for mode, chosen in self.modes[task].items():
            if mode.minutes:
                by_worker[mode.worker].append(chosen)
        return {worker: total(chosen) for worker, chosen in by_worker.items()}
