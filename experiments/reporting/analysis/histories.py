"""A run's best value or bound as it went on. A history is empty if the run has none.

A front has no history, and neither has a bound on the cost.
"""

from bisect import bisect_right
from collections.abc import Iterable

from ...store.run import Run
from ..archive import is_result_only

# Points of (x, value), up to the run's end.
History = list[tuple[float, float]]

# Logarithmic axes have no 0.
SHORTEST_SECONDS = 1e-3


def is_traced(run: Run) -> bool:
    return run.objective != "both" and not is_result_only(run)


def by_time(run: Run) -> History:
    return _known(run, [*_trace(run), (run.seconds, run.value)], SHORTEST_SECONDS)


def bound_by_time(run: Run) -> History:
    if run.objective != "makespan":
        return []
    points = [(point.seconds, point.lower_bound) for point in run.trace]
    return _known(run, [*points, (run.seconds, run.lower_bound)], SHORTEST_SECONDS)


def by_iteration(run: Run) -> History:
    if run.objective == "makespan":
        return _known(run, ((point.iteration, point.makespan) for point in run.iterations), 0)
    # An iteration notes only the makespan, so its cost is that of the trace at its end.
    trace = _trace(run)
    ends = ((p, bisect_right(trace, p.seconds, key=lambda at: at[0])) for p in run.iterations)
    return _known(run, ((point.iteration, trace[end - 1][1]) for point, end in ends if end), 0)


def by_evaluations(run: Run) -> History:
    if not (run.trace_evaluations and run.evaluations):
        return []
    points = zip(run.trace_evaluations, (value for _, value in _trace(run)), strict=False)
    return _known(run, [*points, (run.evaluations, run.value)], 1)


def _trace(run: Run) -> list[tuple[float, float | None]]:
    if run.objective == "makespan":
        return [(point.seconds, point.makespan) for point in run.trace]
    return [(point.seconds, cost) for point, cost in zip(run.trace, run.trace_costs, strict=False)]


def _known(run: Run, points: Iterable[tuple[float, float | None]], least: float) -> History:
    if not is_traced(run):
        return []
    return [(max(x, least), value) for x, value in points if value is not None]
