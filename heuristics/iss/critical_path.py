"""Section 3.3: a critical path, with each block as long as it can be."""

import numpy as np

from paintsched.jit.arrays import NONE, Ints, row
from paintsched.jit.decorators import hot, inner
from paintsched.jit.rng import Rng, uniform

from ..decoding.problem import Problem
from ..decoding.solution import Solution, evaluate
from ..decoding.timeline import Timeline, new_timeline


@inner
def critical_path(problem: Problem, solution: Solution, rng: Rng) -> Ints:
    """Tasks in order of time, each delaying the next, and ending at the makespan.

    Going backwards, it stays with the same worker for as long as it can. Otherwise it picks at
    random among the tasks that delay this one.
    """
    timeline = new_timeline(problem)
    makespan = int(evaluate(problem, solution, timeline, np.inf))
    path = np.empty(len(solution.order), np.int64)
    first, later, index = len(path), NONE, len(path)
    while True:
        best, highest = NONE, 0.0
        for earlier_index in range(index):
            task = solution.order[earlier_index]
            if later == NONE:
                arc = int(timeline.end[task] == makespan)
            else:
                arc = _critical_arc(problem, timeline, task, later)
            score = arc + uniform(rng) if arc else 0.0
            if score > highest:
                best, highest = earlier_index, score
        if best == NONE:
            return path[first:]
        index, first = best, first - 1
        later = path[first] = solution.order[best]


@hot
def _critical_arc(problem: Problem, timeline: Timeline, task: int, later: int) -> int:
    """2 if by their common worker; 1 if by a priority, a neighbour, a pump or a pot; else 0."""
    start, paints = timeline.start[later], problem.paints
    if timeline.end[task] != start:
        waits_for_pot = (
            timeline.mixes[task]
            and not timeline.mixes[later]
            and paints.of_task[task] == paints.of_task[later]
            and 0 < timeline.start[task] + paints.share_delay == start
        )
        return int(waits_for_pot)
    if timeline.worker[task] == timeline.worker[later]:
        return 2
    for one in (task, problem.pump[task]):
        for other in (later, problem.pump[later]):
            distinct = one != NONE and other != NONE and one != other
            if distinct and timeline.worker[one] == timeline.worker[other]:
                return 1
    for other in row(problem.predecessors, later):
        if other == task:
            return 1
    for other in row(problem.neighbors, later):
        if other == task:
            return 1
    return 0
