"""H-SS: scatter search with an ensemble of crossovers, and mutation as its local search.

After Hakli and Ortacay (2019), of which we had only the abstract. It has no ADP.
"""

from functools import partial
from itertools import chain

import numpy as np

from paintsched.jit.arrays import NONE, row, shift
from paintsched.jit.budget import Budget, exhausted, spend
from paintsched.jit.decorators import compiled, hot
from paintsched.jit.rng import Rng, choice, randint, uniform

from ..decoding.problem import Problem
from ..decoding.repair import TIE_BREAK, repair
from ..decoding.solution import (
    Solution,
    by_cost,
    clone,
    distinct_by_cost,
    evaluate,
    overwrite,
    sort_by_start,
)
from ..decoding.timeline import new_timeline
from ..parameters import HssParameters
from ..population.incumbent import Incumbent
from ..population.sequences import distance, order_crossover, random_cuts, switch_mixing
from ..search import Search

_PUMP_SHARE = 0.03
_MIXING_SHARE = 0.02


def run(search: Search, parameters: HssParameters) -> None:
    incumbent = Incumbent(search, parameters)
    pool = incumbent.given_solutions() + incumbent.random_solutions(parameters.population)
    tries = parameters.mutations * len(search.problem.work)
    for _ in incumbent.iterations():
        pool = _reference_set(search, pool, parameters.reference_size)
        crossings = [partial(_children, search, pool[first:]) for first in range(len(pool) - 1)]
        children = list(map(incumbent.offer, chain.from_iterable(search.results(crossings))))
        best = [incumbent.best, *sorted(children, key=by_cost)][: parameters.improved]
        pool += children
        if incumbent.stalled:
            newcomers = sorted(incumbent.random_solutions(parameters.population), key=by_cost)
            best += newcomers[: parameters.improved]
        improvements = [partial(_improve, search.problem, solution, tries) for solution in best]
        pool += map(incumbent.offer, search.results(improvements))


def _children(search: Search, parents: list[Solution], rng: Rng, budget: Budget) -> list[Solution]:
    """The first parent's child with each of the others."""
    first, *others = parents
    return [search.repaired(_cross(rng, first, second)) for second in others if spend(budget)]


def _reference_set(search: Search, pool: list[Solution], size: int) -> list[Solution]:
    """The best half, then each time the solution that is farthest from all those chosen."""
    rest = distinct_by_cost(pool)
    chosen = [rest.pop(0)]
    nearest = np.full(len(rest), np.inf)
    while rest and len(chosen) < size and not search.halted:
        nearest = np.minimum(nearest, [distance(chosen[-1], solution) for solution in rest])
        index = 0 if 2 * len(chosen) < size else int(nearest.argmax())
        chosen.append(rest.pop(index))
        nearest = np.delete(nearest, index)
    return chosen


@compiled
def _cross(rng: Rng, first: Solution, second: Solution) -> Solution:
    """At random: one-point, two-point, uniform on the workers, or the first parent's workers."""
    kind = randint(rng, 4)
    begin, end = random_cuts(rng, len(first.order))
    child = order_crossover(first, second, begin * (kind > 0), end)
    if kind >= 2:
        share = 0.5 if kind == 2 else 1.0
        for task in range(len(child.workers)):
            child.workers[task] = (first if uniform(rng) < share else second).workers[task]
    return child


@compiled
def _improve(problem: Problem, start: Solution, tries: int, rng: Rng, budget: Budget) -> Solution:
    """Keep each mutation that is no worse."""
    timeline, current = new_timeline(problem), clone(start)
    sort_by_start(problem, current, timeline)
    mutant = clone(current)
    for _ in range(tries):
        if exhausted(budget):
            break
        if _reassign_pump(problem, rng, mutant):
            repair(problem, mutant, current, TIE_BREAK)
        elif _mutate(problem, rng, mutant):
            evaluate(problem, mutant, timeline, current.cost[0])
        else:
            continue
        budget.left[0] -= 1
        if mutant.cost[0] <= current.cost[0]:
            overwrite(current, mutant)
        else:
            overwrite(mutant, current)
    sort_by_start(problem, current, timeline)
    return current


@hot
def _reassign_pump(problem: Problem, rng: Rng, solution: Solution) -> bool:
    """With a small probability. The new worker's own tasks may then need repair."""
    pump = problem.pump[choice(rng, solution.order)]
    if pump == NONE or uniform(rng) >= _PUMP_SHARE:
        return False
    solution.workers[pump] = choice(rng, row(problem.eligible, pump))
    return True


@hot
def _mutate(problem: Problem, rng: Rng, solution: Solution) -> bool:
    """Shift a task, reassign it, switch its mixing, or swap two workers. False if it cannot."""
    order, workers = solution.order, solution.workers
    # Tasks that are a crew's size apart in the sequence run at about the same time.
    reach = problem.minutes.shape[1]
    here = randint(rng, len(order))
    there = min(max(here - reach + randint(rng, 2 * reach + 1), 0), len(order) - 1)
    task, other = order[here], order[there]
    if uniform(rng) < _MIXING_SHARE:
        return switch_mixing(problem, solution, task)
    kind = randint(rng, 8)
    if kind < 2:
        shift(order, here, there)
    elif kind < 4:
        workers[task] = choice(rng, row(problem.eligible, task))
    elif NONE in (problem.minutes[task, workers[other]], problem.minutes[other, workers[task]]):
        return False
    else:
        workers[task], workers[other] = workers[other], workers[task]
        if kind < 6:
            order[here], order[there] = other, task
    return True
