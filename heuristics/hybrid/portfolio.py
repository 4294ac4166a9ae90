"""The hybrid solver: an annealer per thread, one of which runs CP-SAT on a small instance."""

import math
from functools import partial

from paintsched import RunContext

from ..baselines.dispatch import dispatched
from ..cp_sat import run_cp_sat
from ..decoding.solution import Solution, by_cost
from ..parameters import HybridParameters
from ..search import Search
from .cooling import Annealer
from .elite import Elite
from .graph import graph_of

# Beyond this, one thread of CP-SAT seldom proves or finds anything in seconds.
_MOST_TASKS_TO_PROVE = 50
_CYCLE_BEFORE_PROOF = 0.3


def run(search: Search, parameters: HybridParameters) -> None:
    context = search.context
    start = min([dispatched(search), *search.given_solutions()], key=by_cost)
    search.report(start)
    if context.should_stop():
        return
    graph = graph_of(context.indexed, search.problem)
    elite = Elite(search, graph)
    annealers = [
        Annealer(search, graph, elite, parameters, thread) for thread in range(context.threads)
    ]
    jobs = [partial(annealer.run, start) for annealer in annealers]
    # CP-SAT counts no evaluations, so it would not keep to a budget of them.
    may_prove = parameters.may_prove and context.remaining_evaluations() == math.inf
    if may_prove and graph.tasks <= _MOST_TASKS_TO_PROVE:
        jobs[0] = partial(_anneal_and_prove, context, annealers[0], elite, start)
    search.run_in_parallel(jobs)
    elite.report()
    context.details["moves"] = sum(annealer.moves for annealer in annealers)


def _anneal_and_prove(
    context: RunContext, annealer: Annealer, elite: Elite, start: Solution
) -> None:
    annealer.cycle(start, _CYCLE_BEFORE_PROOF)
    elite.report()
    if not context.should_stop():
        # A lone thread keeps half of its time for annealing.
        seconds = context.remaining() / (2 if context.threads == 1 else 1)
        run_cp_sat(context.child(time_limit=seconds, threads=1))
    annealer.run(start)
