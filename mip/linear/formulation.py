"""What both MIPs share: the modes, the objective, Eqs. (3)-(4) and the valid inequalities."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, TypeAlias

import pyomo.core as pyomo

from paintsched import Schedule

from ..windows import Mode, TimeWindows

# Pyomo has no type hints. An expression may be a plain number, and a constraint plain True.
Variable: TypeAlias = Any
Expression: TypeAlias = Any
Constraints = Iterator[Any]
Values = Callable[[Variable], float]


def total(terms: Iterable[Expression]) -> Expression:
    return pyomo.quicksum(terms)


class Formulation(ABC):
    """A Pyomo model whose variables each begin with their value in the start schedule."""

    # Each is a method that yields constraints, and a component of the Pyomo model.
    families: ClassVar[tuple[str, ...]] = (
        *("latest_end", "assignment", "durations", "priorities", "paint", "pump_cover"),
        *("pump_workers", "one_at_a_time", "neighbors", "orders", "worker_loads", "clique_lengths"),
    )
    highs_options: ClassVar[dict[str, object]] = {}

    def __init__(self, windows: TimeWindows, start: Schedule | None) -> None:
        self.windows = windows
        self.pyomo = pyomo.ConcreteModel("paintsched")
        self.initial = windows.placements(start)
        self.start_makespan = max((initial.end for initial in self.initial.values()), default=0)
        self.makespan = self.continuous("makespan", (0,), self.start_makespan, 0, windows.horizon)
        self.makespan.domain = pyomo.NonNegativeIntegers
        self.pyomo.objective = pyomo.Objective(expr=self.makespan)
        self.modes = {
            task: {
                mode: self.binary("mode", (task, *map(int, mode)), mode == self.initial[task].mode)
                for mode in windows.modes(task)
            }
            for task in windows.tasks
        }
        self.occupies = {task: self._occupies(task) for task in windows.tasks}
        self.add_variables()
        for family in self.families:
            rows = pyomo.ConstraintList()
            self.pyomo.add_component(family, rows)
            for constraint in getattr(self, family, tuple)():
                if constraint is not True:
                    rows.add(constraint)

    @abstractmethod
    def add_variables(self) -> None:
        """Add the variables for start and end times."""

    @abstractmethod
    def span(self, task: int) -> Expression:
        """The paper's c - s."""

    @abstractmethod
    def read_start(self, task: int, mode: Mode, values: Values) -> int:
        """The minute at which a solution starts the task."""

    def assignment(self) -> Constraints:
        """Eqs. (3)-(4): one mode for each task. Only skilled workers have modes."""
        for modes in self.modes.values():
            yield total(modes.values()) == 1

    def pump_workers(self) -> Constraints:
        """Eq. (13) for a pump and its own tasks, which always overlap."""
        for pump, tasks in self.windows.pumps.items():
            for task in tasks:
                for worker, occupies in self.occupies[task].items():
                    if worker in self.occupies[pump]:
                        yield occupies + self.occupies[pump][worker] <= 1

    def worker_loads(self) -> Constraints:
        """Implied: all that a worker does fits between the least head and the least tail."""
        windows = self.windows
        loads: dict[int, dict[int, Expression]] = defaultdict(lambda: defaultdict(int))
        for task in windows.work:
            for mode, chosen in self.modes[task].items():
                loads[mode.worker][task] += mode.minutes * chosen
        for pump in windows.pumps:
            initial, width = self.initial[pump], windows.width(pump)
            for worker, occupies in self.occupies[pump].items():
                value = initial.minutes_of(worker)
                loads[worker][pump] = self.continuous("pumping", (pump, worker), value, 0, width)
                yield loads[worker][pump] >= windows.least[pump] * occupies
                yield loads[worker][pump] <= width * occupies
            yield self.span(pump) == total(loads[worker][pump] for worker in self.occupies[pump])
        for load in loads.values():
            yield total(load.values()) + windows.head_and_tail(load) <= self.makespan

    def clique_lengths(self) -> Constraints:
        """Implied: tasks that cannot overlap fit in the makespan, and in their pump's span."""
        windows = self.windows
        for clique in windows.neighbor_cliques():
            yield (
                total(map(self.mode_minutes, clique)) + windows.head_and_tail(clique)
                <= self.makespan
            )
        for pump in windows.pumps:
            yield self.span(pump) + windows.head_and_tail([pump]) <= self.makespan
            for clique in windows.pump_cliques(pump):
                yield total(map(self.mode_minutes, clique)) <= self.span(pump)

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
        starts = {task: self.read_start(task, modes[task], values) for task in self.windows.work}
        return self.windows.schedule(modes, starts)

    def _occupies(self, task: int) -> dict[int, Expression]:
        """The paper's y, by worker, but 0 where the task takes no time."""
        by_worker = defaultdict(list)
        for mode, chosen in self.modes[task].items():
            if mode.minutes:
                by_worker[mode.worker].append(chosen)
        return {worker: total(chosen) for worker, chosen in by_worker.items()}
