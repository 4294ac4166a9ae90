"""Decodes rows of checked choices, for `Decoder`. It imports the compiled code only when used."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paintsched import Schedule
from paintsched.context import running_context
from paintsched.indexed import IndexedInstance
from paintsched.validation.feasibility import SerialOrder, has_instant_tasks

from .decoder_input import ANYONE, Choices, Numbers

NO_ROWS = np.zeros((0, 0), np.int64)
# Rows are decoded this many cells at a time, which bounds the memory and lets Ctrl-C through.
_CELLS_AT_A_TIME = 50_000


class RowDecoder:
    """serial: the feasible order that stands in for one whose pumps deadlock."""

    def __init__(self, indexed: IndexedInstance, serial: SerialOrder) -> None:
        from .decoding.problem import problem_of
        from .decoding.solution import new_solution

        self._indexed, self._problem = indexed, problem_of(indexed)
        self._fallback = new_solution(*serial)
        self._has_instant_tasks = has_instant_tasks(indexed)
        self._tasks_in_use = [*indexed.work, *filter(indexed.pump_tasks.get, indexed.pump_tasks)]
        self.minutes = self._problem.minutes

    def scores(self, choices: Choices) -> tuple[Numbers, NDArray[np.float64]]:
        wages = self._indexed.wages
        paid = np.zeros((len(choices.orders), len(wages)), np.int64)
        makespans = self.makespans(choices, paid)
        # Sums of whole numbers are rounded only once, as the checker's cost is. Those that a float
        # cannot hold are left to Python's integers.
        divisor = math.lcm(*(wage.denominator for wage in wages))
        rates = [wage.numerator * (divisor // wage.denominator) for wage in wages]
        fits = max(divisor, sum(rates) * int(paid.max(initial=1))) < 2**53
        costs = paid @ np.array(rates, np.int64 if fits else object) / divisor
        return makespans, costs.astype(np.float64)

    def makespans(self, choices: Choices, paid: Numbers = NO_ROWS) -> Numbers:
        """`paid` gains the minutes of each row and worker, unless it has no rows."""
        makespans = np.empty(len(choices.orders), np.int64)
        step = 1 if self._may_overlap(choices) else _CELLS_AT_A_TIME // self._indexed.task_count
        for first in range(0, len(makespans), step):
            part = slice(first, first + step)
            rows = Choices._make(array[part] for array in choices)
            if self._may_overlap(rows):
                schedule = self.schedule(rows)
                makespans[first] = schedule.makespan
                for row in schedule.assignments if len(paid) else ():
                    paid[first, self._indexed.worker_number[row.worker]] += row.end - row.start
            else:
                makespans[part] = self._decoded(rows, paid[part])[0]
            count_in_run(len(rows.orders))
        return makespans

    def _decoded(self, choices: Choices, paid: Numbers) -> tuple[NDArray[np.floating[Any]], Any]:
        """Each row's makespan plus a fraction, and the cells of the last one's timeline."""
        from .decoding.batch import Batch
        from .decoding.orders import decode_all

        copies: list[Any] = [array.copy() for array in choices]
        orders, workers, mixes, not_before = copies
        batch = Batch(orders, workers, mixes, np.empty((len(orders), 1)))
        cells = decode_all(self._problem, batch, self._fallback, not_before, paid)
        return batch.cost[:, 0], cells

    def schedule(self, one: Choices) -> Schedule:
        from .decoding.repair import schedule_in
        from .decoding.solution import schedule_from

        schedule = schedule_in(self._indexed, self._decoded(one, NO_ROWS)[1])
        if self._may_overlap(one) and (one.workers[0, self._tasks_in_use] != ANYONE).all():
            (starts,) = one.not_before
            as_given = schedule_from(self._indexed, one.workers[0], starts, one.mixes[0])
            is_cheaper = self._indexed.objective != "makespan" and (
                self._indexed.score(as_given).cost < self._indexed.score(schedule).cost
            )
            is_better = is_cheaper or as_given.makespan < schedule.makespan
            if is_better and not self._indexed.faults(as_given):
                return as_given
        return schedule

    def _may_overlap(self, choices: Choices) -> bool:
        """A task of no length may lie within another of its worker's, which no order describes.

        So on such an instance, `not_before` is also tried as the starts themselves.
        """
        is_whole = choices.orders.shape[1] == len(self._indexed.work)
        return self._has_instant_tasks and is_whole and len(choices.not_before) > 0


def count_in_run(count: int) -> None:
    if context := running_context():
        context.count_evaluations(count)
