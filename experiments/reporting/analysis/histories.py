"""A run's best makespan or bound as it went on. A history is empty if the run has none."""

from collections.abc import Iterable

from ...store.run import Run
from ..archive import is_result_only

# Points of (x, value), up to the run's end.
History = list[tuple[float, int]]

# Logarithmic axes have no 0.
SHORTEST_SECONDS = 1e-3


def by_time(run: Run) -> History:
    points = [(point.seconds, point.makespan) for point in run.trace]
    return _known(run, [*points, (run.seconds, run.makespan)], SHORTEST_SECONDS)


def bound_by_time(run: Run) -> History:
    points = [(point.seconds, point.lower_bound) for point in run.trace]
    return _known(run, [*points, (run.seconds, run.lower_bound)], SHORTEST_SECONDS)


def by_iteration(run: Run) -> History:
    return _known(run, ((point.iteration, point.makespan) for point in run.iterations), 0)


def by_evaluations(run: Run) -> History:
    if not (run.trace_evaluations and run.evaluations):
        return []
    points = zip(run.trace_evaluations, (point.makespan for point in run.trace), strict=True)
    return _known(run, [*points, (run.evaluations, run.makespan)], 1)


def _known(run: Run, points: Iterable[tuple[float, int | None]], least: float) -> History:
    if is_result_only(run):
        return []
    return [(max(x, least), value) for x, value in points if value is not None]
