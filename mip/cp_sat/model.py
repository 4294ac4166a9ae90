"""The variables of the CP-SAT model, each with its value in the start schedule as a hint."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from paintsched import Schedule

from ..events import SearchLimits
from ..windows import Mode, TimeWindows


class TaskVariables(NamedTuple):
    """`occupies` tells, by worker, whether the task takes some of that worker's time.

    `minutes` is a task's `length` without the breaks in it. For a pump, the two are one.
    """

    start: IntVar
    minutes: IntVar
    length: IntVar
    end: IntVar
    interval: IntervalVar
    modes: dict[Mode, IntVar]
    occupies: dict[int, IntVar]
    mixes: IntVar


class CpSatModel:
    """A model without constraints yet. Hints are complete, so that CP-SAT needs no repair step."""

    def __init__(self, windows: TimeWindows, start: Schedule | None, limits: SearchLimits) -> None:
        self.windows, self.sat, self.each = windows, CpModel(), limits.each
        self.should_stop = limits.should_stop
        self._hinted = start is not None
        self.initial = windows.placements(start)
        makespan = max([windows.indexed.recorded_end, *(p.end for p in self.initial.values())])
        self.makespan = self.integer(windows.least_makespan(), windows.horizon, makespan)
        self.sat.minimize(self.makespan)
        self.tasks = {task: self._task(task) for task in self.each(windows.tasks)}

    def integer(self, lowest: int, highest: int, hint: int) -> IntVar:
        return self._with_hint(self.sat.new_int_var(lowest, highest, ""), hint)

    def one_of(self, values: Iterable[int], hint: int) -> IntVar:
        domain = Domain.from_values([*values])
        return self._with_hint(self.sat.new_int_var_from_domain(domain, ""), hint)

    def boolean(self, hint: bool) -> IntVar:
        return self.integer(0, 1, int(hint))

    def schedule(self, value: Callable[[IntVar], int]) -> Schedule:
        modes = {
            task: next(mode for mode, chosen in variables.modes.items() if value(chosen))
            for task, variables in self.tasks.items()
        }
        starts = {task: value(variables.start) for task, variables in self.tasks.items()}
        return self.windows.schedule(modes, starts)

    def _with_hint(self, variable: IntVar, hint: int) -> IntVar:
        if self._hinted:
            self.sat.add_hint(variable, hint)
        return variable

    def _task(self, task: int) -> TaskVariables:
        windows, initial = self.windows, self.initial[task]
        start = self.integer(windows.head[task], windows.latest_start(task), initial.start)
        end = self.integer(windows.earliest_end(task), windows.deadline(task), initial.end)
        any_length = windows.least[task], windows.width(task), initial.end - initial.start
        if task in windows.pumps:
            minutes = length = self.integer(*any_length)
        else:
            minutes = self.one_of((m.minutes for m in windows.modes(task)), initial.mode.minutes)
            length = self.integer(*any_length) if windows.calendar.breaks else minutes
        modes = {mode: self.boolean(mode == initial.mode) for mode in windows.modes(task)}
        by_worker = defaultdict(list)
        for mode in modes:
            if mode.minutes:
                by_worker[mode.worker].append(mode)

        def any_of(some: list[Mode]) -> IntVar:
            if len(some) == 1:
                return modes[some[0]]
            chosen = self.boolean(initial.mode in some)
            self.sat.add(chosen == LinearExpr.sum([modes[mode] for mode in some]))
            return chosen

        return TaskVariables(
            start,
            minutes,
            length,
            end,
            interval=self.sat.new_interval_var(start, length, end, ""),
            modes=modes,
            occupies={worker: any_of(some) for worker, some in by_worker.items()},
            mixes=any_of([mode for mode in modes if mode.mixes]),
        )
