"""What both MIPs share: the modes and times, Eqs. (2)-(4), and the valid inequalities."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, TypeAlias

import pyomo.core as pyomo

from paintsched import Schedule

from ..windows import NO_WORKER, TimeWindows

# Pyomo has no type hints. An expression may be a plain number, and a constraint a plain bool.
Variable: TypeAlias = Any
Expression: TypeAlias = Any
Index = tuple[Any, ...]
# Each constraint comes with the tasks or the worker that it is about.
Constraints = Iterator[tuple[Index, Any]]

# Each of these is a method that yields constraints, and the Pyomo component that holds them.
EQUATIONS = (
    "latest_end",
    "assignment",
    "durations",
    "priorities",
    "paint",
    "pump_cover",
    "one_at_a_time",
    "neighbors",
    "definitions",
)
INEQUALITIES = ("pump_workers", "worker_loads", "clique_lengths")

# What the first numbers in a component's index stand for, unless that is one task.
_INDEXED_BY = {
    **dict.fromkeys(("priorities", "pump_cover", "neighbors"), ("task", "task")),
    **dict.fromkeys(("before", "shares"), ("task", "task")),
    **dict.fromkeys(("mode", "pumping", "paid"), ("task", "worker")),
    **dict.fromkeys(("definitions", *INEQUALITIES), ()),
    "one_at_a_time": ("worker",),
}
# Every rule says that two times differ by some whole minutes, so all times can be rounded down
# together. The offset keeps noise around whole and half minutes away from the rounding point.
_ROUNDING_OFFSET = 0.37


def total(terms: Iterable[Expression]) -> Expression:
    return pyomo.quicksum(terms)


class Formulation(ABC):
    """Builds a Pyomo model. Given a start schedule, each variable begins with its value there.

    A user's model is indexed by ids. Only a model on tight windows has the valid inequalities.
    """

    is_time_indexed: ClassVar[bool] = False

    def __init__(self, windows: TimeWindows, start: Schedule | None) -> None:
        self.windows, self.has_start = windows, start is not None
        self.pyomo = pyomo.ConcreteModel("paintsched")
        if windows.for_user:
            self.pyomo.tasks = pyomo.Set(initialize=list(windows.indexed.task_number))
            self.pyomo.workers = pyomo.Set(initialize=list(windows.indexed.worker_number))
        self.initial = windows.placements(start)
        self.initial_makespan = max((placed.end for placed in self.initial.values()), default=0)
        self.makespan = self.pyomo.makespan = pyomo.Var(
            domain=pyomo.NonNegativeIntegers,
            bounds=(windows.least_makespan(), windows.horizon),
            initialize=self.initial_makespan if start else None,
        )
        self.pyomo.objective = pyomo.Objective(expr=self.makespan, doc="Eq. (2).")
        self.start, self.end, self.modes = {}, {}, {}
        for task, initial in ((task, self.initial[task]) for task in windows.tasks):
            starts = windows.head[task], windows.latest_start(task)
            ends = windows.earliest_end(task), windows.deadline(task)
            self.start[task] = self.continuous("start", (task,), initial.start, *starts)
            self.end[task] = self.continuous("end", (task,), initial.end, *ends)
            self.modes[task] = {
                mode: self.binary("mode", (task, *map(int, mode)), mode == initial.mode)
                for mode in windows.modes(task)
            }
        self.occupies = {task: self.occupancy(task) for task in windows.tasks}
        self.add_variables()
        for family in (*EQUATIONS, *INEQUALITIES) if windows.tight else EQUATIONS:
            self.add_family(self.pyomo, family)

    @abstractmethod
    def add_variables(self) -> None:
        """Add the variables that only this formulation has."""

    def latest_end(self) -> Constraints:
        """Eqs. (2) and (14): the makespan is at least every end."""
        for task in self.windows.last_tasks():
            yield (task,), self.makespan >= self.end[task]

    def assignment(self) -> Constraints:
        """Eqs. (3)-(4): one worker for each task. Only skilled workers have modes."""
        for task, modes in self.modes.items():
            yield (task,), total(modes[mode] for mode in modes if mode != NO_WORKER) == 1

    def pump_workers(self) -> Constraints:
        """Eq. (13) for a pump and its own tasks, which always overlap."""
        for pump, tasks in self.windows.pumps.items():
            for task in tasks:
                for worker, occupies in self.occupies[task].items():
                    if worker in self.occupies[pump]:
                        yield (), occupies + self.occupies[pump][worker] <= 1

    def worker_loads(self) -> Constraints:
        """Implied: all that a worker does fits between the least head and the least tail."""
        windows = self.windows
        loads: dict[int, dict[int, Expression]] = defaultdict(lambda: defaultdict(int))
        for task in windows.work:
            for mode, chosen in self.modes[task].items():
                loads[mode.worker][task] += mode.minutes * chosen
        for pump in windows.pumps:
            initial, width = self.initial[pump], max(0, windows.width(pump))
            for worker, occupies in self.occupies[pump].items():
                value = initial.minutes_of(worker)
                loads[worker][pump] = self.continuous("pumping", (pump, worker), value, 0, width)
                yield (), loads[worker][pump] >= windows.least[pump] * occupies
                yield (), loads[worker][pump] <= width * occupies
            yield (), self.span(pump) == total(loads[w][pump] for w in self.occupies[pump])
        for load in loads.values():
            yield (), total(load.values()) + windows.head_and_tail(load) <= self.makespan

    def clique_lengths(self) -> Constraints:
        """Implied: tasks that cannot overlap fit in the makespan, and in their pump's span."""
        windows = self.windows
        for clique in windows.neighbor_cliques():
            minutes = total(map(self.mode_minutes, clique))
            yield (), minutes + windows.head_and_tail(clique) <= self.makespan
        for pump in windows.pumps:
            yield (), self.span(pump) + windows.head_and_tail([pump]) <= self.makespan
            for clique in windows.pump_cliques(pump):
                yield (), total(map(self.mode_minutes, clique)) <= self.span(pump)

    def add_family(self, block: Any, name: str) -> None:
        """Add a method's constraints. The last number of an index counts the rows that share it."""
        family, counts = getattr(self, name), Counter[Index]()
        rows = pyomo.Constraint(pyomo.Any, doc=(family.__doc__ or "").partition("\n")[0])
        block.add_component(name, rows)
        for index, constraint in family():
            if constraint is not True:
                # Pyomo takes no plain False, which a horizon that is too short can cause.
                row = self.makespan <= -1 if constraint is False else constraint
                rows[self._label(name, (*index, counts[index]))] = row
                counts[index] += 1

    def continuous(
        self, name: str, index: Index, value: int, lower: int = 0, upper: int = 1
    ) -> Variable:
        # With `Any` for an index set, a user's misspelt id would make a new variable.
        if self.pyomo.component(name) is None:
            self.pyomo.add_component(name, pyomo.Var(pyomo.Set(dimen=len(index)), dense=False))
        variables, label = self.pyomo.component(name), self._label(name, index)
        variables.index_set().add(label)
        variable = variables[label]
        variable.bounds = lower, upper
        if self.has_start:
            variable.set_value(int(value), skip_validation=True)
        return variable

    def binary(self, name: str, index: Index, value: bool) -> Variable:
        variable = self.continuous(name, index, value)
        variable.domain = pyomo.Binary
        return variable

    def span(self, task: int) -> Expression:
        return self.end[task] - self.start[task]

    def mode_minutes(self, task: int) -> Expression:
        return total(mode.minutes * chosen for mode, chosen in self.modes[task].items())

    def cost(self) -> Expression:
        """The wages of a model on tight windows, which has `worker_loads`."""
        windows, wages = self.windows, [*map(float, self.windows.indexed.wages)]
        modes = (pair for task in windows.work for pair in self.modes[task].items())
        pumps = ((pump, worker) for pump in windows.pumps for worker in self.occupies[pump])
        work = total(wages[mode.worker] * mode.minutes * chosen for mode, chosen in modes)
        return work + total(wages[w] * self.pyomo.pumping[pump, w] for pump, w in pumps)

    def mixes(self, task: int) -> Expression:
        """The paper's l."""
        return total(chosen for mode, chosen in self.modes[task].items() if mode.mixes)

    def schedule(self, values: Callable[[Variable], float]) -> Schedule:
        modes = {
            task: next(mode for mode, chosen in options.items() if values(chosen) > 0.5)
            for task, options in self.modes.items()
        }
        starts = {t: int(values(self.start[t]) + _ROUNDING_OFFSET) for t in self.windows.work}
        return self.windows.schedule(modes, starts)

    def occupancy(self, task: int) -> dict[int, Expression]:
        """The paper's y, by worker, but 0 where the task takes no time."""
        by_worker = defaultdict(list)
        for mode, chosen in self.modes[task].items():
            if self.windows.may_take_time(task, mode):
                by_worker[mode.worker].append(chosen)
        return {worker: total(chosen) for worker, chosen in by_worker.items()}

    def _label(self, name: str, index: Index) -> tuple[object, ...]:
        """Ids for a user. Numbers otherwise, since not every id can stand in an LP file."""
        if not self.windows.for_user:
            return index
        kinds = _INDEXED_BY.get(name, ("task",))
        return *map(self._id, kinds, index), *index[len(kinds) :]

    def _id(self, kind: str, number: int) -> str:
        indexed = self.windows.indexed
        if kind == "worker":
            return "" if number == NO_WORKER.worker else indexed.instance.workers[number].id
        return indexed.instance.tasks[number].id
