"""A user's model as arrays, a start as values of its columns, and a solution back in the model."""

import numpy as np
from numpy.typing import NDArray

from paintsched import InputError, Schedule

from ..events import SearchLimits
from ..linear.matrix import linear_row, to_matrix
from .changes import ChangedModel
from .numerics import check_variable


class CompiledModel:
    """`columns` has the variable of each column of `matrix`."""

    def __init__(self, changes: ChangedModel, limits: SearchLimits) -> None:
        self._changes, built = changes, changes.built
        rows = [*changes.added_rows, *map(linear_row, limits.each(changes.own_constraints))]
        # A variable that is in no row still needs a value within its bounds.
        cost = [*changes.objective.cost, *((one, 0.0) for one in changes.unpriced_variables())]
        by_minute = bool(built.minute_rows) and not changes.omits_minutes
        self.matrix, self.columns = to_matrix(cost, limits.each(rows), built.horizon, by_minute)
        self._numbers = {id(variable): number for number, variable in enumerate(self.columns)}
        for variable in limits.each(self.columns):
            if not changes.is_untouched_auxiliary(variable):
                check_variable(variable, whole=changes.needs_whole_numbers)
        # The big Ms hold only up to the horizon, whatever bounds the user has set.
        times = [self._numbers[id(time)] for time in changes.times]
        self.matrix.upper[times] = np.minimum(self.matrix.upper[times], built.horizon)

    def decisions(self, start: Schedule) -> dict[int, float]:
        """The start's workers, pots and start times, by column. All else follows from them."""
        model, values = self._changes.model, {}
        pumps = {task.id for task in self._changes.built.instance.tasks if task.is_pump}
        for row in start.assignments:
            if (row.task, row.worker) not in model.assigned:
                raise InputError(
                    f"start: the model has no task {row.task!r} or no worker {row.worker!r}"
                )
            values[id(model.assigned[row.task, row.worker])] = 1.0
            if row.task not in pumps:
                values[id(model.start[row.task])] = row.start
                values[id(model.mixes[row.task])] = row.mixes
        return {self._numbers[variable]: value for variable, value in values.items()}

    def load(self, values: NDArray[np.float64]) -> None:
        for variable, value in zip(self.columns, values.tolist(), strict=True):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)

    def complete(self) -> float:
        """Once a solution is loaded, set what the library did not have to choose.

        Returns the value of the objective, which shorter pumps may have lowered.
        """
        model, changes = self._changes.model, self._changes
        for pump, tasks in changes.free_pumps().items():
            first = min((model.start[t].value for t in tasks), default=model.start[pump].value)
            model.start[pump].set_value(first)
            model.end[pump].set_value(max((model.end[t].value for t in tasks), default=first))
            for worker in model.workers if changes.built.wages else ():
                if (pump, worker) in model.paid:
                    span = model.end[pump].value - model.start[pump].value
                    model.paid[pump, worker].set_value(span * model.assigned[pump, worker].value)
        if changes.omits_minutes:
            for (task, worker, minute), working in model.working.items():
                assigned = model.assigned[task, worker].value > 0.5
                start, end = round(model.start[task].value), round(model.end[task].value)
                working.set_value(int(assigned and start <= minute < end))
        return float(sum(cost * variable.value for variable, cost in changes.objective.cost))
