"""The variables of the CP-SAT model, each with its value in the start schedule as a hint."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from paintsched import Schedule

from ..problem import Mode, Problem

ItemT = TypeVar("ItemT")


class StoppedError(Exception):
    """The run ended before the model was built."""


class TaskVariables(NamedTuple):
    """`holds` tells, by worker, whether the task takes some of that worker's time."""

    start: IntVar
    length: IntVar
    end: IntVar
    interval: IntervalVar
    modes: dict[Mode, IntVar]
    holds: dict[int, IntVar]
    mixes: IntVar


class Model:
    """A model without constraints yet. Hints are complete, so that CP-SAT needs no repair step."""

    def __init__(
        self, problem: Problem, start: Schedule | None, should_stop: Callable[[], bool]
    ) -> None:
        self.problem, self.cp, self._should_stop = problem, CpModel(), should_stop
        self._hinted = start is not None
        self.placed = problem.placements(start)
        makespan = max((placement.end for placement in self.placed.values()), default=0)
        self.makespan = self.integer(0, problem.horizon, makespan)
        self.cp.minimize(self.makespan)
        self.tasks = {task: self._task(task) for task in self.each(problem.tasks)}

    def each(self, items: Iterable[ItemT]) -> Iterator[ItemT]:
        """Loop over `items`, but give up on the model as soon as the run is over."""
        for item in items:
            if self._should_stop():
                raise StoppedError
            yield item

    def integer(self, lowest: int, highest: int, hint: int) -> IntVar:
        return self._with_hint(self.cp.new_int_var(lowest, highest, ""), hint)

    def one_of(self, values: Iterable[int], hint: int) -> IntVar:
        domain = Domain.from_values([*values])
        return self._with_hint(self.cp.new_int_var_from_domain(domain, ""), hint)

    def boolean(self, hint: bool) -> IntVar:
        return self.integer(0, 1, int(hint))

    def schedule(self, value: Callable[[IntVar], int]) -> Schedule:
        modes = {
            task: next(mode for mode, chosen in variables.modes.items() if value(chosen))
            for task, variables in self.tasks.items()
        }
        starts = {task: value(variables.start) for task, variables in self.tasks.items()}
        return self.problem.schedule(modes, starts)

    def _with_hint(self, variable: IntVar, hint: int) -> IntVar:
        if self._hinted:
            self.cp.add_hint(variable, hint)
        return variable

    def _task(self, task: int) -> TaskVariables:
        problem, placed = self.problem, self.placed[task]
        start = self.integer(problem.head[task], problem.latest_start(task), placed.start)
        end = self.integer(problem.earliest_end(task), problem.deadline(task), placed.end)
        minutes = placed.end - placed.start
        if task in problem.pumps:
            length = self.integer(problem.least[task], problem.room(task), minutes)
        else:
            length = self.one_of((mode.minutes for mode in problem.modes(task)), minutes)
        modes = {mode: self.boolean(mode == placed.mode) for mode in problem.modes(task)}
        by_worker = defaultdict(list)
        for mode in modes:
            if mode.minutes:
                by_worker[mode.worker].append(mode)

        def any_of(some: list[Mode]) -> IntVar:
            if len(some) == 1:
                return modes[some[0]]
            chosen = self.boolean(placed.mode in some)
            self.cp.add(chosen == LinearExpr.sum([modes[mode] for mode in some]))
            return chosen

        return TaskVariables(
            start,
            length,
            end,
            interval=self.cp.new_interval_var(start, length, end, ""),
            modes=modes,
            holds={worker: any_of(some) for worker, some in by_worker.items()},
            mixes=any_of([mode for mode in modes if mode.mixes]),
        )
