"""One thread's course: cool a plan, refine the best plan of all threads, and begin again."""

import itertools
import math

from ..arrays import NEVER
from ..dice import new_dice
from ..parameters import HybridParameters
from ..search import Search
from ..sequences import random_sequence
from ..solution import Solution
from .annealing import anneal, new_bench
from .elite import Elite
from .graph import Graph
from .plan import plan_of
from .recipe import recipe_without

# Temperatures, in units of a task's mean working time.
_HOT, _WARM, _COLD = 0.45, 0.2, 0.035
_EXPLORING_SHARE = 0.75
# No one temperature suits all instances, so every other cycle runs this much hotter.
_HOTTER = 1.7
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
        self._dice = new_dice(search.context.seed, thread)
        self._bench = new_bench(graph, recipe_without(parameters.without), self._dice)
        unit = max(float(search.problem.fastest[search.problem.work].mean()), 1.0)
        self._units = itertools.cycle([unit, _HOTTER * unit])
        self.moves = 0

    def run(self, start: Solution) -> None:
        """The first cycle begins at `start`, and the others at random."""
        if not self._finished():
            self.cycle(start)
        while not self._finished():
            self.cycle(self._search.repaired(random_sequence(self._search.problem, self._dice)))

    def cycle(self, start: Solution, length: float = 1.0) -> None:
        """Anneal for `length` times the usual moves, or for what is left of the run."""
        plan = self._bench.scene.plan
        usual = _MOVES_PER_CUBED_CHOICE * max(len(self._graph.able.items), _LEAST_CHOICES) ** 3
        moves = min(length * usual, self._moves_left())
        seconds = length * self._search.context.remaining()
        plan.take(plan_of(self._search.problem, self._graph, start))
        unit = next(self._units)
        self._cool(unit, _HOT, _EXPLORING_SHARE * moves, _EXPLORING_SHARE * seconds)
        if self._parameters.without == "sharing":
            plan.take(self._bench.best)
        else:
            self._elite.copy_to(plan)
        self._cool(unit, _WARM, (1 - _EXPLORING_SHARE) * moves, (1 - _EXPLORING_SHARE) * seconds)

    def _cool(self, unit: float, hottest: float, moves: float, seconds: float) -> None:
        """Lower the temperature geometrically, by whichever of moves and seconds runs out first."""
        context = self._search.context
        began, moves_before = context.elapsed(), self.moves
        step = math.ceil(min(moves / _LEAST_STEPS, _MOST_MOVES_PER_STEP))
        record, progress = NEVER, 0.0
        while progress < 1 and not self._finished():
            temperature = unit * hottest * (_COLD / hottest) ** progress
            count = int(min(step, self._moves_left()))
            record = anneal(self._bench, record, count, temperature, self._search.halt)
            self.moves += count
            self._elite.offer(self._bench.best, record)
            spent = (context.elapsed() - began) / seconds
            progress = max((self.moves - moves_before) / moves, spent)

    def _moves_left(self) -> float:
        limit = self._parameters.max_iterations
        return math.inf if limit is None else limit - self.moves

    def _finished(self) -> bool:
        return self._search.halted or self._moves_left() <= 0
