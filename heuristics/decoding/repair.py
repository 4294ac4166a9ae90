"""Making a feasible solution of any task sequence, without pump deadlock."""

import numpy as np

from paintsched import Schedule
from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NONE, Floats, Ints, copy_into, row, shift
from paintsched.jit.decorators import compiled, hot

from .problem import Problem
from .solution import Solution, clone, evaluate, overwrite, schedule_from
from .timeline import (
    Timeline,
    clear,
    cost_of,
    needs_opening,
    new_timeline,
    open_pump,
    place,
    ready_time,
    timing,
)

# Just enough to prefer the tighter fit among workers who would finish together.
TIE_BREAK = 1e-6


@compiled
def repair(problem: Problem, solution: Solution, fallback: Solution, fit: float) -> Ints:
    """Change a solution in place until it is feasible. Returns the `cells` of its timeline.

    A task whose worker is NONE, or is held by a pump, goes to the one who finishes it first, with
    `fit` times their added idle and working minutes as a penalty. A task that cannot be placed yet
    is deferred. If priorities between pumps still deadlock, the solution becomes `fallback`.
    """
    timeline = new_timeline(problem)
    if evaluate(problem, solution, timeline, np.inf) < np.inf:
        return timeline.cells
    clear(problem, timeline)
    wanted = clone(solution)
    if _place_deferring(problem, wanted, solution, timeline, fit):
        copy_into(solution.workers, timeline.worker)
        solution.cost[0] = cost_of(timeline.free)
    else:
        overwrite(solution, fallback)
        evaluate(problem, solution, timeline, np.inf)
    return timeline.cells


def schedule_of(indexed: IndexedInstance, problem: Problem, solution: Solution) -> Schedule:
    """That of a feasible solution, which `repair` only times."""
    return schedule_in(indexed, repair(problem, solution, solution, TIE_BREAK))


def schedule_in(indexed: IndexedInstance, cells: Ints) -> Schedule:
    """That of a timeline's `cells`."""
    starts, _, workers, mixes = cells[: 4 * indexed.task_count].reshape(4, -1)
    return schedule_from(indexed, workers, starts, mixes)


@hot
def _place_deferring(
    problem: Problem, wanted: Solution, actual: Solution, timeline: Timeline, fit: float
) -> bool:
    waiting, placed, index = wanted.order, 0, 0
    # `waiting[placed:index]` are the deferred tasks. Each placement may release one of them.
    while index < len(waiting):
        task = waiting[index]
        if _try_to_place(problem, wanted, timeline, task, fit):
            shift(waiting, index, placed)
            actual.order[placed] = task
            placed += 1
            index = placed
        else:
            index += 1
    return placed == len(waiting)


@hot
def _try_to_place(
    problem: Problem, wanted: Solution, timeline: Timeline, task: int, fit: float
) -> bool:
    ready = ready_time(problem, timeline, task)
    if ready == NONE:
        return False
    if needs_opening(problem, timeline, task):
        pump = problem.pump[task]
        pump_worker = wanted.workers[pump]
        if pump_worker == NONE or not can_run_pump(problem, timeline.holding, pump, pump_worker):
            pump_worker = _best_pump_worker(problem, timeline, pump, ready)
        if pump_worker == NONE:
            return False
        open_pump(problem, timeline, pump, pump_worker)
        ready = max(ready, timeline.start[pump])
    worker, must_mix = wanted.workers[task], wanted.must_mix[task]
    if worker == NONE or timeline.holding[worker] != NONE:
        worker = _best_worker(problem, timeline, task, ready, must_mix, fit)
    if worker != NONE:
        place(problem, timeline, task, worker, ready, must_mix)
    return bool(worker != NONE)


@hot
def can_run_pump(problem: Problem, holding: Ints | Floats, pump: int, pump_worker: int) -> bool:
    """Whether the worker is free, and leaves someone for each task under the pump.

    If so, the newest open pump can always finish, and then the one before it.
    """
    if holding[pump_worker] != NONE:
        return False
    for task in row(problem.pump_tasks, pump):
        for worker in row(problem.eligible, task):
            if worker != pump_worker and holding[worker] == NONE:
                break
        else:
            return False
    return True


@hot
def _best_pump_worker(problem: Problem, timeline: Timeline, pump: int, ready: int) -> int:
    """Who can open the pump first, for a task that is `ready`; or NONE."""
    best, least = NONE, np.inf
    for pump_worker in row(problem.eligible, pump):
        start = max(ready, timeline.free[pump_worker])
        score = start + TIE_BREAK * (start - timeline.free[pump_worker])
        if score < least and can_run_pump(problem, timeline.holding, pump, pump_worker):
            best, least = pump_worker, score
    return best


@hot
def _best_worker(
    problem: Problem, timeline: Timeline, task: int, ready: int, must_mix: bool, fit: float
) -> int:
    best, least = NONE, np.inf
    for worker in row(problem.eligible, task):
        if timeline.holding[worker] == NONE:
            _, end, _ = timing(problem, timeline, task, worker, ready, must_mix)
            score = end + fit * (end - timeline.free[worker])
            if score < least:
                best, least = worker, score
    return best
