"""The cycles of a thread that looks for the cheapest schedule, or for the front."""

import itertools
import math

from ...decoding.solution import Solution
from ...parameters import HybridParameters
from ..cooling import AnnealingSetup
from ..cycles import Cycles
from .cooling import GREATEST_WEIGHT, LEAST_WEIGHT, USUAL_WEIGHT, CostAnnealer
from .shared_front import SharedFront

# For the cheapest schedule: the shares of the run for the first cycle, for those that begin at
# the best state, and for breaking ties.
_FIRST_CYCLE, _REFINING, _TIES = 0.05, 0.2, 0.03
# Where in the cooling the long cycles, and the last two kinds, begin.
_LONG_FROM, _BEST_FROM, _TIES_FROM = 0.15, 0.5, 0.8
# The energy of a reassignment while ties are broken, in mean working times.
_REASSIGNMENT_COST = 0.02
# For the front: the shares of the run for each end, and for the short cycles that fill the gaps.
_END_CYCLE, _FILLING = 0.12, 0.3
# Where in the cooling a cycle begins, and its share of the run.
_LONG_CYCLE, _SHORT_CYCLE = (0.1, 0.04), (0.7, 0.005)
# Multiples of this, less their whole part, spread evenly however many there are.
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
# Targets reach this share of the front's length beyond its ends. A power skews them to the first.
_BEYOND_ENDS, _SKEW = 0.03, 1.5


class _CostCycles(Cycles):
    annealer: CostAnnealer
    _most_tasks_to_prove = 25

    def __init__(
        self, setup: AnnealingSetup, parameters: HybridParameters, number: int, front: SharedFront
    ) -> None:
        super().__init__(setup, parameters, number)
        self._front, self._number = front, number
        self.annealer = CostAnnealer(setup, number, front)

    def _report(self) -> None:
        self._front.report()

    def _remaining(self) -> float:
        return max(0.0, self._context.remaining() - self._front.reserved_seconds())

    def _aim_at(self, target: int | None) -> None:
        """Set the target. Until a state has met it, the makespan may take all the weight."""
        annealer = self.annealer
        # What other threads have found by now depends on the clock, as a run by moves must not.
        if self._moves == math.inf:
            self._front.copy_to(annealer.archive)
        annealer.target = target
        is_met = len(annealer.archive.within(target))
        annealer.most_weight = USUAL_WEIGHT if is_met else GREATEST_WEIGHT

    def _resume(self, target: int | None) -> None:
        """Go on from the cheapest state within the target, or else from the shortest."""
        self._aim_at(target)
        archive = self.annealer.archive
        if len(rows := archive.within(None)):
            place = max(len(archive.within(target)) - 1, 0)
            self.annealer.state.cells[:] = archive.cells[rows[place]]


class CheapestCycles(_CostCycles):
    def run(self, start: Solution) -> None:
        """A short cycle for a first schedule, long ones, and then cooler ones from the best."""
        deadline = self._context.indexed.deadline
        self.annealer.begin_at(start)
        if left := self._left():
            self._cool(0, min(left, _FIRST_CYCLE))
        while (left := self._left_to_save()) > 1.1 * _REFINING:
            self._aim_at(deadline)
            self._cool(_LONG_FROM, left - _REFINING)
        while (left := self._left_to_save()) > 1.1 * _TIES:
            self._resume(deadline)
            self._cool(_BEST_FROM, left - _TIES)
        self._break_ties(deadline)

    def _left_to_save(self) -> float:
        return 0 if self._front.meets_cost_bound(self.annealer.archive) else self._left()

    def _break_ties(self, deadline: int | None) -> None:
        """Look for fewer reassignments and a shorter makespan at the same cost."""
        annealer, is_replan = self.annealer, self._context.indexed.replan is not None
        if left := self._left():
            self._resume(deadline)
            if not is_replan and annealer.most_weight < GREATEST_WEIGHT:
                annealer.target, annealer.most_weight = 0, LEAST_WEIGHT
            reassignment = _REASSIGNMENT_COST * self._graph.unit if is_replan else 0
            self._cool(_TIES_FROM, min(left, _TIES), reassignment)
        self._report()


class FrontCycles(_CostCycles):
    def run(self, start: Solution) -> None:
        """Find the two ends, and then take targets between them, each from the front so far."""
        annealer, threads = self.annealer, self._context.threads
        deadline = self._context.indexed.deadline
        annealer.begin_at(start)
        for end in [0, deadline][self._number % 2 :: min(threads, 2)]:
            if left := self._left():
                self._aim_at(end)
                annealer.weight = GREATEST_WEIGHT if end == 0 else 1
                self._cool(0, min(left, _END_CYCLE))
        counts = itertools.count(self._number, threads)
        while left := self._left():
            self._resume(self._target(next(counts), deadline))
            first, share = _LONG_CYCLE if left > _FILLING else _SHORT_CYCLE
            self._cool(first, min(left, share))

    def _target(self, count: int, deadline: int | None) -> int | None:
        """More of them are near the short end, where a minute costs most."""
        self._aim_at(deadline)
        archive = self.annealer.archive
        if not len(makespans := archive.makespans[archive.within(deadline)]):
            return deadline
        share = (count * _GOLDEN_RATIO % 1) ** _SKEW * (1 + 2 * _BEYOND_ENDS) - _BEYOND_ENDS
        if share > 1:
            return deadline
        return max(0, math.floor(makespans[0] + share * (makespans[-1] - makespans[0])))
