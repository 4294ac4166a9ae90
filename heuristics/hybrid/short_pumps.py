"""A start for days on which the pumps must be short, to fit between their workers' absences.

The dispatching rule opens many pumps at once, so each runs for long. A pump that fits no gap waits
for the last absence, and no single move brings it back.
"""

import math

import numpy as np

from paintsched.jit.arrays import NONE, Ints

from ..decoding.availability import Availability
from ..decoding.repair import TIE_BREAK, repair
from ..decoding.solution import Solution, by_cost, new_solution
from ..graph.nodes import Graph
from ..graph.state import state_of
from ..graph.timing import MOST_TRIES, new_timing_memory, new_weights, time_state
from ..search import Search

# A block is planned at most this often, each time as the best of so many random orders. At first
# its tasks go to whoever is free, so that blocks overlap; after half of the plans, to the fastest.
_PLANS, _ORDERS = 20, 10
_SHARE_OF_RUN = 0.25


def start_among_absences(
    search: Search, graph: Graph, day: Availability, start: Solution
) -> Solution:
    """`start`, unless one of its pumps misses many gaps, and one block at a time does better."""
    problem, context, memory = search.problem, search.context, new_timing_memory(graph)

    def lateness(solution: Solution) -> tuple[int, int]:
        state = state_of(problem, graph, solution)
        timing = time_state(graph, day, state, new_weights(math.inf), memory)
        return timing.overdue, timing.makespan

    least, best = lateness(start), start
    if memory.tries.max() <= MOST_TRIES:
        return start
    blocks = np.split(problem.groups.items.astype(np.int64), problem.groups.offsets[1:-1])
    blocks.sort(key=lambda block: not np.isin(problem.pump[block], problem.running_pumps).any())
    pumps = [np.setdiff1d(problem.pump[block], [NONE]) for block in blocks]
    workers, plans = np.full(graph.tasks, NONE), [0] * len(blocks)
    rng = np.random.default_rng(context.seed)
    seconds = (1 - _SHARE_OF_RUN) * context.remaining()
    evaluations = (1 - _SHARE_OF_RUN) * context.remaining_evaluations()
    to_plan = [number for number, own in enumerate(pumps) if len(own)]
    while to_plan:
        for number in to_plan:
            is_late = context.remaining() < seconds or context.remaining_evaluations() < evaluations
            if is_late or search.halted:
                return best
            alone, own = _plan_alone(search, blocks[number], pumps[number], rng), pumps[number]
            blocks[number] = alone.order.astype(np.int64)
            if plans[number]:
                workers[own] = alone.workers[own]
            if plans[number] >= _PLANS // 2:
                workers[alone.order] = alone.workers[alone.order]
            plans[number] += 1
        solution = search.repaired(new_solution(np.concatenate(blocks).tolist(), workers.tolist()))
        memory.tries.fill(0)
        if (late := lateness(solution)) < least:
            least, best = late, solution
        context.count_evaluations()
        # A block delays only those after it, so the first one that fits no gap is planned anew.
        stuck = [n for n, own in enumerate(pumps) if (memory.tries[own] > MOST_TRIES).any()]
        to_plan = [number for number in stuck if plans[number] < _PLANS][:1]
    return best


def _plan_alone(search: Search, block: Ints, pumps: Ints, rng: np.random.Generator) -> Solution:
    """With the whole crew free, a block's pumps are short. Their own workers are random."""
    problem, serial = search.problem, search.fallback
    fallback = serial._replace(order=serial.order[np.isin(serial.order, block)])
    workers = np.full(len(serial.workers), NONE)
    for pump in pumps:
        workers[pump] = rng.choice(np.flatnonzero(problem.minutes[pump] != NONE))
    plans = [
        new_solution(rng.permutation(block).tolist(), workers.tolist()) for _ in range(_ORDERS)
    ]
    for plan in plans:
        repair(problem, plan, fallback, TIE_BREAK)
    return min(plans, key=by_cost)
