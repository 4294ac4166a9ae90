"""Convergence plots: the best GAP so far, by iteration or by time, with a band over the seeds."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from paintsched.plots.style import drawing

from ...store.run import Run
from ..analysis.comparison import Comparison, Sample
from ..analysis.statistics import Floats
from ..render import ReportFigure
from .styles import COLUMN_INCHES, Styles, add_figure_legend, figure_height, use_log_x, wrap_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Axis = Literal["iteration", "time"]

BAND_NOTE = (
    "The line is the mean over the seeds, and the band runs from the best seed to the worst. A "
    "line starts when all its runs have a schedule, and a dot marks where the last one stops."
)
_POINTS, _MAX_INSTANCES, _PANELS_PER_ROW = 200, 5, 2
_SHORTEST_SECONDS = 1e-3


def convergence_figure(comparison: Comparison, styles: Styles, axis: Axis) -> ReportFigure | None:
    """Panels for the mean over the instances and for the largest ones; None with no data."""
    samples = {
        label: {
            name: sample
            for name in comparison.instances
            if (sample := comparison.sample(name, label)).scored
            and all(best_so_far(run, axis) for run in sample.scored)
        }
        for label in styles
    }
    samples = {label: own for label, own in samples.items() if own}
    if not samples:
        return None
    panels = _panels(comparison, samples)
    columns, rows = min(len(panels), _PANELS_PER_ROW), math.ceil(len(panels) / _PANELS_PER_ROW)
    styles = {label: styles[label] for label in samples}
    with drawing(COLUMN_INCHES, figure_height(0.4 + 0.65 * rows, styles)) as figure:
        for index, (title, names) in enumerate(panels, start=1):
            axes = figure.add_subplot(rows, columns, index)
            axes.set_title(wrap_label(title, 44 // columns), size=9)
            lines = {
                label: [own[name] for name in names if name in own]
                for label, own in samples.items()
            }
            draw_convergence(axes, lines, styles, axis)
            if index <= len(panels) - columns:
                axes.set_xlabel("")
            if (index - 1) % columns:
                axes.set_ylabel("")
        add_figure_legend(figure, styles)
        caption = f"Convergence by {axis}, of the scored runs. {BAND_NOTE}"
        return ReportFigure.of(figure, f"convergence-by-{axis}", caption)


def _panels(
    comparison: Comparison, samples: Mapping[str, Mapping[str, Sample]]
) -> list[tuple[str, list[str]]]:
    drawn = [n for n in comparison.instances if any(n in own for own in samples.values())]
    shared = [n for n in drawn if all(n in own for own in samples.values())]
    largest = sorted(drawn, key=lambda name: comparison.sizes[name][::-1])[-_MAX_INSTANCES:]
    overall = [(f"Mean of {len(shared)} instances", shared)] if len(shared) > 1 else []
    return overall + [(f"{name} ({comparison.size(name)})", [name]) for name in largest]


def draw_convergence(
    axes: Axes, lines: Mapping[str, Sequence[Sample]], styles: Styles, axis: Axis
) -> None:
    """A line for each label, averaged over its samples."""
    ends = []
    for label, samples in lines.items():
        if runs := [run for sample in samples for run in sample.scored]:
            xs = positions(runs, axis)
            gaps = [np.vectorize(each.gap_of)(makespan_band(each, xs, axis)) for each in samples]
            draw_band(axes, xs, np.mean(gaps, axis=0), styles[label])
            ends.append(xs[-1])
    axes.update_datalim([(1, 0), (1, 1)], updatex=False)  # The reference is always in view.
    axes.set_ylabel("GAP (%)")
    axes.grid(alpha=0.25)
    if axis == "time":
        use_log_x(axes)
        axes.set_xlabel("Time (seconds)")
        return
    if ends and max(ends) > 10 * max(min(ends), 5):
        use_log_x(axes, from_zero=True)
        axes.set_xlim(-0.2, max(ends) * 1.3)
    else:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=4)
    axes.set_xlabel("Iteration")


def draw_band(axes: Axes, xs: Floats, band: Floats, style: Mapping[str, Any]) -> None:
    low, middle, high = band
    axes.fill_between(xs, low, high, step="post", color=style["color"], alpha=0.18, linewidth=0)
    axes.step(xs, middle, where="post", **style)
    axes.plot(xs[-1], middle[-1], "o", color=style["color"], markersize=4)


def best_so_far(run: Run, axis: Axis) -> list[tuple[float, int]]:
    """The run's best makespan at each known iteration or second, up to its end."""
    if axis == "iteration":
        return [(point.iteration, point.makespan) for point in run.iterations]
    points = [
        *((point.seconds, point.makespan) for point in run.trace),
        (run.seconds, run.makespan),
    ]
    return [(max(at, _SHORTEST_SECONDS), best) for at, best in points if best is not None]


def positions(runs: Sequence[Run], axis: Axis) -> Floats:
    histories = [best_so_far(run, axis) for run in runs]
    first, last = (max(history[end][0] for history in histories) for end in (0, -1))
    if axis == "time":
        return np.geomspace(first, max(first, last), _POINTS).clip(first)
    return np.unique(np.geomspace(first + 1, last + 1, 2 * _POINTS).round() - 1)


def makespan_band(sample: Sample, xs: Floats, axis: Axis) -> Floats:
    """The least, mean and greatest makespan at each x. A run that has ended keeps its last."""
    rows = []
    for run in sample.scored:
        reached, makespans = zip(*best_so_far(run, axis), strict=True)
        rows.append(np.array(makespans)[np.searchsorted(reached, xs, side="right") - 1])
    return np.array([np.min(rows, axis=0), np.mean(rows, axis=0), np.max(rows, axis=0)])
