"""Section 3.4: 2-opt and 3-opt exchanges of whole task lists between workers."""

from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NONE, Ints, copy_into, row
from paintsched.jit.budget import Budget, exhausted, spend
from paintsched.jit.decorators import compiled, hot, inner

from ..decoding.problem import Problem
from ..decoding.solution import Solution, clone, evaluate, overwrite
from ..decoding.timeline import Timeline, new_timeline

# Three workers, each of whom passes their list to the next. In a 2-opt, the third is the second.
_Cycle = tuple[int, int, int]

EVERYONE = NONE


class _Loads(NamedTuple):
    """By giver and receiver: the tasks that would be reassigned, the minutes that they would take
    the receiver, and the minutes of the rest, which stay with the giver. `finish` is by worker."""

    tasks: Ints
    moving: Ints
    staying: Ints
    finish: Ints


@compiled
def personnel_search(problem: Problem, start: Solution, only: int, budget: Budget) -> Solution:
    """Make every exchange that improves, until there is none.

    It tries all 2-opt and 3-opt exchanges for EVERYONE, or else the 2-opt ones of worker `only`.
    A task that the receiving worker cannot do stays where it is.
    """
    solution, trial, timeline = clone(start), clone(start), new_timeline(problem)
    evaluate(problem, solution, timeline, np.inf)
    crew, loads = problem.minutes.shape[1], _loads(problem, timeline)
    improved = True
    while improved:
        improved = False
        for first in range(crew):
            for second in range(first + 1, crew):
                if exhausted(budget):
                    return solution
                if only == EVERYONE:
                    thirds = range(first + 1, crew)
                else:
                    thirds = range(second, second + ((only == first) | (only == second)))
                for third in thirds:
                    cycle = first, second, third
                    if (
                        _is_promising(loads, cycle, int(solution.cost[0]))
                        and spend(budget)
                        and _exchange(problem, solution, trial, cycle, timeline)
                    ):
                        improved, loads = True, _loads(problem, timeline)
    return solution


@inner
def _loads(problem: Problem, timeline: Timeline) -> _Loads:
    """Mixing and pumps are taken to last as long as they do now."""
    crew = problem.minutes.shape[1]
    tasks, moving, staying = np.zeros((3, crew, crew), np.int64)
    for task, giver in enumerate(timeline.worker):
        if giver == NONE:
            continue
        covered = row(problem.pump_tasks, task)
        start = timeline.end[task] if len(covered) else timeline.start[task]
        for other in covered:
            start = min(start, timeline.start[other])
        length = timeline.end[task] - start
        for receiver, minutes in enumerate(problem.minutes[task]):
            can = minutes != NONE
            tasks[giver, receiver] += can
            moving[giver, receiver] += can * (length + minutes - problem.minutes[task, giver])
            staying[giver, receiver] += (not can) * length
    return _Loads(tasks, moving, staying, timeline.free.copy())


@hot
def _receiver(cycle: _Cycle, giver: int) -> int:
    first, second, third = cycle
    if giver == third:
        return first
    return second if giver == first else third if giver == second else giver


@hot
def _is_promising(loads: _Loads, cycle: _Cycle, makespan: int) -> bool:
    """Skip exchanges that change nothing, or give someone more work than the makespan. Skip also
    those that add work in all, unless one of the workers is the last to finish."""
    moved, added, finish = 0, 0, 0
    for index in range(2 + (cycle[1] != cycle[2])):
        giver = cycle[index]
        receiver = _receiver(cycle, giver)
        load = loads.moving[giver, receiver] + loads.staying[receiver, _receiver(cycle, receiver)]
        if load > makespan:
            return False
        moved += loads.tasks[giver, receiver]
        added += load - loads.moving[receiver, receiver]
        finish = max(finish, loads.finish[giver])
    return moved > 0 and (added <= 0 or finish == makespan)


@inner
def _exchange(
    problem: Problem, solution: Solution, trial: Solution, cycle: _Cycle, timeline: Timeline
) -> bool:
    """Rotate the task lists along the cycle, and keep that if it improves."""
    copy_into(trial.workers, solution.workers)
    for task, giver in enumerate(solution.workers):
        receiver = _receiver(cycle, giver)
        if receiver != giver and problem.minutes[task, receiver] != NONE:
            trial.workers[task] = receiver
    improves = evaluate(problem, trial, timeline, solution.cost[0]) < solution.cost[0]
    if improves:
        overwrite(solution, trial)
    return bool(improves)
