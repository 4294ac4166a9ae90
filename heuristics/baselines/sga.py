"""S-GA: a genetic algorithm whose decoder packs tasks into the workers' timelines by best fit.

After Su, Xie and Yang (2021), of which we had only the abstract. A chromosome is a task sequence,
the pumps' workers, and the tasks that mix by choice.
"""

from functools import partial

import numpy as np

from paintsched.jit.arrays import NONE, Floats, row, shift
from paintsched.jit.budget import Budget
from paintsched.jit.decorators import compiled, hot
from paintsched.jit.rng import Rng, choice, randint, uniform

from ..decoding.batch import Batch, batch_of, member, repair_all
from ..decoding.problem import Problem
from ..decoding.solution import Solution, overwrite
from ..parameters import SgaParameters
from ..population.incumbent import Incumbent
from ..population.sequences import order_crossover, random_cuts, switch_mixing
from ..search import Search

_CHILDREN_PER_JOB = 100
# Shares of the mutations. The rest shift a task.
_PUMP_SHARE = 0.25
_MIXING_SHARE = 0.1


def run(search: Search, parameters: SgaParameters) -> None:
    incumbent, size = Incumbent(search, parameters), parameters.population
    first = incumbent.given_solutions() + incumbent.random_solutions(size, parameters.fit)
    population = batch_of(first)
    counts = [min(_CHILDREN_PER_JOB, size - done) for done in range(0, size, _CHILDREN_PER_JOB)]
    for _ in incumbent.iterations():
        jobs = [partial(_children, search, parameters, population, count) for count in counts]
        pool = batch_of([*search.results(jobs), population])
        # Solutions of equal cost are nearly always duplicates, so one is kept.
        best = np.unique(pool.cost, return_index=True)[1][:size]
        population = member(pool, best)
        incumbent.offer(member(population, 0))


def _children(
    search: Search, parameters: SgaParameters, parents: Batch, count: int, rng: Rng, budget: Budget
) -> Batch:
    count = min(count, int(budget.left[0]))
    budget.left[0] -= count
    children = member(parents, np.zeros(count, np.int64))
    rates = parameters.crossover_rate, parameters.mutation_rate
    _breed(search.problem, rng, parents, children, parameters.tournament, *rates)
    repair_all(search.problem, children, search.fallback, parameters.fit, search.halt)
    return children


@compiled
def _breed(
    problem: Problem,
    rng: Rng,
    parents: Batch,
    children: Batch,
    tournament: int,
    crossover_rate: float,
    mutation_rate: float,
) -> None:
    for index in range(len(children.order)):
        first = second = member(parents, _winner(rng, parents.cost, tournament))
        if uniform(rng) < crossover_rate:
            second = member(parents, _winner(rng, parents.cost, tournament))
        begin, end = random_cuts(rng, len(first.order))
        child = order_crossover(first, second, begin, end)
        if len(child.order) and uniform(rng) < mutation_rate:
            _mutate(problem, rng, child)
        for task in child.order:
            child.workers[task] = NONE
        overwrite(member(children, index), child)


@hot
def _winner(rng: Rng, costs: Floats, tournament: int) -> int:
    winner = randint(rng, len(costs))
    for _ in range(tournament - 1):
        rival = randint(rng, len(costs))
        winner = rival if costs[rival, 0] < costs[winner, 0] else winner
    return winner


@hot
def _mutate(problem: Problem, rng: Rng, child: Solution) -> None:
    origin, draw = randint(rng, len(child.order)), uniform(rng)
    task = child.order[origin]
    pump = problem.pump[task]
    if pump != NONE and draw < _PUMP_SHARE:
        child.workers[pump] = choice(rng, row(problem.eligible, pump))
    elif draw < 1 - _MIXING_SHARE or not switch_mixing(problem, child, task):
        shift(child.order, origin, randint(rng, len(child.order)))
