"""A thread's cycles of annealing: how long each is, and where it begins."""

import itertools
import math
from abc import ABC, abstractmethod

from paintsched.jit.arrays import NEVER

from ..cp_sat import run_cp_sat
from ..decoding.solution import Solution
from ..parameters import HybridParameters
from ..population.sequences import random_sequence
from .cooling import Annealer, AnnealingSetup
from .elite import Elite, Population

# A small instance gets many short cycles, and a large one a single long one. A choice is a task
# with a worker who can do it.
_MOVES_PER_SQUARED_CHOICE = 15
_LEAST_CHOICES = 20
# The greatest shares of the run for the cycle before CP-SAT, and for cycles from random starts.
_BEFORE_PROOF, _RANDOM_STARTS = 0.3, 0.4
# The share for the last phase: it shortens the best state, or in a replan undoes reassignments.
_REFINING, _RESTORING = 0.15, 0.3
# Where in the cooling a child, and the best state, begin.
_CHILD_FROM, _BEST_FROM = 0.2, 0.5
# The energy of a reassignment, in mean working times: at first, and then each in turn.
_EXPLORING_COST = 0.001
_REASSIGNMENT_COSTS = 0.1, 0.02, 0.005


class Cycles(ABC):
    """What the objectives have in common: a thread's share of the run, and its call of CP-SAT."""

    annealer: Annealer
    # Beyond this, one thread of CP-SAT seldom proves or finds anything in seconds.
    _most_tasks_to_prove = 50

    def __init__(self, setup: AnnealingSetup, parameters: HybridParameters, number: int) -> None:
        self._search, self._context, self._graph = setup.search, setup.search.context, setup.graph
        choices = max(len(self._graph.eligible.items), _LEAST_CHOICES)
        self._cycle_moves = _MOVES_PER_SQUARED_CHOICE * choices**2
        # Each thread has its part of the budget, so that the cooling can be planned.
        budget, limit = self._context.remaining_evaluations(), parameters.max_iterations
        share = math.inf if budget == math.inf else (budget + number) // self._context.threads
        self._moves = min(share, math.inf if limit is None else limit)
        self._seconds = self._context.remaining()

    @abstractmethod
    def run(self, start: Solution) -> None:
        """Anneal for the rest of the run."""

    @abstractmethod
    def _report(self) -> None:
        """Report what has been held back to save time."""

    def needs_cp_sat(self, is_start_feasible: bool) -> bool:
        """For a proof, or for a schedule if a running pump has been overdue in all so far."""
        has_schedule = (
            is_start_feasible or self._context.best or self.annealer.best_makespan < NEVER
        )
        return self._graph.tasks <= self._most_tasks_to_prove or not has_schedule

    def prove_and_run(self, start: Solution, is_start_feasible: bool) -> None:
        context = self._context
        self.annealer.begin_at(start)
        self._cool(0, _BEFORE_PROOF)
        self._report()
        if self.needs_cp_sat(is_start_feasible) and not context.should_stop():
            # A lone thread keeps half of its time for annealing.
            seconds = self._remaining() / (2 if context.threads == 1 else 1)
            run_cp_sat(context.child(time_limit=seconds, threads=1))
        self._seconds = context.remaining()
        self.run(start)

    def _cool(self, first: float, share: float, reassignment: float = 0, cap: int = NEVER) -> None:
        """One cycle, shortened to this share of the run if need be."""
        moves = min(self._cycle_moves, share * self._moves + 1, self._moves - self.annealer.moves)
        self.annealer.cool(first, moves, share * self._seconds, reassignment, cap)

    def _remaining(self) -> float:
        return self._context.remaining()

    def _left(self) -> float:
        """The share of the run that is left, by time or by moves."""
        if self._search.halted or self.annealer.moves >= self._moves:
            return 0
        by_time = self._remaining() / self._seconds if self._seconds < math.inf else 1
        return min(by_time, 1 - self.annealer.moves / self._moves)


class MakespanCycles(Cycles):
    """Each thread works on its own, since sharing states among them gains nothing."""

    def __init__(self, setup: AnnealingSetup, parameters: HybridParameters, number: int) -> None:
        super().__init__(setup, parameters, number)
        self._elite = Elite(self._context, setup.graph)
        self.annealer = Annealer(setup, number, self._elite.offer)
        self._population = Population(setup.search.problem, setup.graph)
        self._relinks = parameters.without != "relinking"

    def run(self, start: Solution) -> None:
        """Explore, and then improve the best state: in a replan, by fewer reassignments."""
        is_replan = self._context.indexed.replan is not None
        if is_replan:
            self._explore(start, _RESTORING, _EXPLORING_COST * self._graph.unit)
        else:
            self._explore(start, _REFINING, 0)
        costs = itertools.cycle(_REASSIGNMENT_COSTS)
        while left := self._left():
            self._elite.copy_to(self.annealer.state)
            if is_replan:
                share = min(left, _RESTORING / len(_REASSIGNMENT_COSTS))
                cap = min(self._elite.makespan, self._context.makespan or NEVER)
                self._cool(_BEST_FROM, share, next(costs) * self._graph.unit, cap)
            else:
                self._cool(_BEST_FROM, left)
        self._elite.report()

    def _explore(self, start: Solution, reserved: float, reassignment: float) -> None:
        """Fill the population from `start` and from random solutions, and then anneal children."""
        search, annealer, population = self._search, self.annealer, self._population
        solution, first, left = start, 0.0, 1.0
        while self._left():
            annealer.begin_at(solution)
            self._cool(first, left - reserved, reassignment)
            left = self._left()
            if left < 1.1 * reserved or self._elite.makespan <= self._context.lower_bound:
                return
            population.add(annealer.best, annealer.best_makespan, left)
            is_filling = not population.is_full() and left > 1 - _RANDOM_STARTS
            if is_filling or len(population) < 2 or not self._relinks:
                solution, first = random_sequence(search.problem, annealer.rng, search.halt), 0
            else:
                solution, first = population.child(annealer.rng), _CHILD_FROM
            search.repaired(solution)

    def _report(self) -> None:
        self._elite.report()
