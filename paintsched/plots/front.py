"""Pareto fronts: the least cost at which each makespan is reached."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..result import Result
from .convergence import labelled
from .style import add_legend, line_styles, plain_text, pyplot_axes
from .text import printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# More dots than this would run together and hide the line's dashes.
_MOST_DOTS = 60


def plot_front(
    results: Mapping[str, Result] | Iterable[Result] | Result, ax: Axes | None = None
) -> Axes:
    """Draw each run's front as steps of cost against makespan.

    A run for the makespan or for cost alone is one dot.

    Parameters
    ----------
    results : mapping of str to Result, or one or more Result
        The runs by label. Without labels, they are named after their solvers.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If there is no result, or one has a schedule without a cost.
    """
    if not (runs := labelled(results)):
        raise InputError("plot_front: results: is empty, but at least one is needed")
    fronts = {label: _points(label, result) for label, result in runs.items()}
    ax = pyplot_axes(7, 4) if ax is None else ax
    entries = []
    for label, style in line_styles(runs).items():
        name = shortened(printable(label), 40)
        line = draw_front(ax, fronts[label], {**style, "label": name})
        entries.append((name if fronts[label] else f"{name} (no schedule)", line))
    if len(instances := {run.instance for run in runs.values()}) == 1:
        ax.set_title(printable(instances.pop()), loc="left", **plain_text())
    ax.set(xlabel="makespan (minutes)", ylabel="cost")
    add_legend(ax, entries, loc="upper right", handlelength=3)
    return ax


def draw_front(ax: Axes, points: Sequence[tuple[int, float]], style: Mapping[str, Any]) -> Line2D:
    """Points of (makespan, cost), by rising makespan. A cost holds until the next makespan."""
    dots: dict[str, Any] = {"marker": "o", "markersize": 3} if len(points) <= _MOST_DOTS else {}
    makespans, costs = [point[0] for point in points], [point[1] for point in points]
    (line,) = ax.step(makespans, costs, where="post", **{**dots, **style})
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.yaxis.set_major_formatter("{x:,.12g}")
    ax.grid(alpha=0.25)
    return line


def _points(label: str, result: Result) -> list[tuple[int, float]]:
    if result.front:
        return [
            (s.makespan, cost) for s, cost in zip(result.front, result.front_costs, strict=True)
        ]
    if result.schedule is None:
        return []
    if result.cost is None:
        raise InputError(f"plot_front: {label}: has no cost, as not every worker has a wage")
    return [(result.schedule.makespan, result.cost)]
