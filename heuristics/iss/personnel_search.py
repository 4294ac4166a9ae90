"""Section 3.4: 2-opt and 3-opt exchanges of whole task lists between workers."""

from typing import NamedTuple

import numpy as np

from ..decoding.problem import Problem
from ..decoding.solution import Solution, clone, evaluate, overwrite
from ..decoding.timeline import Timeline, new_timeline
from ..jit.arrays import NONE, Ints, copy_into
from ..jit.decorators import compiled, hot, inner


class _Loads(NamedTuple):
    """By giver and receiver: the tasks that would be reassigned, the minutes that they would take
    the receiver, and the minutes of the rest, which stay with the giver."""

    tasks: Ints
    moving: Ints
    staying: Ints


@compiled
def personnel_search(problem: Problem, start: Solution, three_opt: bool, halt: Ints) -> Solution:
    """Make every exchange that improves, until there is none.

    A task that the receiving worker cannot do stays where it is.
    """
    solution, trial, timeline = clone(start), clone(start), new_timeline(problem)
    crew, loads = problem.minutes.shape[1], _loads(problem, solution)
    improved = True
    while improved:
        improved = False
        for first in range(crew):
            for second in range(first + 1, crew):
                # A third worker who is the second makes the exchange a 2-opt.
                for third in range(
                    first + 1 if three_opt else second, crew if three_opt else second + 1
                ):
                    cycle = first, second, third
                    if halt[0]:
                        return solution
                    if not _could_improve(loads, cycle, solution.cost[0]):
                        continue
                    if _exchange(problem, solution, trial, cycle, timeline):
                        improved, loads = True, _loads(problem, solution)
    return solution


@inner
def _loads(problem: Problem, solution: Solution) -> _Loads:
    crew = problem.minutes.shape[1]
    tables = np.zeros(3 * crew * crew, np.int64).reshape((3, crew, crew))
    for task, giver in enumerate(solution.workers):
        for receiver in range(crew if giver != NONE else 0):
            if problem.minutes[task, receiver] == NONE:
                tables[2, giver, receiver] += problem.minutes[task, giver]
            else:
                tables[0, giver, receiver] += 1
                tables[1, giver, receiver] += problem.minutes[task, receiver]
    return _Loads(tables[0], tables[1], tables[2])


@hot
def _receiver(cycle: tuple[int, int, int], giver: int) -> int:
    first, second, third = cycle
    if giver == third:
        return first
    return second if giver == first else third if giver == second else giver


@hot
def _could_improve(loads: _Loads, cycle: tuple[int, int, int], cost: float) -> bool:
    """Skip exchanges that change nothing, or give someone more work than the makespan."""
    for giver in cycle:
        receiver = _receiver(cycle, giver)
        load = loads.moving[giver, receiver] + loads.staying[receiver, _receiver(cycle, receiver)]
        if load > cost:
            return False
    first, second, third = cycle
    return bool(
        loads.tasks[first, second]
        + loads.tasks[second, third] * (second != third)
        + loads.tasks[third, first]
        > 0
    )


@inner
def _exchange(
    problem: Problem,
    solution: Solution,
    trial: Solution,
    cycle: tuple[int, int, int],
    timeline: Timeline,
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
