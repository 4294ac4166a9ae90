"""Section 3.4: 2-opt and 3-opt inside each block of the critical path."""

from paintsched.jit.arrays import Ints, copy_into
from paintsched.jit.budget import Budget, exhausted, spend
from paintsched.jit.decorators import compiled, inner
from paintsched.jit.rng import Rng

from ..decoding.problem import Problem
from ..decoding.solution import Solution, clone, evaluate, overwrite, sort_by_start
from ..decoding.timeline import Timeline, new_timeline
from ..population.sequences import put_in_order
from .critical_path import critical_path


@compiled
def block_search(problem: Problem, start: Solution, rng: Rng, budget: Budget) -> Solution:
    """Take the first move that improves, on a new critical path each time, until there is none."""
    solution, timeline = clone(start), new_timeline(problem)
    improved = True
    while improved and not exhausted(budget):
        path = critical_path(problem, solution, rng)
        improved, begin = False, 0
        for end in range(1, len(path) + 1):
            if end == len(path) or solution.workers[path[end]] != solution.workers[path[begin]]:
                improved = improved or _improve(
                    problem, solution, path[begin:end], timeline, budget
                )
                begin = end
    sort_by_start(problem, solution, timeline)
    return solution


@inner
def _improve(
    problem: Problem, solution: Solution, block: Ints, timeline: Timeline, budget: Budget
) -> bool:
    """2-opt reverses `block[begin:end]`; 3-opt cuts it at `middle`, and exchanges the halves."""
    trial = clone(solution)
    for begin in range(len(block) - 1):
        for end in range(begin + 2, len(block) + 1):
            tasks = block[begin:end].copy()
            # With two tasks, the reversal and the only exchange are the same move.
            for middle in range(begin + (len(tasks) == 2), end):
                if not spend(budget):
                    return False
                for index in range(len(tasks)):
                    rotated = begin + (middle - begin + index) % len(tasks)
                    tasks[index] = block[end - 1 - index if middle == begin else rotated]
                copy_into(trial.order, solution.order)
                if (
                    put_in_order(problem, trial, tasks)
                    and evaluate(problem, trial, timeline, solution.cost[0]) < solution.cost[0]
                ):
                    overwrite(solution, trial)
                    return True
    return False
