"""Algorithm 4: path relinking along the critical path."""

import numpy as np

from paintsched.jit.arrays import NONE, Ints, copy_into
from paintsched.jit.budget import Budget, spend
from paintsched.jit.decorators import compiled, inner
from paintsched.jit.rng import Rng

from ..decoding.problem import Problem
from ..decoding.solution import Solution, by_cost, clone, evaluate, overwrite
from ..decoding.timeline import new_timeline
from ..population.sequences import positions_in, put_in_order
from .critical_path import critical_path
from .personnel_search import personnel_search


def relink(
    problem: Problem,
    first: Solution,
    second: Solution,
    best: Solution,
    personnel: bool,
    rng: Rng,
    budget: Budget,
) -> Solution:
    """Walk from each parent towards the other, then from the best found towards `best`."""

    def best_between(start: Solution, guide: Solution) -> Solution:
        return walk(problem, start, guide, personnel, rng, budget)

    new = min(best_between(first, second), best_between(second, first), key=by_cost)
    if by_cost(new) == np.inf:
        new = min(first, second, key=by_cost)
    return min(new, best_between(new, best), key=by_cost)


@compiled
def walk(
    problem: Problem, start: Solution, guide: Solution, personnel: bool, rng: Rng, budget: Budget
) -> Solution:
    """Lines 2 to 5: the best solution on the way, while the critical path takes the guide's order.

    Its cost is infinite if there is no step to take. `personnel` turns line 5 on.
    """
    path, current, best = critical_path(problem, start, rng), start, clone(start)
    best.cost[0] = np.inf
    while True:
        current, task = _best_step(problem, current, guide, path, budget)
        if task == NONE:
            return best
        if personnel:
            current = personnel_search(problem, current, current.workers[task], budget)
        if current.cost[0] < best.cost[0]:
            best = current


@inner
def _best_step(
    problem: Problem, solution: Solution, guide: Solution, path: Ints, budget: Budget
) -> tuple[Solution, int]:
    """Line 4. The neighbours each exchange two adjacent tasks of the path that the guide has the
    other way round. The path is updated. Also returns the task that moved forward, or NONE if no
    neighbour is feasible."""
    timeline, trial, best = new_timeline(problem), clone(solution), clone(solution)
    best.cost[0], chosen = np.inf, NONE
    in_guide, pair = positions_in(guide), np.empty(2, np.int64)
    for index in range(len(path) - 1):
        if in_guide[path[index]] > in_guide[path[index + 1]]:
            pair[0], pair[1] = path[index + 1], path[index]
            copy_into(trial.order, solution.order)
            if (
                put_in_order(problem, trial, pair)
                and spend(budget)
                and evaluate(problem, trial, timeline, best.cost[0]) < best.cost[0]
            ):
                overwrite(best, trial)
                chosen = index
    if chosen == NONE:
        return best, NONE
    path[chosen], path[chosen + 1] = path[chosen + 1], path[chosen]
    return best, path[chosen]
