"""Not in the paper: the personnel search of `iss-plus`, which exchanges parts of task lists."""

from paintsched.jit.arrays import NONE, copy_into, row
from paintsched.jit.budget import Budget, exhausted, spend
from paintsched.jit.decorators import compiled, hot
from paintsched.jit.rng import Rng, choice, randint, uniform

from ..decoding.problem import Problem
from ..decoding.solution import Solution, clone, evaluate, sort_by_start
from ..decoding.timeline import new_timeline

# The share of intervals that run to the end of the sequence.
_TAIL_SHARE = 0.25


@compiled
def interval_search(
    problem: Problem, start: Solution, tries: int, rng: Rng, budget: Budget
) -> Solution:
    """Let two workers exchange their tasks in an interval of π, and keep that if it is no worse."""
    solution, trial, timeline = clone(start), clone(start), new_timeline(problem)
    for _ in range(tries):
        if exhausted(budget):
            break
        if (
            _exchange(problem, trial, solution, rng)
            and spend(budget)
            and evaluate(problem, trial, timeline, solution.cost[0]) <= solution.cost[0]
        ):
            solution = trial
            sort_by_start(problem, solution, timeline)
            trial = clone(solution)
        else:
            copy_into(trial.workers, solution.workers)
    return solution


@hot
def _exchange(problem: Problem, trial: Solution, solution: Solution, rng: Rng) -> bool:
    """False if a worker lacks a skill that the exchange needs."""
    order, workers = solution.order, solution.workers
    begin = randint(rng, len(order))
    # Tasks that are a crew's size apart in the sequence run at about the same time.
    reach = 1 + randint(rng, 3 * problem.minutes.shape[1])
    end = len(order) if uniform(rng) < _TAIL_SHARE else begin + reach
    one, other = workers[order[begin]], choice(rng, row(problem.eligible, order[begin]))
    for task in order[begin:end]:
        for moved in (task, problem.pump[task]):
            if moved != NONE and (workers[moved] == one or workers[moved] == other):
                trial.workers[moved] = one + other - workers[moved]
                if problem.minutes[moved, trial.workers[moved]] == NONE:
                    return False
    return bool(one != other)
