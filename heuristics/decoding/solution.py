"""Section 3.1: a solution is a task sequence and a worker for each task."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from paintsched import Schedule
from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NONE, Flags, Floats, Ints, copy_into, fill, filled, sort_by
from paintsched.jit.decorators import hot, inner

from .problem import Problem
from .timeline import (
    Timeline,
    clear,
    cost_of,
    needs_opening,
    open_pump,
    place,
    ready_time,
)


class Solution(NamedTuple):
    """The paper's S. `order` omits pumps, which open just before their first task.

    must_mix: by task, whether it mixes even if it could share a pot, as l of Eq. (9) may.
    cost: has one element, so that compiled code can change it.
    """

    order: Ints
    workers: Ints
    must_mix: Flags
    cost: Floats


def new_solution(order: Sequence[int], workers: Sequence[int]) -> Solution:
    return Solution(
        np.array(order, np.int64),
        np.array(workers, np.int64),
        np.zeros(len(workers), np.bool_),
        np.full(1, np.inf),
    )


def by_cost(solution: Solution) -> float:
    return float(solution.cost[0])


def distinct_by_cost(solutions: Iterable[Solution]) -> list[Solution]:
    """Best first. Solutions of equal cost are nearly always duplicates, so one is kept."""
    return sorted({by_cost(solution): solution for solution in solutions}.values(), key=by_cost)


@inner
def empty_solution(problem: Problem) -> Solution:
    must_mix, cost = np.empty(len(problem.pump), np.bool_), np.empty(1, np.float64)
    fill(must_mix, False)
    cost[0] = np.inf
    return Solution(problem.work.copy(), filled(len(must_mix), NONE), must_mix, cost)


@inner
def clone(solution: Solution) -> Solution:
    return Solution(
        solution.order.copy(),
        solution.workers.copy(),
        solution.must_mix.copy(),
        solution.cost.copy(),
    )


@hot
def overwrite(target: Solution, source: Solution) -> None:
    copy_into(target.order, source.order)
    copy_into(target.workers, source.workers)
    copy_into(target.must_mix, source.must_mix)
    target.cost[0] = source.cost[0]


@hot
def _place_all(problem: Problem, solution: Solution, timeline: Timeline, cutoff: float) -> float:
    clear(problem, timeline)
    for task in solution.order:
        if solution.workers[task] == NONE:
            return np.inf
        timeline.remaining[solution.workers[task]] += problem.minutes[task, solution.workers[task]]
    for task in solution.order:
        if needs_opening(problem, timeline, task):
            pump_worker = solution.workers[problem.pump[task]]
            if pump_worker == NONE or timeline.holding[pump_worker] != NONE:
                return np.inf
            open_pump(problem, timeline, problem.pump[task], pump_worker)
        worker, ready = solution.workers[task], ready_time(problem, timeline, task)
        if ready == NONE or timeline.holding[worker] != NONE:
            return np.inf
        place(problem, timeline, task, worker, ready, solution.must_mix[task])
        timeline.remaining[worker] -= problem.minutes[task, worker]
        if timeline.end[task] + timeline.remaining[worker] > cutoff:
            return np.inf
    return cost_of(timeline.free)


@inner
def evaluate(problem: Problem, solution: Solution, timeline: Timeline, cutoff: float) -> float:
    """Time a solution as it stands, and note its cost.

    The cost is infinite if it breaks a priority, needs a worker whom a pump holds, or runs past
    `cutoff`.
    """
    cost = solution.cost[0] = _place_all(problem, solution, timeline, cutoff)
    return cost


@inner
def sort_by_start(problem: Problem, solution: Solution, timeline: Timeline) -> None:
    """Put π in the order of start times, as the paper defines it, unless that costs a pot."""
    evaluate(problem, solution, timeline, np.inf)
    in_order = clone(solution)
    sort_by(in_order.order, timeline.start)
    if evaluate(problem, in_order, timeline, np.inf) <= solution.cost[0]:
        overwrite(solution, in_order)


def schedule_from(indexed: IndexedInstance, workers: Ints, starts: Ints, mixes: Ints) -> Schedule:
    """A pump with no tasks never opens, so anyone with the skill may be named for it."""
    named = workers.tolist()
    for pump in (pump for pump, tasks in indexed.pump_tasks.items() if not tasks):
        if (earlier := indexed.earlier_worker[pump]) is not None:
            named[pump] = earlier
        elif named[pump] not in indexed.minutes[pump]:
            named[pump] = min(indexed.minutes[pump])
    return indexed.schedule(named, starts.tolist(), (mixes == 1).tolist())
