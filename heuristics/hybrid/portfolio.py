"""The hybrid solver: cycles of annealing on every thread, and CP-SAT on a small instance."""

import itertools
import math
from functools import partial

from paintsched.jit.arrays import NEVER

from ..construction import dispatched, report
from ..cp_sat import run_cp_sat, warm_up_cp_sat
from ..decoding.availability import in_clock_minutes
from ..decoding.solution import Solution, by_cost
from ..graph.nodes import Graph, graph_of
from ..parameters import HybridParameters
from ..population.sequences import random_sequence
from ..search import Search
from .cooling import Annealer
from .elite import Elite, Population
from .settings import offers_of, settings_for
from .short_pumps import start_among_absences

# Beyond this, one thread of CP-SAT seldom proves or finds anything in seconds.
_MOST_TASKS_TO_PROVE = 50
# A small instance gets many short cycles, and a large one a single long one. A choice is a task
# with a worker who can do it.
_MOVES_PER_SQUARED_CHOICE = 15
_LEAST_CHOICES = 20
# The greatest shares of the run for the cycle before CP-SAT, and for cycles from random starts.
_BEFORE_PROOF, _RANDOM_STARTS = 0.3, 0.4
# The share for the last phase: it shortens the best state, or in a replan undoes reassignments.
_REFINING, _RESTORING = 0.15, 0.3
# Where in the cooling a child, and the best state, begin.
_CHILD_FROM, _BEST_FROM = 0.2, 0.5
# The energy of a reassignment, in mean working times: at first, and then each in turn.
_EXPLORING_COST = 0.001
_REASSIGNMENT_COSTS = 0.1, 0.02, 0.005


def run(search: Search, parameters: HybridParameters) -> None:
    context = search.context
    start = min([dispatched(search), *search.given_solutions()], key=by_cost)
    report(search, start)
    if context.should_stop():
        return
    graph, day = graph_of(context.indexed, search.problem), in_clock_minutes(context.indexed)
    if day is not None and len(day.absences):
        start = start_among_absences(search, graph, day, start)
    settings = settings_for(context, graph, parameters.without)
    offers = offers_of(context, graph, settings)
    threads = []
    for number in range(context.threads):
        elite = Elite(context, graph)
        annealer = Annealer(search, graph, day, elite, settings, offers, number)
        threads.append(_Thread(search, graph, elite, annealer, parameters, number))
    jobs = [partial(thread.run, start) for thread in threads]
    # CP-SAT counts no evaluations, so it would not keep to a budget of them.
    may_prove = parameters.may_prove and context.remaining_evaluations() == math.inf
    if may_prove and threads[0].needs_cp_sat():
        warm_up_cp_sat(context)  # Here no thread anneals while the clock is stopped.
        jobs[0] = partial(threads[0].prove_and_run, start)
    search.run_in_parallel(jobs)
    context.details["moves"] = sum(thread.annealer.moves for thread in threads)


class _Thread:
    """The cycles of one thread, and where each begins. Sharing them among threads gains nothing."""

    def __init__(
        self,
        search: Search,
        graph: Graph,
        elite: Elite,
        annealer: Annealer,
        parameters: HybridParameters,
        number: int,
    ) -> None:
        self._search, self._context, self._graph = search, search.context, graph
        self._elite, self.annealer = elite, annealer
        self._population = Population(search.problem, graph)
        self._relinks = parameters.without != "relinking"
        choices = max(len(graph.eligible.items), _LEAST_CHOICES)
        self._cycle_moves = _MOVES_PER_SQUARED_CHOICE * choices**2
        # Each thread has its part of the budget, so that the cooling can be planned.
        budget, limit = self._context.remaining_evaluations(), parameters.max_iterations
        share = math.inf if budget == math.inf else (budget + number) // self._context.threads
        self._moves = min(share, math.inf if limit is None else limit)
        self._seconds = self._context.remaining()

    def needs_cp_sat(self) -> bool:
        """For a proof, or for a schedule if a running pump has been overdue in all so far."""
        return self._graph.tasks <= _MOST_TASKS_TO_PROVE or self._context.best is None

    def prove_and_run(self, start: Solution) -> None:
        context = self._context
        self.annealer.begin_at(start)
        self._cool(0, _BEFORE_PROOF)
        self._elite.report()
        if self.needs_cp_sat() and not context.should_stop():
            # A lone thread keeps half of its time for annealing.
            seconds = context.remaining() / (2 if context.threads == 1 else 1)
            run_cp_sat(context.child(time_limit=seconds, threads=1))
        self._seconds = context.remaining()
        self.run(start)

    def run(self, start: Solution) -> None:
        """Explore, and then improve the best state: in a replan, by fewer reassignments."""
        is_replan = self._context.indexed.replan is not None
        if is_replan:
            self._explore(start, _RESTORING, _EXPLORING_COST * self._graph.unit)
        else:
            self._explore(start, _REFINING, 0)
        costs = itertools.cycle(_REASSIGNMENT_COSTS)
        while left := self._left():
            self._elite.copy_to(self.annealer.state)
            if is_replan:
                share = min(left, _RESTORING / len(_REASSIGNMENT_COSTS))
                cap = min(self._elite.makespan, self._context.makespan or NEVER)
                self._cool(_BEST_FROM, share, next(costs) * self._graph.unit, cap)
            else:
                self._cool(_BEST_FROM, left)
        self._elite.report()

    def _explore(self, start: Solution, reserved: float, reassignment: float) -> None:
        """Fill the population from `start` and from random solutions, and then anneal children."""
        search, annealer, population = self._search, self.annealer, self._population
        solution, first, left = start, 0.0, 1.0
        while self._left():
            annealer.begin_at(solution)
            self._cool(first, left - reserved, reassignment)
            left = self._left()
            if left < 1.1 * reserved or self._elite.makespan <= self._context.lower_bound:
                return
            population.add(annealer.best, annealer.best_makespan, left)
            is_filling = not population.is_full() and left > 1 - _RANDOM_STARTS
            if is_filling or len(population) < 2 or not self._relinks:
                solution, first = random_sequence(search.problem, annealer.rng, search.halt), 0
            else:
                solution, first = population.child(annealer.rng), _CHILD_FROM
            search.repaired(solution)

    def _cool(self, first: float, share: float, reassignment: float = 0, cap: int = NEVER) -> None:
        """One cycle, shortened to this share of the run if need be."""
        moves = min(self._cycle_moves, share * self._moves + 1, self._moves - self.annealer.moves)
        self.annealer.cool(first, moves, share * self._seconds, reassignment, cap)

    def _left(self) -> float:
        """The share of the run that is left, by time or by moves."""
        if self._search.halted or self.annealer.moves >= self._moves:
            return 0
        by_time = self._context.remaining() / self._seconds if self._seconds < math.inf else 1
        return min(by_time, 1 - self.annealer.moves / self._moves)
