"""A dispatching rule: whenever a worker is idle, start the most urgent task that can start.

Tasks under a running pump come first, since the pump occupies a worker. A task goes to the fastest
idle worker, and a pump to the idle pump worker who can do the fewest other tasks.
"""

import numpy as np

from ..jit.arrays import NEVER, NONE, Ints, copy_into, shift, sort_by
from ..jit.decorators import compiled, hot, inner
from .problem import Problem
from .repair import can_run_pump
from .solution import Solution, empty_solution
from .timeline import Timeline, needs_opening, new_timeline, open_pump, place, ready_time


@compiled
def dispatch(problem: Problem, priorities: Ints, halt: Ints) -> Solution:
    """`priorities` lists the tasks, the most urgent first. The solution has yet to be repaired.

    If pumps deadlock the rule, or the run must end, the remaining tasks are listed with no worker.
    """
    timeline, solution = new_timeline(problem), empty_solution(problem)
    waiting = priorities.copy()
    crew = _least_versatile_first(problem)
    idle = crew.copy()
    now, placed = 0, 0
    while placed < len(waiting) and now != NEVER and not halt[0]:
        index = _start_next(
            problem, timeline, waiting[placed:], _idle(timeline, crew, idle, now), now
        )
        if index == NONE:
            now = _next_event(timeline, now)
        else:
            shift(waiting, placed + index, placed)
            placed += 1
    copy_into(solution.order, waiting)
    copy_into(solution.workers, timeline.worker)
    return solution


@inner
def _least_versatile_first(problem: Problem) -> Ints:
    task_count = np.zeros(problem.minutes.shape[1], np.int64)
    for worker in problem.eligible.items:
        task_count[worker] += 1
    crew = np.arange(len(task_count))
    sort_by(crew, task_count)
    return crew


@inner
def _idle(timeline: Timeline, crew: Ints, scratch: Ints, now: int) -> Ints:
    count = 0
    for worker in crew:
        if timeline.free[worker] <= now and timeline.holding[worker] == NONE:
            scratch[count] = worker
            count += 1
    return scratch[:count]


@hot
def _next_event(timeline: Timeline, now: int) -> int:
    event = NEVER
    for free in timeline.free:
        if free > now:
            event = min(event, free)
    return event


@hot
def _start_next(problem: Problem, timeline: Timeline, waiting: Ints, idle: Ints, now: int) -> int:
    """Start one task, and return its index in `waiting`; NONE if none can start now."""
    if len(idle) == 0:
        return NONE
    for running_pumps_only in (True, False):
        for index, task in enumerate(waiting):
            running = problem.pump[task] != NONE and not needs_opening(problem, timeline, task)
            if running == running_pumps_only and _start(problem, timeline, task, idle, now):
                return index
    return NONE


@hot
def _start(problem: Problem, timeline: Timeline, task: int, idle: Ints, now: int) -> bool:
    if not 0 <= ready_time(problem, timeline, task) <= now:
        return False
    pump, pump_worker = problem.pump[task], NONE
    if needs_opening(problem, timeline, task):
        for pump_worker in idle:
            if problem.minutes[pump, pump_worker] != NONE and can_run_pump(
                problem, timeline.holding, pump, pump_worker
            ):
                break
        else:
            return False
    fastest, least = NONE, NEVER
    for worker in idle:
        if worker != pump_worker and 0 <= problem.minutes[task, worker] < least:
            fastest, least = worker, problem.minutes[task, worker]
    if fastest == NONE:
        return False
    if pump_worker != NONE:
        open_pump(problem, timeline, pump, pump_worker)
    place(problem, timeline, task, fastest, ready_time(problem, timeline, task), False)
    return True
