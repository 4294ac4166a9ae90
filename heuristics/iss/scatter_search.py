"""Algorithm 1: the improved scatter search."""

from collections.abc import Iterator
from itertools import islice, product

from ..decoding.solution import Solution, by_cost
from ..jit.arrays import NONE
from ..parameters import IssParameters
from ..population.incumbent import Incumbent
from ..population.sequences import random_sequence
from ..search import Search
from .adp import Weights, adp
from .block_search import block_search
from .combination import combine
from .personnel_search import personnel_search
from .relinking import relink
from .subsets import reference_subsets

OPERATORS = "relinking", "sequence_combination", "personnel_search", "critical_path_search"


def run(search: Search, parameters: IssParameters) -> None:
    search.run(_ScatterSearch(search, parameters).run)


class _ScatterSearch:
    def __init__(self, search: Search, parameters: IssParameters) -> None:
        self.search = search
        self.parameters = parameters
        self.incumbent = Incumbent(search, parameters)
        self.improvements: dict[str, list[int]] = {operator: [] for operator in OPERATORS}
        search.context.details["improvements"] = self.improvements

    def run(self) -> None:
        parameters, tasks = self.parameters, self.search.context.indexed.task_count
        distances = (
            0.5 * tasks if parameters.d1 is None else parameters.d1,
            0.8 * tasks if parameters.d2 is None else parameters.d2,
        )
        # Small instances can afford more pairs.
        rs1 = parameters.rs1 or min(max(220 // max(tasks, 1), 5), 12)
        sizes = rs1, parameters.rs2 or round(0.6 * rs1)
        population = self.incumbent.given_solutions()
        population += islice(self._random_solutions(), parameters.population)
        for _ in self.incumbent.iterations():
            for counts in self.improvements.values():
                counts.append(0)
            if self.incumbent.stalled > parameters.diversify_after:
                population += islice(self._random_solutions(), parameters.population)
            good, diverse = reference_subsets(
                population, sizes, distances, self._random_solutions()
            )
            population = good + diverse
            for first, second in product(good, diverse):
                if not self.search.halted:
                    population += map(self._local_search, self._children(first, second))

    def _random_solutions(self) -> Iterator[Solution]:
        """Lines 1, 2 and 15. There is always one, so that even a run out of time has a result."""
        while True:
            sequence = random_sequence(self.search.problem, self.search.rng)
            yield self.incumbent.offer(self._assign(sequence))
            if self.search.halted:
                return

    def _assign(self, sequence: Solution) -> Solution:
        search, parameters = self.search, self.parameters
        sequence.workers.fill(NONE)
        feasible = search.repaired(sequence)
        if not parameters.adp:
            return feasible
        weights = Weights(parameters.alpha, parameters.beta, parameters.gamma)
        return adp(search.problem, feasible, parameters.beam_width, weights, search.halt)

    def _children(self, first: Solution, second: Solution) -> Iterator[Solution]:
        """Lines 8 and 9. A child counts as an improvement if it beats both parents."""
        search, parameters = self.search, self.parameters
        parent = min(first, second, key=by_cost)
        if parameters.relinking:
            child = relink(search, first, second, self.incumbent.best, self._exchange_pairs)
            yield self._record("relinking", parent, child)
        if parameters.sequence_combination:
            offspring = [combine(search.rng, first, second, self._assign)]
            while len(offspring) < parameters.offspring * (1 + self.incumbent.stalled):
                if search.halted:
                    break
                offspring.append(combine(search.rng, first, second, self._assign))
            yield self._record("sequence_combination", parent, min(offspring, key=by_cost))

    def _exchange_pairs(self, solution: Solution) -> Solution:
        if not self.parameters.personnel_search:
            return solution
        return personnel_search(self.search.problem, solution, False, self.search.halt)

    def _local_search(self, solution: Solution) -> Solution:
        """Lines 10 to 13."""
        search = self.search
        if self.parameters.personnel_search:
            improved = personnel_search(search.problem, solution, True, search.halt)
            solution = self._record("personnel_search", solution, improved)
        if self.parameters.critical_path_search:
            improved = block_search(search.problem, solution, search.rng, search.halt)
            solution = self._record("critical_path_search", solution, improved)
        return solution

    def _record(self, operator: str, before: Solution, after: Solution) -> Solution:
        self.improvements[operator][-1] += int(by_cost(after)) < int(by_cost(before))
        return self.incumbent.offer(after)
