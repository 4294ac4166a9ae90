"""The best solution of a population heuristic, and the stopping criteria of section 3.5."""

import math
from collections.abc import Iterator
from itertools import count

from paintsched import InputError
from paintsched.jit.budget import Budget
from paintsched.jit.rng import Rng

from ..decoding.repair import TIE_BREAK
from ..decoding.solution import Solution, by_cost
from ..parameters import StopRules
from ..search import Search
from .sequences import random_sequence


class Incumbent:
    """The best solution of a run, and the iterations for which its makespan has stalled."""

    def __init__(self, search: Search, rules: StopRules) -> None:
        context = search.context
        limited = min(context.remaining(), context.remaining_evaluations()) < math.inf
        if not (rules.stops_by_itself or limited):
            raise InputError(
                "max_stall=0 needs a time limit, max_evaluations or max_iterations, "
                "or it never ends"
            )
        self._search = search
        self._rules = rules
        self.best = search.fallback
        self.stalled = 0

    def offer(self, solution: Solution) -> Solution:
        if by_cost(solution) < by_cost(self.best):
            self.best = solution
            self._search.report(solution)
        return solution

    def given_solutions(self) -> list[Solution]:
        return [self.offer(given) for given in self._search.given_solutions()]

    def random_solutions(self, count: int, fit: float = TIE_BREAK) -> list[Solution]:
        """Random sequences with greedy workers. There are fewer if the run must end."""
        search = self._search

        def decode(rng: Rng, budget: Budget) -> Solution:
            budget.left[0] -= 1
            return search.repaired(random_sequence(search.problem, rng, search.halt), fit)

        return [self.offer(solution) for solution in search.results([decode] * count)]

    def iterations(self) -> Iterator[int]:
        """Count from 1 until a rule or a limit says stop. Call it on the first population."""
        rules = self._rules
        for finished in count():
            self._search.context.report_iteration(finished)
            if (
                self._search.halted
                or finished == rules.max_iterations
                or 0 < rules.max_stall <= self.stalled
            ):
                return
            makespan = math.floor(by_cost(self.best))
            yield finished + 1
            self.stalled = 0 if by_cost(self.best) < makespan else self.stalled + 1
