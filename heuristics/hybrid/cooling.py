"""The cooling schedule of one thread: explore, refine the best of all threads, and restart."""

import itertools
import math

import numpy as np

from ..decoding.solution import Solution
from ..jit.arrays import NEVER
from ..jit.budget import Budget
from ..jit.rng import new_rng
from ..parameters import HybridParameters
from ..population.sequences import random_sequence
from ..search import Search
from .annealing import anneal, new_workspace
from .elite import Elite
from .graph import Graph
from .settings import settings_without
from .state import state_of

# Temperatures, in units of a task's mean working time.
_EXPLORING, _REFINING, _FINAL = 0.45, 0.2, 0.035
_EXPLORING_SHARE = 0.75
# No one temperature suits all instances, so every other cycle multiplies them by this.
_HIGHER_TEMPERATURE = 1.7
# Small instances gain more from many short cycles, large ones from a single long one. A choice is
# a task with a worker who can do it.
_MOVES_PER_CUBED_CHOICE = 0.025
_LEAST_CHOICES = 100
_MOST_MOVES_PER_STEP = 10_000
_LEAST_STEPS = 30


class Annealer:
    def __init__(
        self, search: Search, graph: Graph, elite: Elite, parameters: HybridParameters, thread: int
    ) -> None:
        self._search, self._graph, self._elite = search, graph, elite
        self._parameters = parameters
        self._rng = new_rng(search.context.seed, thread)
        self._workspace = new_workspace(graph, settings_without(parameters.without), self._rng)
        unit = max(float(search.problem.fastest[search.problem.work].mean()), 1.0)
        self._units = itertools.cycle([unit, _HIGHER_TEMPERATURE * unit])
        self.moves = 0
        # Each thread has its part of the budget, so that the cooling can be planned.
        budget, threads = search.context.remaining_evaluations(), search.context.threads
        share = math.inf if budget == math.inf else (budget + thread) // threads
        limit = parameters.max_iterations
        self._move_limit = min(share, math.inf if limit is None else limit)

    def run(self, start: Solution) -> None:
        """The first cycle begins at `start`, and the others at random."""
        search = self._search
        if not self._finished():
            self.cycle(start)
        while not self._finished():
            self.cycle(search.repaired(random_sequence(search.problem, self._rng, search.halt)))

    def cycle(self, start: Solution, length: float = 1.0) -> None:
        """Anneal for `length` times the usual moves, or for what is left of the run."""
        state = self._workspace.context.state
        usual = _MOVES_PER_CUBED_CHOICE * max(len(self._graph.eligible.items), _LEAST_CHOICES) ** 3
        moves = min(length * usual, self._moves_left())
        seconds = length * self._search.context.remaining()
        state.copy_from(state_of(self._search.problem, self._graph, start))
        unit = next(self._units)
        self._cool(unit, _EXPLORING, _EXPLORING_SHARE * moves, _EXPLORING_SHARE * seconds)
        if self._parameters.without == "sharing":
            state.copy_from(self._workspace.best)
        else:
            self._elite.copy_to(state)
        self._cool(
            unit, _REFINING, (1 - _EXPLORING_SHARE) * moves, (1 - _EXPLORING_SHARE) * seconds
        )

    def _cool(self, unit: float, initial: float, moves: float, seconds: float) -> None:
        """Lower the temperature geometrically, by whichever of moves and seconds runs out first."""
        context = self._search.context
        began, moves_before = context.elapsed(), self.moves
        step = math.ceil(min(moves / _LEAST_STEPS, _MOST_MOVES_PER_STEP))
        best_makespan, progress = NEVER, 0.0
        while progress < 1 and not self._finished():
            temperature = unit * initial * (_FINAL / initial) ** progress
            count = int(min(step, self._moves_left()))
            budget = Budget(self._search.halt, np.full(1, count))
            best_makespan = anneal(self._workspace, best_makespan, temperature, budget)
            made = count - int(budget.left[0])
            self.moves += made
            context.count_evaluations(made)
            self._elite.offer(self._workspace.best, best_makespan)
            spent = (context.elapsed() - began) / seconds
            progress = max((self.moves - moves_before) / moves, spent)

    def _moves_left(self) -> float:
        return self._move_limit - self.moves

    def _finished(self) -> bool:
        return self._search.halted or self._moves_left() <= 0
