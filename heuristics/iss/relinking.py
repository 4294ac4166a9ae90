"""Algorithm 4: path relinking along the critical path."""

from collections.abc import Callable

import numpy as np

from ..decoding.problem import Problem
from ..decoding.solution import Solution, by_cost, clone, evaluate, overwrite
from ..decoding.timeline import new_timeline
from ..jit.arrays import NONE, Ints, copy_into
from ..jit.decorators import compiled
from ..population.sequences import positions_in, put_in_order
from ..search import Search
from .critical_path import critical_path

Improver = Callable[[Solution], Solution]


def relink(
    search: Search, first: Solution, second: Solution, best: Solution, improve: Improver
) -> Solution:
    """Walk from each parent towards the other, then from the best found towards `best`.

    `improve` is the local search on personnel, of lines 5 and 10.
    """
    visited = walk(search, first, second, improve) + walk(search, second, first, improve)
    new = min(visited or [first, second], key=by_cost)
    return min([new, *walk(search, new, best, improve)], key=by_cost)


def walk(search: Search, start: Solution, guide: Solution, improve: Improver) -> list[Solution]:
    """The solutions visited while the critical path of `start` is sorted into the guide's order."""
    path = critical_path(search.problem, start, search.rng)
    visited = [start]
    while not search.halted:
        following = _best_step(search.problem, visited[-1], guide, path)
        if by_cost(following) == np.inf:
            break
        visited.append(improve(following))
    return visited[1:]


@compiled
def _best_step(problem: Problem, solution: Solution, guide: Solution, path: Ints) -> Solution:
    """Line 4. The neighbours each exchange two adjacent tasks of the path that the guide has the
    other way round. The path is updated; the cost is infinite if no neighbour is feasible."""
    timeline, trial, best = new_timeline(problem), clone(solution), clone(solution)
    best.cost[0], chosen = np.inf, NONE
    in_guide, pair = positions_in(guide), np.empty(2, np.int64)
    for index in range(len(path) - 1):
        if in_guide[path[index]] > in_guide[path[index + 1]]:
            pair[0], pair[1] = path[index + 1], path[index]
            copy_into(trial.order, solution.order)
            if (
                put_in_order(problem, trial, pair)
                and evaluate(problem, trial, timeline, best.cost[0]) < best.cost[0]
            ):
                overwrite(best, trial)
                chosen = index
    if chosen != NONE:
        path[chosen], path[chosen + 1] = path[chosen + 1], path[chosen]
    return best
