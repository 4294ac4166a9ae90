"""S-GA: a genetic algorithm whose decoder packs tasks into the workers' days by best fit.

After Su, Xie and Yang (2021), of which we had only the abstract. A chromosome is a task sequence
and the pumps' workers.
"""

import numpy as np

from .arrays import NONE, Floats, row, shift
from .compiling import compiled
from .dice import Dice, below, fraction, pick
from .incumbent import Incumbent
from .parameters import SgaParameters
from .problem import Problem
from .search import Search
from .sequences import order_crossover, random_cuts
from .solution import Solution, by_cost, distinct_by_cost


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
            mother, father = _parents(search.dice, costs, parameters.tournament)
            child = _breed(
                search.problem,
                search.dice,
                population[mother],
                population[father],
                parameters.crossover_rate,
                parameters.mutation_rate,
            )
            children.append(incumbent.offer(search.repaired(child, parameters.fit)))
        population = distinct_by_cost(population + children)[: parameters.population]


@compiled
def _parents(dice: Dice, costs: Floats, tournament: int) -> tuple[int, int]:
    """The winners of two tournaments."""
    mother, father = below(dice, len(costs)), below(dice, len(costs))
    for _ in range(tournament - 1):
        rival, other_rival = below(dice, len(costs)), below(dice, len(costs))
        mother = rival if costs[rival] < costs[mother] else mother
        father = other_rival if costs[other_rival] < costs[father] else father
    return mother, father


@compiled
def _breed(
    problem: Problem,
    dice: Dice,
    mother: Solution,
    father: Solution,
    crossover_rate: float,
    mutation_rate: float,
) -> Solution:
    length = len(mother.order)
    begin, end = random_cuts(dice, length)
    child = order_crossover(
        mother, father if fraction(dice) < crossover_rate else mother, begin, end
    )
    if length and fraction(dice) < mutation_rate:
        origin = below(dice, length)
        pump = problem.pump[child.order[origin]]
        if pump != NONE and fraction(dice) < 0.25:
            child.workers[pump] = pick(dice, row(problem.able, pump))
        else:
            shift(child.order, origin, below(dice, length))
    for task in child.order:
        child.workers[task] = NONE
    return child
