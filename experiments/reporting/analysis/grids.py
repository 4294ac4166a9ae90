"""The parameter grids among the runs, and which of their settings are best."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...store.run import Run
from .comparison import Comparison
from .statistics import worse_than_first


@dataclass(frozen=True)
class Grid:
    """The settings of one solver that differ only in the parameters that were varied.

    title: their label before the values were appended.
    points: the values of the varied parameters, by label.
    default_point: the solver's defaults for those parameters; None if the runs do not tell.
    default: the label that has those defaults, which may be outside the grid; None if none has.
    """

    title: str
    points: Mapping[str, Mapping[str, Any]]
    default_point: Mapping[str, Any] | None
    default: str | None


@dataclass(frozen=True)
class GridRanking:
    """A grid's settings and its default, on the instances that all of them ran.

    labels: the best first. worse: the adjusted p of each that is shown to be worse than the best.
    """

    grid: Grid
    comparison: Comparison
    labels: Sequence[str]
    worse: Mapping[str, float]


def find_grids(runs: Sequence[Run]) -> list[Grid]:
    by_label = {run.label: run for run in runs}
    members = defaultdict(list)
    for label, run in by_label.items():
        if run.grid:
            members[label.removesuffix(f" {describe_point(run.grid)}"), *run.grid].append(run)
    return [_grid(key[0], own, [*own, *by_label.values()]) for key, own in members.items()]


def describe_point(point: Mapping[str, Any]) -> str:
    """`d1=25 d2=40`, as in a label."""
    return " ".join(f"{name}={value}" for name, value in point.items())


def _grid(title: str, members: Sequence[Run], candidates: Sequence[Run]) -> Grid:
    points, first = {run.label: run.grid for run in members}, members[0]
    defaults = max((run.default_parameters for run in members), key=len)
    if not first.grid.keys() <= defaults.keys():
        return Grid(title, points, None, None)
    point = {name: defaults[name] for name in first.grid}
    wanted = _conditions(first), {**first.parameters, **point}
    matches = (run.label for run in candidates if (_conditions(run), run.parameters) == wanted)
    return Grid(title, points, point, next(matches, None))


def _conditions(run: Run) -> tuple[object, ...]:
    return run.solver, run.solver_version, run.time_limit, run.max_evaluations, run.threads


def rank_settings(comparison: Comparison, grid: Grid) -> GridRanking | None:
    """None if no instance has a run of every setting and a schedule from one."""
    # On a tie the first is the best, and there is no reason to leave the default.
    labels = list(dict.fromkeys(filter(None, [grid.default, *grid.points])))
    shared = comparison.on_shared_instances(labels)
    if not any(math.isfinite(score) for label in labels for score in shared.scores(label)):
        return None
    labels = shared.ranking
    worse = worse_than_first([shared.scores(label) for label in labels])
    return GridRanking(grid, shared, labels, {labels[row]: p for row, p in worse.items()})
