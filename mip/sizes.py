"""Estimates of each model's size, made without building it."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from paintsched.errors import ModelTooLargeError

from .windows import TimeWindows

# Past these, building takes about a minute and solving takes gigabytes.
_MAX_MIP_NONZEROS = 4_000_000
_MAX_CP_SAT_NONZEROS = 5_000_000
# Past this, one minute is lost in the floating-point tolerances of a MIP solver.
_MAX_MIP_HORIZON = 1_000_000
# The libraries give their bounds as floats, which hold no greater whole number exactly.
_MAX_COST = 2**53


class SizeEstimate(NamedTuple):
    least_variables: int
    nonzeros: int


def estimate(solver: str, windows: TimeWindows, advice: str = "") -> SizeEstimate:
    """The size of a solver's model, or of build_model's "time-indexed" or "disjunctive" one.

    Past a limit, the error gives `advice`, or else the solvers to use.
    """
    limit = _MAX_CP_SAT_NONZEROS if solver == "cp-sat" else _MAX_MIP_NONZEROS
    size = _ESTIMATORS[solver](windows)
    if size.nonzeros > limit:
        cause = f"its model would have some {size.nonzeros:,} non-zeros, and the limit is {limit:,}"
    elif solver != "cp-sat" and windows.horizon > _MAX_MIP_HORIZON:
        cause = f"its horizon of {windows.horizon:,} minutes is over {_MAX_MIP_HORIZON:,}"
    elif windows.indexed.objective != "makespan" and _greatest_cost(windows) > _MAX_COST:
        cause = f"its wages have too many digits for a horizon of {windows.horizon:,} minutes"
    else:
        return size
    cp_sat_fits = _cp_sat(windows).nonzeros <= _MAX_CP_SAT_NONZEROS
    advice = advice or f"use --solver {'cp-sat or ' if cp_sat_fits else ''}hybrid to solve it"
    name = windows.indexed.instance.name
    raise ModelTooLargeError(f"{name} is too large for {solver}: {cause}; {advice}")


def _greatest_cost(windows: TimeWindows) -> int:
    rates = windows.indexed.rates
    return max(rates) * windows.horizon * max(len(rates), len(windows.pumps))


def _time_indexed(windows: TimeWindows) -> SizeEstimate:
    """A step variable is in about ten rows. Each task and relation has rows for every minute."""
    indexed, steps, mixing_steps, relations = windows.indexed, 0, 0, 0
    for task in windows.tasks:
        width, by_worker = windows.width(task), windows.network.minutes[task].values()
        if task in windows.pumps:
            relations += width * (len(windows.pumps[task]) + len(by_worker))
            continue
        relations += width * (1 + len(indexed.predecessors[task]) + len(indexed.neighbors[task]))
        starts = sum(width - minutes for minutes in by_worker if minutes < width)
        steps += starts
        mixing_steps += starts if windows.network.mixers[task] else 0
    return SizeEstimate(steps, 10 * (steps + mixing_steps) + 3 * relations)


def _disjunctive(windows: TimeWindows) -> SizeEstimate:
    """A row for each two tasks and each worker who can do both."""
    minutes, count = windows.indexed.minutes, len(windows.tasks)
    tasks_by_worker = Counter(worker for task in windows.tasks for worker in minutes[task])
    triples = sum(tasks * (tasks - 1) // 2 for tasks in tasks_by_worker.values())
    pairs = min(triples, count * (count - 1) // 2)
    pairs += sum(map(len, windows.indexed.neighbors)) // 2
    return SizeEstimate(count, 5 * triples + 8 * pairs + _cp_sat(windows).nonzeros)


def _printed_time_indexed(windows: TimeWindows) -> SizeEstimate:
    """The disjunctive model, and a variable for each task, worker and minute."""
    indexed = windows.indexed
    rows = (len(indexed.minutes[t]) * (6 + len(indexed.neighbors[t])) for t in windows.tasks)
    variables = indexed.task_count * indexed.worker_count * windows.horizon
    nonzeros = max(variables, sum(rows) * windows.horizon)
    return SizeEstimate(variables, nonzeros + _disjunctive(windows).nonzeros)


def _cp_sat(windows: TimeWindows) -> SizeEstimate:
    indexed, network = windows.indexed, windows.network
    choices = sum(len(indexed.minutes[task]) for task in windows.tasks)
    pots = sum(mixers.bit_count() for mixers in network.mixers) + sum(map(len, network.open_pots))
    breaks = len(windows.tasks) * len(indexed.calendar.breaks)
    absences = choices * sum(map(len, indexed.absent)) // max(1, indexed.worker_count)
    return SizeEstimate(len(windows.tasks), 12 * (choices + breaks) + 9 * pots + 6 * absences)


_ESTIMATORS: dict[str, Callable[[TimeWindows], SizeEstimate]] = {
    "mip": _time_indexed,
    "mip-disjunctive": _disjunctive,
    "cp-sat": _cp_sat,
    "time-indexed": _printed_time_indexed,
    "disjunctive": _disjunctive,
}
