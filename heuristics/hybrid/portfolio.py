"""The hybrid solver: cycles of annealing on every thread, and CP-SAT on a small instance."""

import math
from functools import partial

from ..construction import dispatched, report
from ..cp_sat import warm_up_cp_sat
from ..decoding.availability import in_clock_minutes
from ..decoding.solution import by_cost
from ..graph.nodes import graph_of
from ..parameters import HybridParameters
from ..search import Search
from .cooling import AnnealingSetup
from .cost.cycles import CheapestCycles, FrontCycles
from .cost.shared_front import SharedFront
from .cycles import Cycles, MakespanCycles
from .settings import candidate_workers, settings_for
from .short_pumps import start_among_absences


def run(search: Search, parameters: HybridParameters) -> None:
    context = search.context
    start = min([dispatched(search), *search.given_solutions()], key=by_cost)
    is_feasible = report(search, start)
    if context.should_stop():
        return
    graph, day = graph_of(context.indexed, search.problem), in_clock_minutes(context.indexed)
    if day is not None and len(day.absences):
        start = start_among_absences(search, graph, day, start)
    settings = settings_for(context, graph, parameters.without)
    setup = AnnealingSetup(
        search, graph, day, settings, candidate_workers(context, graph, settings)
    )
    numbers, objective = range(context.threads), context.indexed.objective
    threads: list[Cycles]
    if objective == "makespan":
        front, threads = None, [MakespanCycles(setup, parameters, number) for number in numbers]
    else:
        front, cycles = SharedFront(setup), CheapestCycles if objective == "cost" else FrontCycles
        threads = [cycles(setup, parameters, number, front) for number in numbers]
    jobs = [partial(thread.run, start) for thread in threads]
    # CP-SAT counts no evaluations, so it would not keep to a budget of them.
    may_prove = parameters.may_prove and context.remaining_evaluations() == math.inf
    if may_prove and threads[0].needs_cp_sat(is_feasible):
        warm_up_cp_sat(context)  # Here no thread anneals while the clock is stopped.
        jobs[0] = partial(threads[0].prove_and_run, start, is_feasible)
    search.run_in_parallel(jobs)
    if front:
        front.report()
    context.details["moves"] = sum(thread.annealer.moves for thread in threads)
