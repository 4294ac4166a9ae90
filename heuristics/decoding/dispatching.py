"""A dispatching rule: whenever a worker is idle, start the most urgent task that can start.

Tasks under a running pump come first, since the pump occupies a worker. A task goes to the fastest
idle worker, and a pump to the idle pump worker who can do the fewest other tasks. On a real day,
the rule counts in working minutes, and gives nobody a task that would reach their next absence.
"""

from typing import NamedTuple

from paintsched.jit.arrays import (
    NEVER,
    NONE,
    Ints,
    copy_into,
    counting,
    filled,
    row,
    shift,
    sort_by,
)
from paintsched.jit.decorators import compiled, hot, inner

from .availability import Availability, next_absence
from .problem import Problem
from .repair import can_run_pump
from .solution import Solution, empty_solution
from .timeline import Timeline, needs_opening, new_timeline, open_pump, place, ready_time


class _Moment(NamedTuple):
    """What the rule chooses by, at the time `now`."""

    now: int
    idle: Ints
    day: Availability
    preferred: Ints


@compiled
def dispatch(problem: Problem, day: Availability, wanted: Solution, halt: Ints) -> Solution:
    """`wanted` has the most urgent task first, and the workers to prefer on a tie, or NONE.

    The solution has yet to be repaired. If pumps deadlock the rule, or the run must end, the
    remaining tasks are listed with no worker.
    """
    timeline, solution = new_timeline(problem), empty_solution(problem)
    copy_into(timeline.free, day.free)
    for pump in problem.running_pumps:
        timeline.end[pump] = timeline.free[timeline.worker[pump]]
    waiting = wanted.order.copy()
    crew = _least_versatile_first(problem)
    idle = crew.copy()
    now, placed = 0, 0
    while placed < len(waiting) and now != NEVER and not halt[0]:
        moment = _Moment(now, _idle(timeline, crew, idle, now), day, wanted.workers)
        index = _start_next(problem, timeline, waiting[placed:], moment)
        if index == NONE:
            now = _next_event(timeline, day, now)
        else:
            shift(waiting, placed + index, placed)
            placed += 1
    copy_into(solution.order, waiting)
    copy_into(solution.workers, timeline.worker)
    return solution


@inner
def _least_versatile_first(problem: Problem) -> Ints:
    task_count = filled(problem.minutes.shape[1], 0)
    for worker in problem.eligible.items:
        task_count[worker] += 1
    crew = counting(len(task_count))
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
def _next_event(timeline: Timeline, day: Availability, now: int) -> int:
    event = NEVER
    for times in (timeline.free, day.release):
        for time in times:
            event = min(event, time if time > now else NEVER)
    if len(day.absences):
        for worker in range(len(timeline.free)):
            event = min(event, next_absence(day, worker, now)[1])
    return event


@hot
def _start_next(problem: Problem, timeline: Timeline, waiting: Ints, moment: _Moment) -> int:
    """Start one task, and return its index in `waiting`; NONE if none can start now."""
    if len(moment.idle) == 0:
        return NONE
    for running_pumps_only in (True, False):
        for index, task in enumerate(waiting):
            running = problem.pump[task] != NONE and not needs_opening(problem, timeline, task)
            if running == running_pumps_only and _start(problem, timeline, task, moment):
                return index
    return NONE


@hot
def _start(problem: Problem, timeline: Timeline, task: int, moment: _Moment) -> bool:
    now, idle, day, preferred = moment
    if not 0 <= ready_time(problem, timeline, task) <= now:
        return False
    if day.is_limited and day.release[task] > now:
        return False
    pump, pump_worker = problem.pump[task], NONE
    if needs_opening(problem, timeline, task):
        pump_worker = _pump_worker(problem, timeline, pump, moment)
        if pump_worker == NONE:
            return False
    mixing = problem.paints.mixing * (problem.paints.of_task[task] != NONE)
    fastest, least = NONE, NEVER
    for worker in idle:
        minutes = problem.minutes[task, worker]
        is_better = 0 <= minutes < least + (worker == preferred[task])
        if is_better and worker != pump_worker and _stay(moment, worker) >= minutes + mixing:
            fastest, least = worker, minutes
    if fastest == NONE:
        return False
    if pump_worker != NONE:
        open_pump(problem, timeline, pump, pump_worker)
    ready = now if day.is_limited else ready_time(problem, timeline, task)
    place(problem, timeline, task, fastest, ready, False)
    return True


@hot
def _stay(moment: _Moment, worker: int) -> int:
    """The minutes until the worker's next absence, or 0 in one."""
    if not moment.day.is_limited:
        return NEVER
    return max(0, next_absence(moment.day, worker, moment.now)[0] - moment.now)


@hot
def _pump_worker(problem: Problem, timeline: Timeline, pump: int, moment: _Moment) -> int:
    """Someone idle who stays for all the pump's tasks in turn, or else as long as anyone does."""
    in_turn, longest_stay, chosen = 1, 1, NONE
    for task in row(problem.pump_tasks, pump):
        in_turn += problem.fastest[task] + problem.paints.mixing
    for worker in row(problem.eligible, pump):
        longest_stay = max(longest_stay, _stay(moment, worker))
    for worker in moment.idle:
        if (
            (chosen == NONE or worker == moment.preferred[pump])
            and problem.minutes[pump, worker] != NONE
            and _stay(moment, worker) >= min(in_turn, longest_stay)
            and can_run_pump(problem, timeline.holding, pump, worker)
        ):
            chosen = worker
    return chosen
