"""The time-indexed model as the paper prints it: Eqs. (7)-(11) in s and c, and the rest in v."""

from typing import Any

import pyomo.core as pyomo

from ..linear.formulation import Constraints, Expression, Index, Variable, total
from ..windows import NO_WORKER
from .disjunctive import UserDisjunctive


class PrintedTimeIndexed(UserDisjunctive):
    """`working` is the paper's v. `minute_rows` are the constraints in which it occurs.

    Eqs. (13) and (15) keep the disjunctive rows, which they imply. Under a horizon that leaves room
    for a user's constraints, HiGHS finds no schedule of six tasks without them. Nor does it with
    the steps of `linear.time_indexed`, which need tight windows.
    """

    def add_variables(self) -> None:
        super().add_variables()
        indexed, model = self.windows.indexed, self.pyomo
        self.minutes = range(self.windows.horizon)
        self.minute_rows: list[Expression] = []
        model.minutes = pyomo.Set(initialize=self.minutes)
        model.working = pyomo.Var(model.tasks, model.workers, model.minutes, domain=pyomo.Binary)
        self.working: dict[int, dict[int, list[Variable]]] = {task: {} for task in self.modes}
        for task_id, task in indexed.task_number.items():
            for worker_id, worker in indexed.worker_number.items():
                variables = [model.working[task_id, worker_id, now] for now in self.minutes]
                if worker in self.occupies[task]:
                    self.working[task][worker] = variables
                    continue
                for variable in variables:
                    variable.setub(0)
                    variable.set_value(0)

    def durations(self) -> Constraints:
        """Eqs. (5)-(7): the mode sets the length of each task but a pump, and its minutes in v."""
        yield from super().durations()
        for task in self.windows.work:
            for worker, working in self.working[task].items():
                modes = self.modes[task].items()
                minutes = total(m.minutes * chosen for m, chosen in modes if m.worker == worker)
                yield self._row((task,), total(working) == minutes)

    def one_at_a_time(self) -> Constraints:
        """Eq. (13): a worker does one task a minute, and so does any two in some order."""
        yield from super().one_at_a_time()
        for worker in range(self.windows.indexed.worker_count):
            tasks = [
                by_worker[worker] for by_worker in self.working.values() if worker in by_worker
            ]
            for in_minute in zip(*tasks, strict=True):
                yield self._row((worker, "minute"), total(in_minute) <= 1)

    def neighbors(self) -> Constraints:
        """Eq. (15): two neighbours never run in the same minute, and so run in some order."""
        yield from super().neighbors()
        for first, second in self.windows.neighbor_cliques():
            for now in self.minutes:
                both = self._runs(first, now) + self._runs(second, now)
                yield self._row((first, second, "minute"), both <= 1)

    def definitions(self) -> Constraints:
        """Eq. (12): `working` is 1 for a task's worker from its start to its end."""
        yield from super().definitions()
        horizon = self.windows.horizon
        for task, by_worker in self.working.items():
            for worker, working in by_worker.items():
                yield self._row((), total(working) <= horizon * self.occupies[task][worker])
            runs = [self._runs(task, now) for now in self.minutes]
            unstaffed = horizon * self.modes[task][NO_WORKER]
            yield self._row((), total(runs) >= self.span(task) - unstaffed)
            yield self._row((), total(runs) <= self.span(task))
            for now in self.minutes:
                yield self._row((), self.start[task] <= horizon - (horizon - now) * runs[now])
                yield self._row((), self.end[task] >= (now + 1) * runs[now])

    def _runs(self, task: int, minute: int) -> Expression:
        return total(working[minute] for working in self.working[task].values())

    def _row(self, index: Index, constraint: Any) -> tuple[Index, Any]:
        self.minute_rows.append(constraint)
        return index, constraint
