"""One thread's annealer, which cools a state step by step."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NEVER, Ints
from paintsched.jit.budget import Budget
from paintsched.jit.rng import new_rng

from ..decoding.availability import Availability
from ..decoding.solution import Solution
from ..graph.nodes import Graph
from ..graph.state import AnnealingState, empty_state, state_of
from ..graph.timing import MOST_TRIES, Timing, Weights, new_weights, time_state
from ..search import Search
from .annealing import CoolingStep, Pricing, anneal, new_cooling_step, new_workspace
from .moves import MoveContext
from .paths import empty_paths
from .settings import AnnealingSettings

# The first and last values, in mean working times. Temperatures are for one worker per task: the
# more workers a task can choose from, the more neighbours a state has, and the lower they must be.
_TEMPERATURES = 0.25, 0.025
_SOFTNESSES = 0.23, 0.04
# These keep Z within a float, with room for the moves of a step.
_MOST_SOFTNESSES_IN_A_PATH = 600
_MOST_PATHS = 1e50
_MORE_DAMPING = 0.05
_FAR_WORSE = 1.5


class AnnealingSetup(NamedTuple):
    """What all threads have in common. candidates: see `candidate_workers`."""

    search: Search
    graph: Graph
    day: Availability | None
    settings: AnnealingSettings
    candidates: Ints


class Annealer:
    """state: the current one. best: the best since `begin_at`. moves: how many were proposed.

    keep: is called after each step with `best`, its makespan and its reassignments.
    """

    _least_steps, _most_moves_per_step = 15, 50_000

    def __init__(
        self, setup: AnnealingSetup, thread: int, keep: Callable[[AnnealingState, int, int], None]
    ) -> None:
        search, graph, day, settings, candidates = setup
        self._search, self._graph, self._day = search, graph, day
        self._keep = keep
        self.rng = new_rng(search.context.seed, thread)
        self.state = empty_state(graph)
        context = MoveContext(graph, self.state, empty_paths(graph), settings, candidates, self.rng)
        self._workspace = new_workspace(context)
        self.best = self._workspace.best
        self.moves = 0
        self._damping = 0.0

    @property
    def best_makespan(self) -> int:
        """NEVER if there is no `best`."""
        return int(self._workspace.best_score[0])

    def begin_at(self, solution: Solution) -> None:
        self.state.copy_from(state_of(self._search.problem, self._graph, solution))
        self._workspace.best_score.fill(NEVER)

    def cool(
        self, first: float, moves: float, seconds: float, reassignment: float = 0, cap: int = NEVER
    ) -> None:
        """Cool geometrically, by whichever of moves and seconds runs out first.

        first: where to begin, from 0 for the highest temperature to 1 for the lowest.
        reassignment, cap: see `CoolingStep`.
        """
        context, graph, workspace = self._search.context, self._graph, self._workspace
        began, made, progress = context.elapsed(), 0, 0.0
        # Moves take longer on large instances.
        step_moves = min(
            moves / self._least_steps, self._most_moves_per_step * min(1, 100 / graph.tasks)
        )
        while progress < 1 and not self._search.halted:
            point = first + (1 - first) * progress
            softness = _between(_SOFTNESSES, point) * graph.unit
            weights, timing = self._weigh(softness)
            if self._has_lost_its_gap(timing):
                self.state.copy_from(self.best)
                weights, timing = self._weigh(softness)
            step, pricing = self._next_step(weights, timing, point, reassignment, cap)
            count = math.ceil(min(step_moves, moves - made))
            budget = Budget(self._search.halt, np.full(1, count))
            anneal(workspace, self._day, step, pricing, timing, budget)
            count -= int(budget.left[0])
            made += count
            context.count_evaluations(count)
            self._keep(workspace.best, *workspace.best_score.tolist())
            progress = max(made / moves, (context.elapsed() - began) / seconds)
        self.moves += made

    def _next_step(
        self, weights: Weights, timing: Timing, point: float, reassignment: float, cap: int
    ) -> tuple[CoolingStep, Pricing | None]:
        return new_cooling_step(weights, self._temperature(point), reassignment, cap), None

    def _temperature(self, point: float) -> float:
        return _between(_TEMPERATURES, point) * self._graph.unit / self._graph.flexibility

    def _has_lost_its_gap(self, timing: Timing) -> bool:
        """Sorting an accepted state can change its pots, so that a pump no longer fits any gap."""
        is_far_worse = timing.makespan > _FAR_WORSE * self.best_makespan
        return is_far_worse and self._workspace.memory.tries.max() > MOST_TRIES

    def _weigh(self, softness: float) -> tuple[Weights, Timing]:
        """Time the state, under the nearest weights with which Z does not overflow."""
        while True:
            weights = new_weights(softness, self._damping)
            timing = time_state(self._graph, self._day, self.state, weights, self._workspace.memory)
            if softness < (least := timing.makespan / _MOST_SOFTNESSES_IN_A_PATH):
                softness = least
            elif timing.paths < _MOST_PATHS:
                return weights, timing
            else:
                self._damping += _MORE_DAMPING


def _between(ends: tuple[float, float], point: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** point)
