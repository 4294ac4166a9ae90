"""Algorithm 1: the improved scatter search. `iss-plus` is the same, with two more parameters."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import product

from paintsched.jit.arrays import NONE
from paintsched.jit.budget import Budget, exhausted
from paintsched.jit.rng import Rng

from ..decoding.solution import Solution, by_cost
from ..parameters import IssParameters, IssPlusParameters
from ..population.incumbent import Incumbent
from ..population.sequences import random_sequence
from ..search import Search
from .adp import adp
from .block_search import block_search
from .combination import combine
from .interval_search import interval_search
from .personnel_search import EVERYONE, personnel_search
from .relinking import relink
from .scoring import Scoring, scoring_of
from .subsets import reference_subsets

OPERATORS = "relinking", "sequence_combination", "personnel_search", "critical_path_search"


def run(search: Search, parameters: IssParameters) -> None:
    _ScatterSearch(search, parameters).run()


class _ScatterSearch:
    def __init__(self, search: Search, parameters: IssParameters) -> None:
        self.search = search
        self.parameters = parameters
        self.incumbent = Incumbent(search, parameters)
        self.inheritance, self.exchanges = 0.0, 0
        if isinstance(parameters, IssPlusParameters):
            self.inheritance, self.exchanges = parameters.inheritance, parameters.exchanges

    def run(self) -> None:
        search, parameters, incumbent = self.search, self.parameters, self.incumbent
        tasks = search.context.indexed.task_count
        distances = (
            0.5 * tasks if parameters.d1 is None else parameters.d1,
            0.8 * tasks if parameters.d2 is None else parameters.d2,
        )
        improvements: dict[str, list[int]] = {operator: [] for operator in OPERATORS}
        search.context.details["improvements"] = improvements
        population = incumbent.given_solutions()
        population += self._random_solutions(parameters.population)
        for _ in incumbent.iterations():
            if incumbent.stalled > parameters.diversify_after:
                population += self._random_solutions(parameters.population)
            good, diverse = reference_subsets(
                population, parameters.subset_sizes(tasks), distances, self._random_solutions
            )
            population, counts = good + diverse, Counter[str]()
            h = parameters.offspring * (1 + incumbent.stalled)
            jobs = [
                partial(self._children, first, second, incumbent.best, h)
                for first, second in product(good, diverse)
            ]
            for children, improvers in search.results(jobs):
                population += map(incumbent.offer, children)
                counts.update(improvers)
            for operator in OPERATORS:
                improvements[operator].append(counts[operator])

    def _random_solutions(self, count: int) -> Iterator[Solution]:
        """Lines 1, 2 and 15."""

        def solution(rng: Rng, budget: Budget) -> Solution:
            return self._assign(random_sequence(self.search.problem, rng, budget.halt), budget)

        return map(self.incumbent.offer, self.search.results([solution] * count))

    @cached_property
    def _scoring(self) -> Scoring:
        indexed, problem = self.search.context.indexed, self.search.problem
        return scoring_of(indexed, problem, self.parameters, self.inheritance)

    def _assign(self, sequence: Solution, budget: Budget) -> Solution:
        """Algorithm 2, after a greedy pass that makes the order feasible."""
        inherited = sequence.workers.copy()
        sequence.workers.fill(NONE)
        sequence.must_mix.fill(False)
        solution = self.search.repaired(sequence)
        budget.left[0] -= 1
        if self.parameters.adp and not exhausted(budget):
            width = min(self.parameters.beam_width, int(budget.left[0]))
            budget.left[0] -= width
            adp(self.search.problem, self._scoring, solution, inherited, width, budget.halt)
        return solution

    def _children(
        self, first: Solution, second: Solution, best: Solution, h: int, rng: Rng, budget: Budget
    ) -> tuple[list[Solution], list[str]]:
        """Lines 8 to 10. Also returns an operator's name for each time that it shortened a
        makespan: that of both parents for a combination, and of its input for a local search."""
        problem, parameters = self.search.problem, self.parameters
        improvers = []

        def record(operator: str, before: Solution, after: Solution) -> Solution:
            if int(by_cost(after)) < int(by_cost(before)):
                improvers.append(operator)
            return after

        def local_search(child: Solution) -> Solution:
            if parameters.personnel_search:
                improved = personnel_search(problem, child, EVERYONE, budget)
                if self.exchanges:
                    tries = self.exchanges * len(child.order)
                    improved = interval_search(problem, improved, tries, rng, budget)
                child = record("personnel_search", child, improved)
            if parameters.critical_path_search:
                improved = block_search(problem, child, rng, budget)
                child = record("critical_path_search", child, improved)
            return child

        parent, children = min(first, second, key=by_cost), []
        if parameters.relinking:
            child = relink(problem, first, second, best, parameters.personnel_search, rng, budget)
            children.append(local_search(record("relinking", parent, child)))
        if parameters.sequence_combination and (
            combined := combine(first, second, h, self._assign, rng, budget)
        ):
            children.append(local_search(record("sequence_combination", parent, combined)))
        return children, improvers
