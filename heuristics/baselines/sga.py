"""S-GA: a genetic algorithm whose decoder packs tasks into the workers' timelines by best fit.

After Su, Xie and Yang (2021), of which we had only the abstract. A chromosome is a task sequence
and the pumps' workers.
"""

import numpy as np

from ..decoding.problem import Problem
from ..decoding.solution import Solution, by_cost, distinct_by_cost
from ..jit.arrays import NONE, Floats, row, shift
from ..jit.decorators import compiled
from ..jit.rng import Rng, choice, randint, uniform
from ..parameters import SgaParameters
from ..population.incumbent import Incumbent
from ..population.sequences import order_crossover, random_cuts
from ..search import Search


def run(search: Search, parameters: SgaParameters) -> None:
    search.run(lambda: _evolve(search, parameters))


def _evolve(search: Search, parameters: SgaParameters) -> None:
    incumbent = Incumbent(search, parameters)
    population = incumbent.given_solutions()
    population += incumbent.random_solutions(parameters.population, parameters.fit)
    for _ in incumbent.iterations():
        costs = np.array([by_cost(solution) for solution in population])
        children: list[Solution] = []
        while len(children) < parameters.population and not search.halted:
            first, second = _parents(search.rng, costs, parameters.tournament)
            child = _breed(
                search.problem,
                search.rng,
                population[first],
                population[second],
                parameters.crossover_rate,
                parameters.mutation_rate,
            )
            children.append(incumbent.offer(search.repaired(child, parameters.fit)))
        population = distinct_by_cost(population + children)[: parameters.population]


@compiled
def _parents(rng: Rng, costs: Floats, tournament: int) -> tuple[int, int]:
    """The winners of two tournaments."""
    first, second = randint(rng, len(costs)), randint(rng, len(costs))
    for _ in range(tournament - 1):
        rival, other_rival = randint(rng, len(costs)), randint(rng, len(costs))
        first = rival if costs[rival] < costs[first] else first
        second = other_rival if costs[other_rival] < costs[second] else second
    return first, second


@compiled
def _breed(
    problem: Problem,
    rng: Rng,
    first: Solution,
    second: Solution,
    crossover_rate: float,
    mutation_rate: float,
) -> Solution:
    length = len(first.order)
    begin, end = random_cuts(rng, length)
    child = order_crossover(first, second if uniform(rng) < crossover_rate else first, begin, end)
    if length and uniform(rng) < mutation_rate:
        origin = randint(rng, length)
        pump = problem.pump[child.order[origin]]
        if pump != NONE and uniform(rng) < 0.25:
            child.workers[pump] = choice(rng, row(problem.eligible, pump))
        else:
            shift(child.order, origin, randint(rng, length))
    for task in child.order:
        child.workers[task] = NONE
    return child
