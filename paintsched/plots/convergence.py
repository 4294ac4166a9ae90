"""The best makespan so far of some runs, against time or iterations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal

from ..errors import InputError
from ..result import Result
from .style import add_legend, line_styles, plain_text, pyplot_axes
from .text import printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_convergence(
    results: Mapping[str, Result] | Iterable[Result] | Result,
    ax: Axes | None = None,
    *,
    by: Literal["time", "iteration"] = "time",
) -> Axes:
    """Draw each run's best makespan so far, with a dot where the run ends.

    Runs on one instance also get a line for the best of their lower bounds.

    Parameters
    ----------
    results : mapping of str to Result, or one or more Result
        The runs by label. Without labels, they are named after their solvers.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    by : {"time", "iteration"}
        What the horizontal axis shows.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If there is no result, or `by` is unknown.
    """
    if by not in ("time", "iteration"):
        raise InputError(f"plot_convergence: by: should be 'time' or 'iteration', got {by!r:.60}")
    if not (runs := labelled(results)):
        raise InputError("plot_convergence: results: is empty, but at least one is needed")
    ax = pyplot_axes(7, 4) if ax is None else ax
    entries = []
    for label, style in line_styles(runs).items():
        places, makespans = _steps(runs[label], by)
        name = shortened(printable(label), 40)
        (line,) = ax.step(places, makespans, where="post", label=name, **style)
        line.set(marker="o", markersize=4, markevery=[-1] if places else None)
        missing = "no schedule" if runs[label].schedule is None else "no iterations"
        entries.append((name if places else f"{name} ({missing})", line))
    if len(instances := {run.instance for run in runs.values()}) == 1:
        ax.set_title(printable(instances.pop()), loc="left", **plain_text())
        if bound := max(run.lower_bound or 0 for run in runs.values()):
            entries.append(("lower bound", ax.axhline(bound, color="#999999", linewidth=0.8)))
    ax.set(xlabel="seconds" if by == "time" else "iteration", ylabel="makespan (minutes)")
    if by == "iteration":
        ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.grid(alpha=0.25)
    add_legend(ax, entries, loc="best", handlelength=3)
    return ax


def labelled(results: Mapping[str, Result] | Iterable[Result] | Result) -> dict[str, Result]:
    if isinstance(results, Mapping):
        return {str(label): result for label, result in results.items()}
    named, counts = {}, Counter[str]()
    for result in [results] if isinstance(results, Result) else results:
        counts[result.solver] += 1
        number = counts[result.solver]
        named[result.solver if number == 1 else f"{result.solver} ({number})"] = result
    return named


def _steps(result: Result, by: str) -> tuple[list[float], list[int]]:
    points: list[tuple[float, int | None]]
    if by == "iteration":
        points = [(point.iteration, point.makespan) for point in result.iterations]
    else:
        points = [(point.seconds, point.makespan) for point in result.trace]
        points.append((result.seconds, result.makespan))
    known = [(place, makespan) for place, makespan in points if makespan is not None]
    return [place for place, _ in known], [makespan for _, makespan in known]
