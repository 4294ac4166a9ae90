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
# An operator and the new makespan, for each time that it shortened one: that of both parents for a
# combination, and that of its input for a local search.
_Gains = list[tuple[str, int]]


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
        # By operator and iteration, how often it shortened any makespan, and that of Sbest.
        self.improvements: dict[str, list[int]] = {operator: [] for operator in OPERATORS}
        self.best_improvements: dict[str, list[int]] = {operator: [] for operator in OPERATORS}
        details = search.context.details
        details.update(improvements=self.improvements, best_improvements=self.best_improvements)

    def run(self) -> None:
        search, parameters, incumbent = self.search, self.parameters, self.incumbent
        tasks = search.context.indexed.task_count
        distances = (
            0.5 * tasks if parameters.d1 is None else parameters.d1,
            0.8 * tasks if parameters.d2 is None else parameters.d2,
        )
        population = incumbent.given_solutions()
        population += self._random_solutions(parameters.population)
        for _ in incumbent.iterations():
            injected = []
            if incumbent.stalled > parameters.diversify_after:
                injected = list(self._random_solutions(parameters.population))
            added, for_rs2 = (injected, []) if parameters.injection == "added" else ([], injected)
            sizes = parameters.subset_sizes(tasks)
            good, diverse = reference_subsets(
                population + added, sizes, distances, self._random_solutions, for_rs2
            )
            population = good + diverse + self._combined(good, diverse)

    def _combined(self, good: list[Solution], diverse: list[Solution]) -> list[Solution]:
        """Lines 6 to 13. It also counts what each operator achieves."""
        incumbent, population = self.incumbent, list[Solution]()
        h = self.parameters.offspring * (1 + incumbent.stalled)
        jobs = [
            partial(self._children, *pair, incumbent.best, h) for pair in product(good, diverse)
        ]
        of_any, of_best = Counter[str](), Counter[str]()
        for children, gains in self.search.results(jobs):
            shortest = int(by_cost(incumbent.best))
            for operator, makespan in gains:
                of_any[operator] += 1
                of_best[operator] += makespan < shortest
                shortest = min(shortest, makespan)
            population += map(incumbent.offer, children)
        for operator in OPERATORS:
            self.improvements[operator].append(of_any[operator])
            self.best_improvements[operator].append(of_best[operator])
        return population

    def _random_solutions(self, count: int) -> Iterator[Solution]:
        """Lines 1, 2 and 15."""
        problem, parameters = self.search.problem, self.parameters
        may_dispatch = parameters.sequences == "dispatched"

        def solution(rng: Rng, budget: Budget) -> Solution:
            new = self._assign(random_sequence(problem, rng, budget.halt, may_dispatch), budget)
            if parameters.local_search == "all":
                return self._local_search(new, [], rng, budget)
            return new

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
    ) -> tuple[list[Solution], _Gains]:
        """Lines 8 to 10."""
        problem, parameters = self.search.problem, self.parameters
        parent, children, gains = min(first, second, key=by_cost), [], _Gains()
        if parameters.relinking:
            child = relink(problem, first, second, best, parameters.personnel_search, rng, budget)
            _note(gains, "relinking", parent, child)
            children.append(self._local_search(child, gains, rng, budget))
        if parameters.sequence_combination:
            offspring = combine(first, second, h, self._assign, rng, budget)
            for child in offspring if parameters.survivors == "all" else offspring[:1]:
                _note(gains, "sequence_combination", parent, child)
                children.append(self._local_search(child, gains, rng, budget))
        return children, gains

    def _local_search(
        self, solution: Solution, gains: _Gains, rng: Rng, budget: Budget
    ) -> Solution:
        """Section 3.4."""
        problem = self.search.problem
        if self.parameters.personnel_search:
            before, solution = solution, personnel_search(problem, solution, EVERYONE, budget)
            if self.exchanges:
                tries = self.exchanges * len(solution.order)
                solution = interval_search(problem, solution, tries, rng, budget)
            _note(gains, "personnel_search", before, solution)
        if self.parameters.critical_path_search:
            before, solution = solution, block_search(problem, solution, rng, budget)
            _note(gains, "critical_path_search", before, solution)
        return solution


def _note(gains: _Gains, operator: str, before: Solution, after: Solution) -> None:
    if (makespan := int(by_cost(after))) < int(by_cost(before)):
        gains.append((operator, makespan))
