"""Estimates of each model's size, made without building it."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from paintsched import InputError

from .problem import Problem

# Past these, building takes about a minute and solving takes gigabytes.
_MOST_NONZEROS = {"mip": 4_000_000, "mip-disjunctive": 4_000_000, "cp-sat": 5_000_000}
# Past this, one minute is lost in the floating-point tolerances of a MIP solver.
_LONGEST_MIP_HORIZON = 1_000_000


class Estimate(NamedTuple):
    least_variables: int
    nonzeros: int


def estimate(solver: str, problem: Problem) -> Estimate:
    """The model's size. Raises `InputError` if the model should not be built."""
    size = _ESTIMATORS[solver](problem)
    if size.nonzeros > _MOST_NONZEROS[solver]:
        cause = (
            f"its model would have some {size.nonzeros:,} non-zeros, "
            f"and the limit is {_MOST_NONZEROS[solver]:,}"
        )
    elif solver != "cp-sat" and problem.horizon > _LONGEST_MIP_HORIZON:
        cause = f"its horizon of {problem.horizon:,} minutes is over {_LONGEST_MIP_HORIZON:,}"
    else:
        return size
    cp_sat_fits = _cp_sat(problem).nonzeros <= _MOST_NONZEROS["cp-sat"]
    raise InputError(
        f"{problem.indexed.instance.name} is too large for {solver}: {cause}; "
        f"use --solver {'cp-sat or ' if cp_sat_fits else ''}hybrid to solve it"
    )


def _time_indexed(problem: Problem) -> Estimate:
    """A step variable is in about ten rows. Each task and relation has rows for every minute."""
    indexed, steps, mixing_steps, relations = problem.indexed, 0, 0, 0
    for task in problem.tasks:
        room, by_worker = problem.room(task), problem.network.minutes[task].values()
        if task in problem.pumps:
            relations += room * (len(problem.pumps[task]) + len(by_worker))
            continue
        relations += room * (1 + len(indexed.predecessors[task]) + len(indexed.neighbors[task]))
        starts = sum(room - minutes for minutes in by_worker if minutes < room)
        steps += starts
        mixing_steps += starts if problem.network.donors[task] else 0
    return Estimate(steps, 10 * (steps + mixing_steps) + 3 * relations)


def _disjunctive(problem: Problem) -> Estimate:
    """A row for each two tasks and each worker who can do both."""
    minutes, count = problem.indexed.minutes, len(problem.tasks)
    tasks_by_worker = Counter(worker for task in problem.tasks for worker in minutes[task])
    triples = sum(tasks * (tasks - 1) // 2 for tasks in tasks_by_worker.values())
    pairs = min(triples, count * (count - 1) // 2)
    pairs += sum(map(len, problem.indexed.neighbors)) // 2
    return Estimate(count, 5 * triples + 8 * pairs + _cp_sat(problem).nonzeros)


def _cp_sat(problem: Problem) -> Estimate:
    choices = sum(len(problem.indexed.minutes[task]) for task in problem.tasks)
    pots = sum(donors.bit_count() for donors in problem.network.donors)
    return Estimate(len(problem.tasks), 12 * choices + 9 * pots)


_ESTIMATORS: dict[str, Callable[[Problem], Estimate]] = {
    "mip": _time_indexed,
    "mip-disjunctive": _disjunctive,
    "cp-sat": _cp_sat,
}
